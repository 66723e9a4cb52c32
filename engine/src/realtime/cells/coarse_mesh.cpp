#include "realtime/cells/coarse_mesh.hpp"

#include "realtime/words.hpp"

#include <algorithm>

namespace pqtess {

CoarseMesh::CoarseMesh(const Complex& complex, const Chords& chords, const TriangleMesh& mesh)
    : chart_(mesh.chart.get()) {
    std::unordered_map<Vec3, std::uint32_t, PointHash> numbers;
    std::vector<Corner> corners;
    for (size_t k = 0; k < mesh.points.size(); ++k) {
        const auto [entry, isNew] =
            numbers.try_emplace(sharedPositionOf(complex, mesh, k), countOf(vertices_));
        if (isNew)
            vertices_.push_back(entry->first);
        corners.push_back({entry->second, chartPlaceOf(*chart_, mesh.points[k])});
    }
    for (const auto& [a, b, c] : mesh.triangles)
        if (corners[a].vertex != corners[b].vertex && corners[b].vertex != corners[c].vertex &&
            corners[c].vertex != corners[a].vertex)
            setTriangle(countOf(triangles_), {{corners[a], corners[b], corners[c]}});
    for (auto& [key, side] : sides_)
        side.piece = chords.between(vertices_[key >> 32], vertices_[key & gpu::none]);
}

void CoarseMesh::setTriangle(std::uint32_t index, const CurvedTriangle& triangle) {
    for (size_t k = 0; index < triangles_.size() && k < 3; ++k)
        std::erase(
            sides_.at(keyOf(triangles_[index].corners[k], triangles_[index].corners[(k + 1) % 3]))
                .triangles,
            index);
    triangles_.resize(std::max<size_t>(triangles_.size(), index + 1));
    triangles_[index] = triangle;
    for (size_t k = 0; k < 3; ++k)
        sides_[keyOf(triangle.corners[k], triangle.corners[(k + 1) % 3])].triangles.push_back(
            index);
}

const CoarseMesh::Side& CoarseMesh::side(std::uint32_t triangle, size_t k) const {
    return sides_.at(
        keyOf(triangles_[triangle].corners[k], triangles_[triangle].corners[(k + 1) % 3]));
}

CubicSamples CoarseMesh::curveBetween(const Corner& from, const Corner& to) const {
    if (from.vertex > to.vertex)
        return backwards(curveBetween(to, from));
    const auto known = sides_.find(keyOf(from, to));
    if (known == sides_.end())
        return sideAcross(*chart_, pointOf(from), pointOf(to));
    const Side& own = known->second;
    if (!own.curve)
        own.curve = own.piece.exists()
                        ? sideAlong(own.piece, vertices_[from.vertex], vertices_[to.vertex])
                        : sideAcross(*chart_, pointOf(from), pointOf(to));
    return *own.curve;
}

CubicSamples CoarseMesh::curve(std::uint32_t triangle, size_t k) const {
    return curveBetween(triangles_[triangle].corners[k], triangles_[triangle].corners[(k + 1) % 3]);
}

EdgePiece CoarseMesh::pieceBetween(const Corner& from, const Corner& to) const {
    const EdgePiece piece =
        from.vertex == to.vertex ? EdgePiece{} : sides_.at(keyOf(from, to)).piece;
    return from.vertex < to.vertex ? piece : piece.reversed();
}

std::optional<std::array<CoarseMesh::Corner, 4>>
CoarseMesh::quadAround(std::uint32_t triangle, size_t k, std::uint32_t& other) const {
    const Side& diagonal = side(triangle, k);
    if (diagonal.piece.exists() || diagonal.triangles.size() != 2)
        return std::nullopt;
    other = diagonal.triangles[diagonal.triangles[0] == triangle ? 1 : 0];
    const std::array<Corner, 3>& own = triangles_[triangle].corners;
    for (const Corner& far : triangles_[other].corners)
        if (std::ranges::count(own, far.vertex, &Corner::vertex) == 0)
            return std::array{own[k], far, own[(k + 1) % 3], own[(k + 2) % 3]};
    return std::nullopt;
}

CellOutline CoarseMesh::outlineOf(const std::array<Corner, 4>& corners) const {
    CellOutline outline{
        {},
        inOneTurn(*chart_, std::array{corners[0].uv, corners[1].uv, corners[2].uv, corners[3].uv})};
    for (size_t k = 0; k < 4; ++k)
        outline.sides[k] = curveBetween(corners[k], corners[(k + 1) % 4]);
    return outline;
}

CoarseMesh::Corner CoarseMesh::addCorner(const Vec2& uv) {
    vertices_.push_back(chart_->at(uv).position);
    return {countOf(vertices_) - 1, uv};
}

std::vector<std::uint32_t> CoarseMesh::split(std::uint32_t triangle, size_t k) {
    const Corner from = triangles_[triangle].corners[k],
                 to = triangles_[triangle].corners[(k + 1) % 3];
    const CubicSamples old = curve(triangle, k);
    const std::array<Vec2, 2> uv = inOneTurn(*chart_, std::array{from.uv, to.uv});
    const Vec2 at =
        chart_->descend(cubicAt(old, 0.5), 0.5 * (uv[0] + uv[1]), footShare * chordOf(old)).uv;
    if (const EdgePiece piece = pieceBetween(from, to); piece.exists())
        return splitEdge(triangle, k, at, piece.nearest(cubicAt(old, 0.5)));
    const Corner middle = addCorner(at);
    vertices_.back() +=
        (old[0] - chart_->at(from.uv).position + old[3] - chart_->at(to.uv).position) / 2.0;
    return split(triangle, k, middle);
}

std::vector<std::uint32_t> CoarseMesh::splitAbreast(std::uint32_t triangle, size_t k, int axis) {
    const std::array<Corner, 3>& all = triangles_[triangle].corners;
    const Corner &from = all[k], &to = all[(k + 1) % 3];
    const auto [start, end, third] =
        inOneTurn(*chart_, std::array{from.uv, to.uv, all[(k + 2) % 3].uv});
    const auto [point, t] = pointAbreast(
        *chart_, pieceBetween(from, to),
        {{{vertices_[from.vertex], start}, {vertices_[to.vertex], end}}}, axis, third[axis]);
    return splitEdge(triangle, k, point.uv, t);
}

/// Does nothing unless `t` lies within the side.
std::vector<std::uint32_t> CoarseMesh::splitEdge(std::uint32_t triangle, size_t k, const Vec2& uv,
                                                 double t) {
    const Corner from = triangles_[triangle].corners[k],
                 to = triangles_[triangle].corners[(k + 1) % 3];
    const EdgePiece piece = pieceBetween(from, to);
    if (!((t - piece.range.x) * (piece.range.y - t) > 0))
        return {};
    const Corner middle{countOf(vertices_), uv};
    vertices_.push_back(piece.path->at(t));
    sides_[keyOf(from, middle)].piece = {piece.path, piece.edge, {piece.range.x, t}};
    sides_[keyOf(to, middle)].piece = {piece.path, piece.edge, {piece.range.y, t}};
    return split(triangle, k, middle);
}

std::vector<std::uint32_t> CoarseMesh::split(std::uint32_t triangle, size_t k, const Corner& at) {
    const std::uint64_t key =
        keyOf(triangles_[triangle].corners[k], triangles_[triangle].corners[(k + 1) % 3]);
    std::vector<std::uint32_t> changed;
    for (const std::uint32_t index : std::vector(sides_.at(key).triangles)) {
        ++triangles_[index].splits;
        CurvedTriangle before = triangles_[index], after = before;
        size_t own = 0;
        while (keyOf(before.corners[own], before.corners[(own + 1) % 3]) != key)
            ++own;
        before.corners[(own + 1) % 3] = after.corners[own] = at;
        changed.insert(changed.end(), {index, countOf(triangles_)});
        setTriangle(index, before);
        setTriangle(changed.back(), after);
    }
    sides_.erase(key);
    return changed;
}

std::vector<std::uint32_t> CoarseMesh::flip(std::uint32_t triangle, size_t k) {
    std::uint32_t other = 0;
    const auto [a, b, c, d] = quadAround(triangle, k, other).value();
    if (sides_.contains(keyOf(b, d)))
        return {};
    const int splits = triangles_[triangle].splits;
    setTriangle(triangle, {{a, b, d}, splits});
    setTriangle(other, {{b, c, d}, splits});
    sides_.erase(keyOf(a, c));
    return {triangle, other};
}

} // namespace pqtess
