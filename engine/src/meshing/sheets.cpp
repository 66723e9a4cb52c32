// A block of a patch's cells lies in the hull of its own control net. One of a core may span many
// nets, and takes the bilinear net of its corners instead, with a margin for what that misses.

#include "meshing/sheets.hpp"

#include "geometry/bernstein.hpp"

#include <algorithm>
#include <numbers>

namespace pqtess {
namespace {

/// Halving a block costs about as much as searching this many cells: of a patch, and of a core.
constexpr std::uint64_t cellsInLeaf = 16, coreCellsInLeaf = 4;

/// Those of a net's quadrilaterals that have area, as unit vectors.
template <class Visit>
void forEachNormal(const Net& net, const Visit& visit) {
    for (size_t i = 0; i < net.m; ++i) {
        for (size_t j = 0; j < net.n; ++j) {
            const Vec3 a = project(net.at(i + 1, j + 1)) - project(net.at(i, j)),
                       b = project(net.at(i, j + 1)) - project(net.at(i + 1, j));
            if (const Vec3 normal = glm::cross(a, b);
                glm::length(normal) > 1e-9 * (glm::dot(a, a) + glm::dot(b, b)))
                visit(glm::normalize(normal));
        }
    }
}

/// How far the normal may turn within a hull. A tangent is within four sags of its side.
double spreadIn(const CellHull& hull) {
    const auto& [a, b, c, d] = hull.corners;
    const Vec3 alongU = (c - a + d - b) / 2.0, alongV = (b - a + d - c) / 2.0;
    const Vec2 strays = 4.0 * hull.sags + glm::length(a - b - c + d) / 2;
    return std::min((strays.x * glm::length(alongV) + strays.y * glm::length(alongU)) /
                        (glm::length(glm::cross(alongU, alongV)) + 1e-300),
                    std::numbers::pi);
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

Block::Block(const Sheet& of, const CellRange& range, Net net, double margin)
    : sheet(&of), cells(range), net_(std::move(net)), margin_(margin) {
    if (!std::ranges::all_of(net_.points, [](const Vec4& point) { return point.w > 0; })) {
        box = {Vec3(-1e37), Vec3(1e37)}; // It has no hull.
        spread = std::numbers::pi;
        return;
    }
    box = boxOf(net_.points);
    box = {box.min - margin, box.max + margin};
    forEachNormal(net_, [&](const Vec3& normal) { axis += normal; });
    axis *= sheet->facing / (glm::length(axis) + 1e-300);
    if (sheet->panel)
        return;
    double least = axis == Vec3(0) ? -1 : 1;
    forEachNormal(net_, [&](const Vec3& normal) {
        least = std::min(least, sheet->facing * glm::dot(axis, normal));
    });
    spread = std::acos(std::clamp(least, -1.0, 1.0));
}

Block Block::of(const Sheet& sheet) {
    if (sheet.panel)
        return ofPanel(sheet, allCellsOf(*sheet.panel));
    return {sheet,
            {{0, 0}, {sheet.lines[0].size() - 1, sheet.lines[1].size() - 1}},
            classicalNet(*sheet.patch, Vec3(0)),
            sheet.margin};
}

Block Block::ofPanel(const Sheet& sheet, const CellRange& range) {
    const CellHull hull = sheet.hulls->of(*sheet.panel, range);
    const auto& [a, b, c, d] = hull.corners;
    Block block(sheet, hull.cells, {1, 1, {{a, 1}, {b, 1}, {c, 1}, {d, 1}}},
                sheet.margin + hull.sags.x + hull.sags.y);
    const Bounds& whole = sheet.rim->chart->box();
    block.box = {glm::max(block.box.min, whole.min - sheet.margin),
                 glm::min(block.box.max, whole.max + sheet.margin)};
    block.spread = spreadIn(hull);
    return block;
}

bool Block::isLeaf() const {
    return cells.count() <= (sheet->panel ? coreCellsInLeaf : cellsInLeaf);
}

std::array<Block, 2> Block::halves() const {
    const int cut = cells.longerAxis();
    const auto [first, second] = cells.halves(cut);
    if (sheet->panel)
        return {ofPanel(*sheet, first), ofPanel(*sheet, second)};
    const std::span<const Tick> lines = sheet->lines[static_cast<size_t>(cut)];
    const double at = static_cast<double>(lines[first.to[cut]] - lines[cells.from[cut]]) /
                      (lines[cells.to[cut]] - lines[cells.from[cut]]);
    const Direction along = cut == 0 ? Direction::U : Direction::V;
    return {Block(*sheet, first, restricted(net_, along, 0, at), margin_),
            Block(*sheet, second, restricted(net_, along, at, 1), margin_)};
}

Vec2 Block::heightsAlong(const Vec3& up) const {
    Vec2 range(HUGE_VAL, -HUGE_VAL);
    for (const Vec4& point : net_.points) {
        if (!(point.w > 0))
            return {-HUGE_VAL, HUGE_VAL};
        const double height = glm::dot(Vec3(point), up) / point.w;
        range = {std::min(range.x, height), std::max(range.y, height)};
    }
    return range + margin_ * glm::length(up) * Vec2(-1, 1);
}

std::array<Vec3, 3> Block::axes() const {
    const Vec3 diagonal = project(net_.points.back()) - project(net_.points.front()),
               other = project(net_.at(0, net_.n)) - project(net_.at(net_.m, 0));
    return {axis, glm::cross(axis, diagonal + other), glm::cross(axis, diagonal - other)};
}

bool Block::isApartFrom(const Block& other) const {
    const auto parts = [&](const Vec3& up) {
        return areApart(heightsAlong(up), other.heightsAlong(up));
    };
    return glm::any(
               glm::lessThan(glm::min(box.max, other.box.max), glm::max(box.min, other.box.min))) ||
           std::ranges::any_of(axes(), parts) || std::ranges::any_of(other.axes(), parts);
}

bool Block::isApartFrom(const std::array<Vec3, 3>& triangle) const {
    const auto parts = [&](const Vec3& up) {
        const auto [low, high] = std::minmax(
            {glm::dot(triangle[0], up), glm::dot(triangle[1], up), glm::dot(triangle[2], up)});
        return areApart(heightsAlong(up), {low, high});
    };
    const auto& [a, b, c] = triangle;
    const Vec3 normal = glm::cross(b - a, c - a);
    return std::ranges::any_of(axes(), parts) || parts(normal) ||
           parts(glm::cross(normal, b - a)) || parts(glm::cross(normal, c - b)) ||
           parts(glm::cross(normal, a - c));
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
        const Vec2 from = sheet->panel->uvAt(cells.from), to = sheet->panel->uvAt(cells.to),
                   start = other.sheet->panel->uvAt(other.cells.from),
                   end = other.sheet->panel->uvAt(other.cells.to), middle = (from + to) / 2.0;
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

} // namespace pqtess
