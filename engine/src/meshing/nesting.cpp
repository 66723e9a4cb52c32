// A point is inside a closed mesh if a ray from it passes an odd number of triangles. A shell is
// inside another if its box is, and points spread all over it are. One that only overlaps another
// is a body.

#include "meshing/nesting.hpp"

#include "geometry/box.hpp"
#include "geometry/box_tree.hpp"
#include "meshing/sheets.hpp"

#include <algorithm>

namespace pqtess {
namespace {

constexpr size_t mostProbes = 64;
/// Of a grid, in each direction. A finer one is looked at through every few of its lines.
constexpr std::uint32_t mostLines = 256;

using Corners = std::array<Vec3, 3>;

void appendGrid(const SurfacePatch& patch, const gpu::Layout& grid, std::span<const Tick> ticks,
                std::vector<Corners>& triangles) {
    const auto linesOf = [&](const gpu::Samples& samples) {
        std::vector<double> lines;
        for (std::uint32_t k = 0; k < samples.segments; k += 1 + samples.segments / mostLines)
            lines.push_back(parameterOf(ticks[samples.ticks + k]));
        lines.push_back(1);
        return lines;
    };
    const Sampler sampler(patch);
    const std::vector<double> alongU = linesOf(grid.u), alongV = linesOf(grid.v);
    std::vector<Vec3> below, above;
    for (const double v : alongV) {
        below = std::exchange(above, {});
        for (const double u : alongU)
            above.push_back(middleOf(patch.net) + sampler.at(u, v).position);
        for (size_t i = 1; i < below.size(); ++i)
            triangles.insert(triangles.end(), {{below[i - 1], below[i], above[i]},
                                               {below[i - 1], above[i], above[i - 1]}});
    }
}

/// Whether a ray from a point along z passes through a triangle.
bool isAbove(const Corners& corners, const Vec3& point) {
    const Vec3 a = corners[0] - point, b = corners[1] - point, c = corners[2] - point;
    const Vec3 shares(glm::cross(b, c).z, glm::cross(c, a).z, glm::cross(a, b).z);
    const double side = shares.x + shares.y + shares.z;
    return glm::all(glm::greaterThan(side * shares, Vec3(0))) &&
           side * glm::dot(shares, Vec3(a.z, b.z, c.z)) > 0;
}

/// From some of the vertices of a core.
void includeCore(Bounds& box, const TriangleMesh& rim) {
    for (const Panel& panel : rim.core->panels) {
        const glm::uvec2 steps = 1U + panel.allCells().to / (mostLines / 4);
        for (const auto& [row, from, to] : panel.vertices)
            for (std::uint32_t k = from; k < to && row % steps.y == 0; k += steps.x)
                include(box, rim.chart->at(panel.uvAt({k, row})).position);
    }
}

/// Of a block of a core. Its triangles are made only where the ray comes near.
size_t trianglesAbove(const Block& block, const Vec3& point) {
    if (distanceTo(block.box, {point.x, point.y, std::max(point.z, block.box.min.z)}) > 0)
        return 0;
    if (block.cells.count() > 1) {
        const auto [first, second] = block.halves();
        return trianglesAbove(first, point) + trianglesAbove(second, point);
    }
    TriangleMesh cell;
    cell.chart = block.sheet->rim->chart;
    appendCells(*block.sheet->panel, block.cells, cell);
    return static_cast<size_t>(std::ranges::count_if(cell.triangles, [&](const Triangle& own) {
        return isAbove({cell.positions[own[0]], cell.positions[own[1]], cell.positions[own[2]]},
                       point);
    }));
}

class ShellMesh {
public:
    ShellMesh(const Complex& complex, const Meshing& meshing, std::span<const size_t> faces) {
        for (const size_t face : faces) {
            const FaceMesh& mesh = meshing.faces[face];
            if (mesh.isGrid())
                appendGrid(*complex.faces[face].net, mesh.grid, meshing.table.ticks, triangles_);
            if (mesh.core()) {
                includeCore(box, *mesh.triangulation);
                for (const Panel& panel : mesh.core()->panels)
                    sheets_.push_back({.panel = &panel, .rim = mesh.triangulation.get()});
            }
            for (size_t k = 0; k < mesh.listedTriangles(); ++k) {
                const auto [a, b, c] = mesh.triangulation->triangles[k];
                const std::vector<Vec3>& at = mesh.triangulation->positions;
                triangles_.push_back({at[a], at[b], at[c]});
            }
        }
        for (const Corners& corners : triangles_)
            for (const Vec3& corner : corners)
                include(box, corner);
    }

    /// All but a few, since a ray may slip between two grids whose lines differ.
    bool encloses(const ShellMesh& other) {
        if (other.triangles_.empty() || !glm::all(glm::lessThan(box.min, other.box.min)) ||
            !glm::all(glm::lessThan(other.box.max, box.max)))
            return false;
        size_t probes = 0, outside = 0;
        for (size_t k = 0; k < other.triangles_.size();
             k += 1 + other.triangles_.size() / mostProbes, ++probes) {
            // The uneven shares keep the ray off the edges of a symmetric model.
            const auto& [a, b, c] = other.triangles_[k];
            outside += contains(0.2371 * a + 0.3113 * b + 0.4516 * c) ? 0U : 1U;
        }
        return outside <= probes / 32;
    }

    Bounds box = emptyBox;

private:
    FloatBox floatBoxOf(const Vec3& low, const Vec3& high) const {
        return {low - box.min, high - box.min};
    }

    /// By a ray along z.
    bool contains(const Vec3& point) {
        if (!tree_) {
            std::vector<FloatBox> boxes;
            boxes.reserve(triangles_.size());
            for (const auto& [a, b, c] : triangles_)
                boxes.push_back(
                    floatBoxOf(glm::min(glm::min(a, b), c), glm::max(glm::max(a, b), c)));
            tree_.emplace(boxes);
            for (const Sheet& sheet : sheets_)
                panels_.emplace_back(sheet);
        }
        size_t above = 0;
        tree_->anyMeeting(floatBoxOf(point, {point.x, point.y, box.max.z}), [&](std::uint32_t k) {
            above += isAbove(triangles_[k], point) ? 1U : 0U;
            return false;
        });
        for (const Block& panel : panels_)
            above += trianglesAbove(panel, point);
        return above % 2 == 1;
    }

    std::vector<Sheet> sheets_;
    std::vector<Block> panels_; ///< Of those, once there is a tree.
    std::vector<Corners> triangles_;
    std::optional<BoxTree> tree_;
};

} // namespace

std::vector<bool> cavitiesAmong(const Complex& complex, const Meshing& meshing,
                                std::span<const std::vector<size_t>> shells) {
    std::vector<bool> isCavity(shells.size());
    if (shells.size() < 2)
        return isCavity;
    std::vector<ShellMesh> meshes;
    std::vector<FloatBox> boxes;
    for (const std::vector<size_t>& faces : shells) {
        const Bounds& box = meshes.emplace_back(complex, meshing, faces).box;
        boxes.push_back(holdsAny(box)
                            ? FloatBox{box.min - complex.box.min, box.max - complex.box.min}
                            : FloatBox{});
    }
    BoxTree(boxes).forEachPair([&](std::uint32_t i, std::uint32_t j) {
        if (meshes[i].encloses(meshes[j]))
            isCavity[j].flip();
        else if (meshes[j].encloses(meshes[i]))
            isCavity[i].flip();
    });
    return isCavity;
}

} // namespace pqtess
