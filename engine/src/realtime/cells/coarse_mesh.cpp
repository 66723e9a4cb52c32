#include "realtime/cells/coarse_mesh.hpp"

#include "realtime/cells/mesh_points.hpp"
#include "support/invariant.hpp"

#include <algorithm>

namespace pqtess {

std::uint32_t CoarseMesh::vertexAt(const Vec3& p) {
    const auto [entry, isNew] =
        vertexAt_.emplace(std::array{p.x, p.y, p.z}, static_cast<std::uint32_t>(vertices_.size()));
    if (isNew)
        vertices_.push_back(p);
    return entry->second;
}

CubicSamples CoarseMesh::curveOn(const Chart& chart, const Corner& from, const Corner& to) const {
    return sideAcross(chart, {vertices_[from.vertex], from.uv}, {vertices_[to.vertex], to.uv});
}

void CoarseMesh::addEdgeSide(std::uint32_t from, std::uint32_t to, const EdgePiece& piece) {
    if (from > to)
        return addEdgeSide(to, from, piece.reversed());
    if (from != to && !sides_.contains(keyOf(from, to)))
        sides_[keyOf(from, to)] = {
            sideAlong(complex_.edges[piece.edge].path, piece.range, vertices_[from], vertices_[to]),
            piece};
}

void CoarseMesh::addBorder(const TriangleMesh& mesh, std::span<const Corner> corners) {
    std::map<std::uint32_t, std::map<double, std::uint32_t>> samples;
    for (const auto& [index, reversed] : mesh.sides) {
        const Edge& edge = complex_.edges[index];
        samples[index] = {{0, vertexAt(complex_.corners[edge.corners[0]])},
                          {edge.path.end(), vertexAt(complex_.corners[edge.corners[1]])}};
    }
    for (size_t k = 0; k < corners.size(); ++k)
        if (const FacePoint& point = mesh.points[k]; point.place && samples.contains(point.edge))
            samples[point.edge].emplace(pathParameterOf(*point.place), corners[k].vertex);
    for (const auto& [edge, along] : samples)
        for (auto from = along.begin(), to = std::next(from); to != along.end(); from = to++)
            addEdgeSide(from->second, to->second, {edge, {from->first, to->first}});
}

void CoarseMesh::addFace(std::uint32_t face, const TriangleMesh& mesh) {
    std::vector<Corner> corners;
    corners.reserve(mesh.points.size());
    for (size_t k = 0; k < mesh.points.size(); ++k)
        corners.push_back({vertexAt(sharedPositionOf(complex_, mesh, k)),
                           chartPlaceOf(*mesh.chart, mesh.points[k])});
    addBorder(mesh, corners);
    for (const auto& [a, b, c] : mesh.triangles)
        if (corners[a].vertex != corners[b].vertex && corners[b].vertex != corners[c].vertex &&
            corners[c].vertex != corners[a].vertex)
            setTriangle(static_cast<std::uint32_t>(triangles_.size()),
                        {{corners[a], corners[b], corners[c]}, face, mesh.chart.get()});
}

void CoarseMesh::setTriangle(std::uint32_t index, const CurvedTriangle& triangle) {
    for (size_t k = 0; index < triangles_.size() && k < 3; ++k)
        std::erase(sides_
                       .at(keyOf(triangles_[index].corners[k].vertex,
                                 triangles_[index].corners[(k + 1) % 3].vertex))
                       .triangles,
                   index);
    triangles_.resize(std::max<size_t>(triangles_.size(), index + 1));
    triangles_[index] = triangle;
    for (size_t k = 0; k < 3; ++k) {
        const Corner &a = triangle.corners[k], &b = triangle.corners[(k + 1) % 3];
        const auto [entry, isNew] = sides_.try_emplace(keyOf(a.vertex, b.vertex));
        if (isNew)
            entry->second.curve = a.vertex < b.vertex ? curveOn(*triangle.chart, a, b)
                                                      : curveOn(*triangle.chart, b, a);
        entry->second.triangles.push_back(index);
    }
}

const CoarseMesh::Side& CoarseMesh::side(std::uint32_t triangle, size_t k) const {
    const std::array<Corner, 3>& corners = triangles_[triangle].corners;
    return sides_.at(keyOf(corners[k].vertex, corners[(k + 1) % 3].vertex));
}

std::optional<std::array<CoarseMesh::Corner, 4>>
CoarseMesh::quadAround(std::uint32_t triangle, size_t k, std::uint32_t& other) const {
    const Side& diagonal = side(triangle, k);
    if (diagonal.piece.exists() || diagonal.triangles.size() != 2)
        return std::nullopt;
    other = diagonal.triangles[diagonal.triangles[0] == triangle ? 1 : 0];
    const std::array<Corner, 3>& own = triangles_[triangle].corners;
    for (const Corner& far : triangles_[other].corners)
        if (triangles_[other].face == triangles_[triangle].face &&
            std::ranges::count(own, far.vertex, &Corner::vertex) == 0)
            return std::array{own[k], far, own[(k + 1) % 3], own[(k + 2) % 3]};
    return std::nullopt;
}

CellOutline CoarseMesh::outlineOf(const Chart& chart, const std::array<Corner, 4>& corners) const {
    CellOutline outline{
        {},
        inOneTurn(chart, std::array{corners[0].uv, corners[1].uv, corners[2].uv, corners[3].uv})};
    for (size_t k = 0; k < 4; ++k) {
        const Corner &a = corners[k], &b = corners[(k + 1) % 4];
        const auto known = sides_.find(keyOf(a.vertex, b.vertex));
        outline.sides[k] = known == sides_.end() ? curveOn(chart, a, b)
                           : a.vertex < b.vertex ? known->second.curve
                                                 : backwards(known->second.curve);
    }
    return outline;
}

EdgePiece CoarseMesh::pieceBetween(std::uint32_t from, std::uint32_t to) const {
    const EdgePiece piece = from == to ? EdgePiece{} : sides_.at(keyOf(from, to)).piece;
    return from < to ? piece : piece.reversed();
}

double CoarseMesh::missOf(const Side& side) const {
    return side.piece.exists()
               ? missAlong(complex_.edges[side.piece.edge].path, side.piece.range, side.curve)
               : 0;
}

template <class UvIn>
std::vector<std::uint32_t> CoarseMesh::splitSide(std::uint64_t key, std::uint32_t vertex,
                                                 const UvIn& uvIn) {
    std::vector<std::uint32_t> changed;
    for (const std::uint32_t index : std::vector(sides_.at(key).triangles)) {
        ++triangles_[index].splits;
        CurvedTriangle before = triangles_[index], after = before;
        size_t at = 0;
        while (keyOf(before.corners[at].vertex, before.corners[(at + 1) % 3].vertex) != key)
            ++at;
        const Corner corner{vertex, uvIn(before, at)};
        before.corners[(at + 1) % 3] = after.corners[at] = corner;
        changed.insert(changed.end(), {index, static_cast<std::uint32_t>(triangles_.size())});
        setTriangle(index, before);
        setTriangle(changed.back(), after);
    }
    PQTESS_ASSERT(sides_.at(key).triangles.empty());
    sides_.erase(key);
    return changed;
}

std::vector<std::uint32_t> CoarseMesh::split(std::uint32_t triangle, size_t k) {
    const Side old = side(triangle, k);
    const CurvedTriangle first = triangles_[triangle];
    const auto [low, high] =
        std::minmax(first.corners[k].vertex, first.corners[(k + 1) % 3].vertex);
    const auto middle = static_cast<std::uint32_t>(vertices_.size());
    const auto middleOf = [&](const CurvedTriangle& t, size_t at) {
        const std::array<Vec2, 2> uv =
            inOneTurn(*t.chart, std::array{t.corners[at].uv, t.corners[(at + 1) % 3].uv});
        return t.chart
            ->descend(cubicAt(old.curve, 0.5), 0.5 * (uv[0] + uv[1]),
                      footShare * chordOf(old.curve))
            .uv;
    };
    if (const auto [edge, range] = old.piece; old.piece.exists()) {
        const Path& path = complex_.edges[edge].path;
        const double t = path.nearest(cubicAt(old.curve, 0.5), std::min(range.x, range.y),
                                      std::max(range.x, range.y));
        vertices_.push_back(path.at(t));
        addEdgeSide(low, middle, {edge, {range.x, t}});
        addEdgeSide(middle, high, {edge, {t, range.y}});
    } else {
        const auto offsetOf = [&](const Corner& corner) {
            return vertices_[corner.vertex] - first.chart->at(corner.uv).position;
        };
        const Vec3 offset =
            (offsetOf(first.corners[k]) + offsetOf(first.corners[(k + 1) % 3])) / 2.0;
        vertices_.push_back(first.chart->at(middleOf(first, k)).position + offset);
    }

    return splitSide(keyOf(low, high), middle, middleOf);
}

std::vector<std::uint32_t> CoarseMesh::split(std::uint32_t triangle, size_t k, const Corner& at) {
    const std::array<Corner, 3>& corners = triangles_[triangle].corners;
    return splitSide(keyOf(corners[k].vertex, corners[(k + 1) % 3].vertex), at.vertex,
                     [&](const CurvedTriangle&, size_t) { return at.uv; });
}

CoarseMesh::Corner CoarseMesh::addCorner(const Chart& chart, const Vec2& uv) {
    vertices_.push_back(chart.at(uv).position);
    return {static_cast<std::uint32_t>(vertices_.size() - 1), uv};
}

std::vector<std::uint32_t> CoarseMesh::flip(std::uint32_t triangle, size_t k) {
    std::uint32_t other = 0;
    const std::optional<std::array<Corner, 4>> quad = quadAround(triangle, k, other);
    if (!quad || sides_.contains(keyOf((*quad)[1].vertex, (*quad)[3].vertex)))
        return {};
    const auto [a, b, c, d] = *quad;
    const CurvedTriangle like = triangles_[triangle];
    setTriangle(triangle, {{a, b, d}, like.face, like.chart, like.splits});
    setTriangle(other, {{b, c, d}, like.face, like.chart, like.splits});
    sides_.erase(keyOf(a.vertex, c.vertex));
    return {triangle, other};
}

} // namespace pqtess
