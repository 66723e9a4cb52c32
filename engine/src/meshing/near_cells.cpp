// The search for crossings must not make the triangles of a grid, of which there may be billions.
// But two sheets can cross only where they come within the tolerance of each other, and that shows
// in their surfaces. Two blocks of cells are done
// with if a plane parts their hulls; or if they are neighbours, and their normals fit one
// hemisphere, so that together they are a height field (Volino and Magnenat-Thalmann, 1994).
// Otherwise the larger is halved. Only the few small blocks that are left get triangles.

#include "meshing/near_cells.hpp"

#include "geometry/box_tree.hpp"
#include "meshing/grid/excerpt.hpp"
#include "meshing/sheets.hpp"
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
/// A tree over this many listed triangles takes 5 MB while it is built.
constexpr size_t trianglesInBatch = 50'000;
/// Their triangles take about 400 MB to search.
constexpr std::uint64_t mostCells = 2'000'000;

bool isLeaf(const Block& block) {
    return block.cells.count() <= cellsInLeaf;
}

FloatBox boxFrom(const Vec3& origin, const Bounds& box) {
    return {box.min - origin, box.max - origin};
}

/// The meshes that faces list, unless they are far from all `sheets`, in batches.
std::vector<std::vector<const TriangleMesh*>> batchesNear(const BoxTree& sheets, const Vec3& origin,
                                                          const Meshing& meshing,
                                                          std::span<const size_t> faces) {
    std::vector<std::vector<const TriangleMesh*>> batches;
    size_t triangles = trianglesInBatch;
    for (const size_t face : faces) {
        const FaceMesh& mesh = meshing.faces[face];
        if (mesh.listedTriangles() == 0 ||
            !sheets.anyMeeting(boxFrom(origin, mesh.triangulation->box()),
                               [](std::uint32_t) { return true; }))
            continue;
        if (triangles >= trianglesInBatch) {
            batches.emplace_back();
            triangles = 0;
        }
        batches.back().push_back(mesh.triangulation.get());
        triangles += mesh.listedTriangles();
    }
    return batches;
}

class ListedTriangles {
public:
    ListedTriangles(std::span<const TriangleMesh* const> meshes, const Vec3& origin)
        : origin_(origin), meshes_(meshes) {
        size_t count = 0;
        for (const TriangleMesh* mesh : meshes)
            count += mesh->triangles.size();
        std::vector<FloatBox> boxes;
        boxes.reserve(count);
        triangles_.reserve(count);
        for (std::uint32_t own = 0; own < meshes_.size(); ++own) {
            for (std::uint32_t k = 0; k < meshes_[own]->triangles.size(); ++k) {
                triangles_.emplace_back(own, k);
                const auto [a, b, c] = cornersOf(triangles_.size() - 1);
                boxes.push_back(
                    boxFrom(origin, {glm::min(glm::min(a, b), c), glm::max(glm::max(a, b), c)}));
            }
        }
        tree_.emplace(boxes);
    }

    bool mayCross(const Block& block) const {
        const TriangleMesh* rim = block.sheet->rim;
        const double leastCosine =
            block.spread < widestFan / 2 ? std::cos(widestFan / 2) : HUGE_VAL;
        return tree_->anyMeeting(boxFrom(origin_, block.box), [&](std::uint32_t k) {
            const bool isOwn = meshes_[triangles_[k].first] == rim;
            if (isOwn && rim->isSimple)
                return false;
            const std::array<Vec3, 3> corners = cornersOf(k);
            const Vec3 normal = glm::cross(corners[1] - corners[0], corners[2] - corners[0]);
            // A core and its own rim are neighbours too.
            return !(isOwn && block.sheet->facing * glm::dot(normal, block.axis) >
                                  leastCosine * glm::length(normal)) &&
                   !block.isApartFrom(corners);
        });
    }

private:
    std::array<Vec3, 3> cornersOf(size_t k) const {
        const TriangleMesh* mesh = meshes_[triangles_[k].first];
        const auto [a, b, c] = mesh->triangles[triangles_[k].second];
        return {mesh->positions[a], mesh->positions[b], mesh->positions[c]};
    }

    Vec3 origin_;
    std::span<const TriangleMesh* const> meshes_;
    std::vector<std::pair<std::uint32_t, std::uint32_t>>
        triangles_; ///< A mesh, and one of its own.
    std::optional<BoxTree> tree_;
};

/// Whether both are of one face that is proven not to cross itself.
bool areOfSimpleFace(const Block& a, const Block& b) {
    return a.sheet->face == b.sheet->face && a.sheet->rim && a.sheet->rim->isSimple;
}

/// One thread's descent.
class Descent {
public:
    Descent(Progress& progress, std::atomic<std::uint64_t>& marked)
        : progress_(progress), marked_(marked) {}

    void within(const Block& block) {
        if (2 * block.spread < widestFan || areOfSimpleFace(block, block) || isOver())
            return;
        if (isLeaf(block))
            return mark(block);
        const auto [first, second] = block.halves();
        within(first);
        within(second);
        between(first, second);
    }

    void between(const Block& a, const Block& b) {
        if (areOfSimpleFace(a, b) ||
            (a.spread + b.spread < widestFan && a.isBeside(b) &&
             angleBetween(a.axis, b.axis) + a.spread + b.spread < widestFan) ||
            a.isApartFrom(b) || isOver())
            return;
        if (isLeaf(a) && isLeaf(b)) {
            mark(a);
            return mark(b);
        }
        const bool halvesA = isLeaf(b) || (!isLeaf(a) && a.box.diagonal() >= b.box.diagonal());
        for (const Block& half : (halvesA ? a : b).halves())
            between(half, halvesA ? b : a);
    }

    void against(const Block& block, const ListedTriangles& triangles) {
        if (isOver() || !triangles.mayCross(block))
            return;
        if (isLeaf(block))
            return mark(block);
        for (const Block& half : block.halves())
            against(half, triangles);
    }

    /// By the sheet and the first cell. A leaf is the same however it is reached.
    std::map<std::tuple<const Sheet*, std::uint32_t, std::uint32_t>, CellRange> leaves;

private:
    bool isOver() {
        progress_.poll();
        return marked_ > mostCells;
    }

    void mark(const Block& block) {
        if (leaves.try_emplace({block.sheet, block.cells.from.x, block.cells.from.y}, block.cells)
                .second)
            marked_ += block.cells.count();
    }

    Progress& progress_;
    std::atomic<std::uint64_t>& marked_;
};

std::vector<Sheet> sheetsOf(const MeshingTask& task, const Meshing& meshing,
                            std::span<const size_t> faces, const std::vector<bool>& turned) {
    std::vector<Sheet> sheets;
    for (size_t k = 0; k < faces.size(); ++k) {
        const FaceMesh& mesh = meshing.faces[faces[k]];
        const ErrorBudget& budget = task.budgets[faces[k]];
        Sheet sheet{k, budget.resolution, turned[faces[k]] ? -1.0 : 1.0};
        if (mesh.isGrid()) {
            const auto linesOf = [&](const gpu::Samples& samples) {
                return std::span(meshing.table.ticks).subspan(samples.ticks, samples.segments + 1);
            };
            sheet.patch = &*task.complex.faces[faces[k]].net;
            sheet.lines = {linesOf(mesh.grid.u), linesOf(mesh.grid.v)};
            // Strips reach a little beyond their cells, but stay so near the surface.
            sheet.margin += (budget.distance < HUGE_VAL ? budget.distance : 0) + sheet.patch->slack;
            sheets.push_back(sheet);
        } else if (mesh.core()) {
            sheet.rim = mesh.triangulation.get();
            for (const Panel& panel : mesh.core()->panels)
                sheets.emplace_back(sheet).panel = &panel;
        }
    }
    return sheets;
}

/// For each sheet.
std::optional<std::vector<std::vector<CellRange>>> cellsNearOthers(const MeshingTask& task,
                                                                   const Meshing& meshing,
                                                                   std::span<const size_t> faces,
                                                                   std::span<const Sheet> sheets) {
    std::vector<std::optional<Block>> roots(sheets.size());
    std::vector<FloatBox> boxes(sheets.size());
    const Vec3 origin =
        sheets[0].patch ? middleOf(sheets[0].patch->net) : sheets[0].rim->positions[0];
    parallelFor(sheets.size(),
                [&](size_t k) { boxes[k] = boxFrom(origin, roots[k].emplace(sheets[k]).box); });
    const BoxTree tree(boxes);
    std::atomic<std::uint64_t> marked = 0;
    std::vector<Descent> descents(sheets.size(), Descent(task.progress, marked));
    parallelFor(sheets.size(), [&](size_t k) {
        descents[k].within(*roots[k]);
        tree.anyMeeting(boxes[k], [&](std::uint32_t other) {
            if (other > k)
                descents[k].between(*roots[k], *roots[other]);
            return false;
        });
    });
    for (const auto& batch : batchesNear(tree, origin, meshing, faces)) {
        const ListedTriangles triangles(batch, origin);
        parallelFor(sheets.size(), [&](size_t k) { descents[k].against(*roots[k], triangles); });
    }
    if (marked > mostCells)
        return std::nullopt;
    for (Descent& descent : std::span(descents).subspan(1))
        descents[0].leaves.merge(descent.leaves);
    std::vector<std::vector<CellRange>> near(sheets.size());
    for (const auto& [key, cells] : descents[0].leaves)
        near[static_cast<size_t>(std::get<0>(key) - sheets.data())].push_back(cells);
    return near;
}

/// The rim of a face with a core, and these cells of each of its panels.
TriangleMesh rimWith(const TriangleMesh& rim, std::span<const std::vector<CellRange>> cells) {
    TriangleMesh mesh;
    std::tie(mesh.chart, mesh.positions, mesh.triangles, mesh.isSimple) =
        std::tie(rim.chart, rim.positions, rim.triangles, rim.isSimple);
    for (size_t k = 0; k < cells.size(); ++k)
        for (const CellRange& range : cells[k])
            appendCells(rim.core->panels[k], range, mesh);
    return mesh;
}

} // namespace

std::optional<std::vector<std::shared_ptr<const TriangleMesh>>>
trianglesNearOthers(const MeshingTask& task, const Meshing& meshing, std::span<const size_t> faces,
                    const std::vector<bool>& turned) {
    std::vector<std::shared_ptr<const TriangleMesh>> meshes;
    meshes.reserve(faces.size());
    for (const size_t face : faces)
        meshes.push_back(meshing.faces[face].triangulation);
    if (meshes.size() == 1 && meshes[0] && meshes[0]->isSimple)
        return meshes;
    const std::vector<Sheet> sheets = sheetsOf(task, meshing, faces, turned);
    if (sheets.empty())
        return meshes;
    const auto near = cellsNearOthers(task, meshing, faces, sheets);
    if (!near)
        return std::nullopt;
    parallelFor(sheets.size(), [&](size_t k) {
        const Sheet& sheet = sheets[k];
        if (k > 0 && sheets[k - 1].face == sheet.face)
            return;
        const auto own =
            std::span(*near).subspan(k, sheet.rim ? sheet.rim->core->panels.size() : 1);
        if (!std::ranges::all_of(own, &std::vector<CellRange>::empty))
            meshes[sheet.face] = std::make_shared<const TriangleMesh>(
                sheet.rim ? rimWith(*sheet.rim, own)
                          : excerptOf(task.complex, meshing, faces[sheet.face], own[0]));
    });
    return meshes;
}

} // namespace pqtess
