// A block of cells lies in the convex hull of the control nets of the surface under it. A half of
// it takes those nets, cut down to its own rectangle.

#include "meshing/sheets.hpp"

#include "geometry/bernstein.hpp"

#include <algorithm>
#include <numbers>

namespace pqtess {
namespace {

/// With more control points than this, a block's box stands for its hull.
constexpr size_t mostInHull = 256;

/// Those of a net's quadrilaterals that have area, as unit vectors. `points` are the net's,
/// projected.
void appendNormals(const Net& net, std::span<const Vec3> points, std::vector<Vec3>& normals) {
    const auto at = [&](size_t i, size_t j) { return points[i * (net.n + 1) + j]; };
    for (size_t i = 0; i < net.m; ++i) {
        for (size_t j = 0; j < net.n; ++j) {
            const Vec3 a = at(i + 1, j + 1) - at(i, j), b = at(i, j + 1) - at(i + 1, j),
                       normal = glm::cross(a, b);
            if (const double area = glm::length(normal);
                area > 1e-9 * (glm::dot(a, a) + glm::dot(b, b)))
                normals.push_back(normal * (1 / area));
        }
    }
}

CellRange allCellsOf(const Sheet& sheet) {
    return sheet.panel ? sheet.panel->allCells()
                       : CellRange{{0, 0}, {sheet.lines[0].size() - 1, sheet.lines[1].size() - 1}};
}

bool meetsItself(const SurfacePatch& patch) {
    std::array<std::uint32_t, 4> corners = patch.corners;
    std::ranges::sort(corners);
    return std::ranges::adjacent_find(corners) != corners.end();
}

bool areApart(const Vec2& a, const Vec2& b) {
    return a.y < b.x || b.y < a.x;
}

} // namespace

Block::Block(const Sheet& whole) : Block(whole, allCellsOf(whole), piecesOf(whole)) {}

Block::Block(const Sheet& of, const CellRange& range, std::span<const Piece> around)
    : sheet(&of), cells(of.panel ? of.panel->tightened(range) : range) {
    const Vec2 from = of.uvAt(cells.from), to = of.uvAt(cells.to);
    for (const auto& [net, low, high] : around) {
        const Vec2 start = glm::max(low, from), end = glm::min(high, to);
        if (!glm::all(glm::lessThan(start, end)))
            continue;
        const Vec2 a = (start - low) / (high - low), b = (end - low) / (high - low);
        const bool cutsU = a.x > 0 || b.x < 1;
        const bool cutsV = a.y > 0 || b.y < 1;
        Net own = cutsU ? restricted(net, Direction::U, a.x, b.x) : net;
        pieces_.push_back(
            {cutsV ? restricted(own, Direction::V, a.y, b.y) : std::move(own), start, end});
    }
    measure();
}

std::vector<Block::Piece> Block::piecesOf(const Sheet& sheet) {
    if (!sheet.panel)
        return {{classicalNet(*sheet.patch, Vec3(0)), Vec2(0), Vec2(1)}};
    const Chart& chart = *sheet.rim->chart;
    // The spans that the panel passes along an axis, each with its turn.
    const auto spansAlong = [&](int along) {
        const ChartAxis& own = chart.axis(along);
        const std::vector<double>& lines = sheet.panel->lines[static_cast<size_t>(along)];
        std::vector<std::pair<size_t, double>> spans;
        for (const double turn : {0, 1})
            for (size_t k = 0; k < own.spans(); ++k)
                if (own.breaks[k] + turn < lines.back() && own.breaks[k + 1] + turn > lines[0])
                    spans.emplace_back(k, turn);
        return spans;
    };
    const std::vector<double>&us = chart.axis(0).breaks, &vs = chart.axis(1).breaks;
    const auto alongV = spansAlong(1);
    std::vector<Piece> pieces;
    for (const auto& [i, turnU] : spansAlong(0))
        for (const auto& [j, turnV] : alongV)
            pieces.push_back({chart.net(i, j),
                              {us[i] + turnU, vs[j] + turnV},
                              {us[i + 1] + turnU, vs[j + 1] + turnV}});
    return pieces;
}

void Block::measure() {
    std::vector<Vec3> normals;
    hull_.reserve(pieces_.size() * pieces_[0].net.points.size());
    normals.reserve(hull_.capacity());
    bool hasHull = true;
    for (const Piece& piece : pieces_) {
        for (const Vec4& point : piece.net.points) {
            include(box, hull_.emplace_back(project(point)));
            hasHull = hasHull && point.w > 0;
        }
        appendNormals(piece.net, std::span(hull_).last(piece.net.points.size()), normals);
    }
    for (const Vec3& normal : normals)
        axis += normal;
    axis = hasHull ? axis * (sheet->facing / (glm::length(axis) + 1e-300)) : Vec3(0);
    double least = axis == Vec3(0) ? -1 : 1;
    for (const Vec3& normal : normals)
        least = std::min(least, sheet->facing * glm::dot(axis, normal));
    spread = std::acos(std::clamp(least, -1.0, 1.0));

    const Net& net = pieces_[0].net;
    const Vec3 diagonal = hull_[net.points.size() - 1] - hull_[0],
               other = hull_[net.n] - hull_[net.m * (net.n + 1)];
    if (hasHull)
        axes_ = {axis, glm::cross(axis, diagonal + other), glm::cross(axis, diagonal - other)};
    else
        box = {Vec3(-1e37), Vec3(1e37)};
    if (!hasHull || hull_.size() > mostInHull) {
        hull_.resize(8);
        for (size_t k = 0; k < 8; ++k)
            hull_[k] = glm::mix(box.min, box.max, glm::bvec3(k & 1, k & 2, k & 4));
    }
    box = {box.min - sheet->margin, box.max + sheet->margin};
    for (size_t k = 0; k < 3; ++k)
        heights_[k] = heightsAlong(axes_[k]);
}

std::array<Block, 2> Block::halves() const {
    const auto [first, second] = cells.halves();
    return {Block(*sheet, first, pieces_), Block(*sheet, second, pieces_)};
}

Vec2 Block::heightsAlong(const Vec3& up) const {
    Vec2 range(HUGE_VAL, -HUGE_VAL);
    for (const Vec3& point : hull_) {
        const double height = glm::dot(point, up);
        range = {std::min(range.x, height), std::max(range.y, height)};
    }
    return range + sheet->margin * glm::length(up) * Vec2(-1, 1);
}

bool Block::isApartFrom(const Block& other) const {
    if (glm::any(glm::lessThan(glm::min(box.max, other.box.max), glm::max(box.min, other.box.min))))
        return true;
    for (size_t k = 0; k < 3; ++k)
        if (areApart(heights_[k], other.heightsAlong(axes_[k])) ||
            areApart(other.heights_[k], heightsAlong(other.axes_[k])))
            return true;
    return false;
}

bool Block::isApartFrom(const std::array<Vec3, 3>& triangle) const {
    const auto heightsOfTriangle = [&](const Vec3& up) {
        const auto [low, high] = std::minmax(
            {glm::dot(triangle[0], up), glm::dot(triangle[1], up), glm::dot(triangle[2], up)});
        return Vec2(low, high);
    };
    for (size_t k = 0; k < 3; ++k)
        if (areApart(heights_[k], heightsOfTriangle(axes_[k])))
            return true;
    const auto& [a, b, c] = triangle;
    const Vec3 normal = glm::cross(b - a, c - a);
    return std::ranges::any_of(
        std::array{normal, glm::cross(normal, b - a), glm::cross(normal, c - b),
                   glm::cross(normal, a - c)},
        [&](const Vec3& up) { return areApart(heightsAlong(up), heightsOfTriangle(up)); });
}

bool Block::isOnBorder() const {
    return cells.from.x == 0 || cells.from.y == 0 || cells.to.x + 1 == sheet->lines[0].size() ||
           cells.to.y + 1 == sheet->lines[1].size();
}

bool Block::isBeside(const Block& other) const {
    if (sheet->panel || other.sheet->panel) {
        if (sheet->face != other.sheet->face)
            return false;
        // The rim runs between panels, so there may be a gap of their own size.
        const Vec2 from = sheet->uvAt(cells.from), to = sheet->uvAt(cells.to),
                   start = other.sheet->uvAt(other.cells.from),
                   end = other.sheet->uvAt(other.cells.to), middle = (from + to) / 2.0;
        return glm::all(glm::lessThanEqual(
            glm::abs(sheet->rim->chart->nearestTurn((start + end) / 2.0, middle) - middle),
            to - from + end - start));
    }
    if (sheet == other.sheet && glm::all(glm::lessThanEqual(glm::max(cells.from, other.cells.from),
                                                            glm::min(cells.to, other.cells.to))))
        return true;
    const auto &own = sheet->patch->corners, &theirs = other.sheet->patch->corners;
    return isOnBorder() && other.isOnBorder() &&
           (sheet == other.sheet ? meetsItself(*sheet->patch)
                                 : std::ranges::find_first_of(own, theirs) != own.end());
}

void appendCells(const Panel& panel, const CellRange& range, TriangleMesh& mesh) {
    const auto first = static_cast<std::uint32_t>(mesh.positions.size());
    for (std::uint32_t j = range.from.y; j <= range.to.y; ++j)
        for (std::uint32_t i = range.from.x; i <= range.to.x; ++i)
            mesh.positions.push_back(mesh.chart->at(panel.uvAt({i, j})).position);
    const auto indexOf = [&](const glm::uvec2& at) {
        return first + (at.y - range.from.y) * (range.size().x + 1) + at.x - range.from.x;
    };
    for (const auto& [row, from, to] : inRows(panel.cells, range.from.y, range.to.y))
        for (std::uint32_t i = std::max(from, range.from.x); i < std::min(to, range.to.x); ++i)
            for (const auto& [a, b, c] : panel.trianglesOf({i, row}))
                mesh.triangles.push_back({indexOf(a), indexOf(b), indexOf(c)});
}

} // namespace pqtess
