// The search for crossings must not make the triangles of a grid, of which there may be billions.
// But two sheets can cross only where they come within the tolerance of each other, and that shows
// in their surfaces. A block of cells lies in the hull of its own control net. Two blocks are done
// with if a plane parts those hulls; or if they are neighbours, and their normals fit one
// hemisphere, so that together they are a height field (Volino and Magnenat-Thalmann, 1994).
// Otherwise the larger is halved. Only the few small blocks that are left get triangles.

#include "meshing/near_cells.hpp"

#include "geometry/bernstein.hpp"
#include "geometry/box_tree.hpp"
#include "support/parallel.hpp"

#include <algorithm>
#include <map>
#include <numbers>

namespace pqtess {
namespace {

/// Halving a block costs about as much as searching this many cells.
constexpr std::uint64_t cellsInLeaf = 16;
/// A hemisphere, less 30 degrees, since the normals are those of the control net.
constexpr double widestFan = 5 * std::numbers::pi / 6;
/// Their triangles take about 400 MB to search.
constexpr std::uint64_t mostCells = 2'000'000;

/// A grid of the solid.
struct Sheet {
    size_t index; ///< Among the solid's faces.
    const SurfacePatch* patch;
    std::array<std::span<const Tick>, 2> lines;
    double margin; ///< Strips reach a little beyond their cells, but stay so near the surface.
    double facing; ///< 1 or -1.

    bool meetsItself() const {
        std::array<std::uint32_t, 4> corners = patch->corners;
        std::ranges::sort(corners);
        return std::ranges::adjacent_find(corners) != corners.end();
    }
};

struct Block {
    const Sheet* sheet;
    CellRange cells;
    Net net; ///< Classical, over those cells.
    Bounds box = emptyBox;
    Vec3 axis{0};      ///< Its mean normal,
    double spread = 0; ///< and the largest angle from that.

    Block(const Sheet& of, const CellRange& range, Net own)
        : sheet(&of), cells(range), net(std::move(own)) {
        const bool hasHull =
            std::ranges::all_of(net.points, [](const Vec4& point) { return point.w > 0; });
        if (!hasHull) {
            box = {Vec3(-1e37), Vec3(1e37)};
            spread = std::numbers::pi;
            return;
        }
        for (const Vec4& point : net.points)
            include(box, project(point));
        box = {box.min - sheet->margin, box.max + sheet->margin};
        forEachNormal([&](const Vec3& normal) { axis += normal; });
        axis *= sheet->facing / (glm::length(axis) + 1e-300);
        double least = axis == Vec3(0) ? -1 : 1;
        forEachNormal([&](const Vec3& normal) {
            least = std::min(least, sheet->facing * glm::dot(axis, normal));
        });
        spread = std::acos(std::clamp(least, -1.0, 1.0));
    }

    /// Those of the net's quadrilaterals that have area, as unit vectors.
    template <class Visit>
    void forEachNormal(const Visit& visit) const {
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

    glm::uvec2 size() const { return cells.to - cells.from; }
    std::uint64_t count() const { return std::uint64_t{size().x} * size().y; }
    bool isLeaf() const { return count() <= cellsInLeaf; }
    bool isOnBorder() const {
        return cells.from.x == 0 || cells.from.y == 0 || cells.to.x + 1 == sheet->lines[0].size() ||
               cells.to.y + 1 == sheet->lines[1].size();
    }

    std::array<Block, 2> halves() const {
        const int cut = size().x >= size().y ? 0 : 1;
        const std::span<const Tick> lines = sheet->lines[static_cast<size_t>(cut)];
        CellRange first = cells, second = cells;
        first.to[cut] = second.from[cut] = cells.from[cut] + size()[cut] / 2;
        const double at = static_cast<double>(lines[first.to[cut]] - lines[cells.from[cut]]) /
                          (lines[cells.to[cut]] - lines[cells.from[cut]]);
        const Direction along = cut == 0 ? Direction::U : Direction::V;
        return {Block(*sheet, first, restricted(net, along, 0, at)),
                Block(*sheet, second, restricted(net, along, at, 1))};
    }

    /// The least and the greatest height of its triangles along a unit vector.
    Vec2 heightsAlong(const Vec3& up) const {
        Vec2 range(HUGE_VAL, -HUGE_VAL);
        for (const Vec4& point : net.points) {
            if (!(point.w > 0))
                return {-HUGE_VAL, HUGE_VAL};
            const double height = glm::dot(project(point), up);
            range = {std::min(range.x, height - sheet->margin),
                     std::max(range.y, height + sheet->margin)};
        }
        return range;
    }
};

bool areApart(const Vec2& a, const Vec2& b) {
    return a.y < b.x || b.y < a.x;
}

bool areApart(const Block& a, const Block& b) {
    return glm::any(
               glm::lessThan(glm::min(a.box.max, b.box.max), glm::max(a.box.min, b.box.min))) ||
           areApart(a.heightsAlong(a.axis), b.heightsAlong(a.axis)) ||
           areApart(a.heightsAlong(b.axis), b.heightsAlong(b.axis));
}

bool areApart(const Block& block, const std::array<Vec3, 3>& corners) {
    const Vec3 normal = glm::cross(corners[1] - corners[0], corners[2] - corners[0]);
    return std::ranges::any_of(
        std::array{block.axis, normal / (glm::length(normal) + 1e-300)}, [&](const Vec3& up) {
            const auto [low, high] = std::minmax(
                {glm::dot(corners[0], up), glm::dot(corners[1], up), glm::dot(corners[2], up)});
            return areApart(block.heightsAlong(up), {low, high});
        });
}

bool areNeighbours(const Block& a, const Block& b) {
    if (a.sheet == b.sheet && glm::all(glm::lessThanEqual(glm::max(a.cells.from, b.cells.from),
                                                          glm::min(a.cells.to, b.cells.to))))
        return true;
    const auto &own = a.sheet->patch->corners, &theirs = b.sheet->patch->corners;
    return a.isOnBorder() && b.isOnBorder() &&
           (a.sheet == b.sheet ? a.sheet->meetsItself()
                               : std::ranges::find_first_of(own, theirs) != own.end());
}

/// The triangles of the faces that have no grid.
class ListedTriangles {
public:
    ListedTriangles(const Meshing& meshing, std::span<const size_t> faces, const Vec3& origin)
        : origin_(origin) {
        std::vector<FloatBox> boxes;
        for (const size_t face : faces) {
            const TriangleMesh* mesh = meshing.faces[face].triangulation.get();
            for (std::uint32_t k = 0; mesh && k < mesh->triangles.size(); ++k) {
                triangles_.emplace_back(mesh, k);
                const auto [a, b, c] = cornersOf(triangles_.size() - 1);
                boxes.push_back(boxFor({glm::min(glm::min(a, b), c), glm::max(glm::max(a, b), c)}));
            }
        }
        if (!boxes.empty())
            tree_.emplace(boxes);
    }

    FloatBox boxFor(const Bounds& box) const { return {box.min - origin_, box.max - origin_}; }

    bool mayCross(const Block& block) const {
        return tree_ && tree_->anyMeeting(boxFor(block.box), [&](std::uint32_t k) {
            return !areApart(block, cornersOf(k));
        });
    }

private:
    std::array<Vec3, 3> cornersOf(size_t k) const {
        const auto& [mesh, triangle] = triangles_[k];
        const auto [a, b, c] = mesh->triangles[triangle];
        return {mesh->positions[a], mesh->positions[b], mesh->positions[c]};
    }

    Vec3 origin_;
    std::vector<std::pair<const TriangleMesh*, std::uint32_t>> triangles_;
    std::optional<BoxTree> tree_;
};

/// One thread's descent.
class Descent {
public:
    Descent(Progress& progress, std::atomic<std::uint64_t>& marked)
        : progress_(progress), marked_(marked) {}

    void within(const Block& block) {
        if (2 * block.spread < widestFan || isOver())
            return;
        if (block.isLeaf())
            return mark(block);
        const auto [first, second] = block.halves();
        within(first);
        within(second);
        between(first, second);
    }

    void between(const Block& a, const Block& b) {
        if ((angleBetween(a.axis, b.axis) + a.spread + b.spread < widestFan &&
             areNeighbours(a, b)) ||
            areApart(a, b) || isOver())
            return;
        if (a.isLeaf() && b.isLeaf()) {
            mark(a);
            return mark(b);
        }
        const bool halvesA = b.isLeaf() || (!a.isLeaf() && a.box.diagonal() >= b.box.diagonal());
        for (const Block& half : (halvesA ? a : b).halves())
            between(half, halvesA ? b : a);
    }

    void against(const Block& block, const ListedTriangles& triangles) {
        if (isOver() || !triangles.mayCross(block))
            return;
        if (block.isLeaf())
            return mark(block);
        for (const Block& half : block.halves())
            against(half, triangles);
    }

    /// By the sheet's index and the first cell. A leaf is the same however it is reached.
    std::map<std::array<size_t, 3>, CellRange> leaves;

private:
    bool isOver() {
        progress_.poll();
        return marked_ > mostCells;
    }

    void mark(const Block& block) {
        if (leaves
                .try_emplace({block.sheet->index, block.cells.from.x, block.cells.from.y},
                             block.cells)
                .second)
            marked_ += block.count();
    }

    Progress& progress_;
    std::atomic<std::uint64_t>& marked_;
};

} // namespace

std::optional<std::vector<std::vector<CellRange>>>
cellsNearOthers(const MeshingTask& task, const Meshing& meshing, std::span<const size_t> faces,
                const std::vector<bool>& turned) {
    std::vector<std::vector<CellRange>> near(faces.size());
    std::vector<Sheet> sheets;
    for (size_t k = 0; k < faces.size(); ++k) {
        if (!meshing.faces[faces[k]].isGrid())
            continue;
        const gpu::Layout& grid = meshing.faces[faces[k]].grid;
        const auto linesOf = [&](const gpu::Samples& samples) {
            return std::span(meshing.table.ticks).subspan(samples.ticks, samples.segments + 1);
        };
        const SurfacePatch& patch = *task.complex.faces[faces[k]].net;
        const ErrorBudget& budget = task.budgets[faces[k]];
        sheets.push_back(
            {k,
             &patch,
             {linesOf(grid.u), linesOf(grid.v)},
             (budget.distance < HUGE_VAL ? budget.distance : 0) + patch.slack + budget.resolution,
             turned[faces[k]] ? -1.0 : 1.0});
    }
    if (sheets.empty())
        return near;

    const ListedTriangles triangles(meshing, faces, middleOf(sheets[0].patch->net));
    std::vector<std::optional<Block>> roots(sheets.size());
    std::vector<FloatBox> boxes(sheets.size());
    parallelFor(sheets.size(), [&](size_t k) {
        roots[k].emplace(sheets[k], allCellsOf(meshing.faces[faces[sheets[k].index]].grid),
                         classicalNet(*sheets[k].patch, Vec3(0)));
        boxes[k] = triangles.boxFor(roots[k]->box);
    });
    const BoxTree tree(boxes);
    std::atomic<std::uint64_t> marked = 0;
    std::vector<Descent> descents(sheets.size(), Descent(task.progress, marked));
    parallelFor(sheets.size(), [&](size_t k) {
        descents[k].within(*roots[k]);
        descents[k].against(*roots[k], triangles);
        tree.anyMeeting(boxes[k], [&](std::uint32_t other) {
            if (other > k)
                descents[k].between(*roots[k], *roots[other]);
            return false;
        });
    });
    if (marked > mostCells)
        return std::nullopt;
    for (Descent& descent : std::span(descents).subspan(1))
        descents[0].leaves.merge(descent.leaves);
    for (const auto& [key, cells] : descents[0].leaves)
        near[key[0]].push_back(cells);
    return near;
}

} // namespace pqtess
