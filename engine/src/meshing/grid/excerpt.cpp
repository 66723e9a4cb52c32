#include "meshing/grid/excerpt.hpp"

#include "support/invariant.hpp"

#include <unordered_map>

namespace pqtess {
namespace {

class Excerpt {
public:
    Excerpt(const Complex& complex, const Meshing& meshing, size_t face)
        : complex_(complex), patch_(*complex.faces[face].net), grid_(meshing.faces[face].grid),
          ticks_(meshing.table.ticks), sampler_(patch_), middle_(middleOf(patch_.net)),
          jobs_{gpu::gridJob(grid_), gpu::sideGridJob(grid_, 0), gpu::sideGridJob(grid_, 1),
                gpu::sideGridJob(grid_, 2), gpu::sideGridJob(grid_, 3)} {
        mesh.chart = chartOf(patch_);
    }

    /// The cells of the layout start inside the strips.
    void addCells(const CellRange& range) {
        const gpu::CellJob cells = gpu::cellJob(grid_);
        const glm::uvec2 inset(gpu::inset(grid_, 2), gpu::inset(grid_, 0));
        const glm::uvec2 from = glm::max(range.from, inset) - inset,
                         to = glm::min(glm::max(range.to, inset) - inset,
                                       glm::uvec2(cells.columns, cells.rows));
        const std::uint32_t crossed = (cells.flags & gpu::cellsCrossed) != 0 ? 1 : 0;
        for (std::uint32_t j = from.y; j < to.y; ++j) {
            for (std::uint32_t i = from.x; i < to.x; ++i) {
                const std::uint32_t below = jobs_[0].firstVertex + j * cells.rowStride + i,
                                    above = below + cells.rowStride;
                add({below, below + 1, above + 1 - crossed});
                add({below + crossed, above + 1, above});
            }
        }
    }

    void addStrip(unsigned side) {
        for (gpu::StripJob strip = gpu::stripJob(grid_, side); strip.count > 0; --strip.count)
            add(nextOfStrip(strip, ticks_));
    }

    TriangleMesh mesh;

private:
    glm::uvec2 ticksOf(std::uint32_t vertex) const {
        for (const gpu::GridJob& job : jobs_) {
            const std::uint32_t offset = vertex - job.firstVertex,
                                row =
                                    job.rows > 1 && job.rowStride > 0 ? offset / job.rowStride : 0,
                                column = offset - row * job.rowStride;
            if (vertex >= job.firstVertex && row < job.rows && column < job.columns)
                return {ticks_[job.ticksU + column], ticks_[job.ticksV + row]};
        }
        breakInvariant("each vertex of a grid is in one of its jobs", __func__);
    }

    /// One on a seam comes from that curve, as the neighbour's does.
    Vec3 positionAt(const glm::uvec2& at) const {
        for (unsigned side = 0; side < 4; ++side) {
            const int along = side < 2 ? 0 : 1;
            const SideLink& link = patch_.sides[side];
            if (link.seam == gpu::none || at[1 - along] != (side & 1U) * gpu::wholeTicks)
                continue;
            const Edge& edge = complex_.edges[link.seam];
            const Tick tick = link.reversed ? gpu::wholeTicks - at[along] : at[along];
            return link.pole || tick % gpu::wholeTicks == 0
                       ? complex_.corners[edge.corners[tick == 0 ? 0 : 1]]
                       : edge.path.at(parameterOf(tick));
        }
        return middle_ + sampler_.at(parameterOf(at.x), parameterOf(at.y)).position;
    }

    void add(Triangle triangle) {
        for (std::uint32_t& vertex : triangle) {
            const auto [known, isNew] =
                indices_.try_emplace(vertex, static_cast<std::uint32_t>(mesh.positions.size()));
            if (isNew)
                mesh.positions.push_back(positionAt(ticksOf(vertex)));
            vertex = known->second;
        }
        mesh.triangles.push_back(triangle);
    }

    const Complex& complex_;
    const SurfacePatch& patch_;
    const gpu::Layout& grid_;
    std::span<const Tick> ticks_;
    Sampler sampler_;
    Vec3 middle_;
    std::array<gpu::GridJob, 5> jobs_;
    std::unordered_map<std::uint32_t, std::uint32_t>
        indices_; ///< From the grid's numbers to the mesh's.
};

} // namespace

std::shared_ptr<const Chart> chartOf(const SurfacePatch& patch) {
    const auto& [a, b, c, d] = patch.sides;
    return std::make_shared<const Chart>(classicalNet(patch, Vec3(0)),
                                         std::array{a.pole, b.pole, c.pole, d.pole});
}

TriangleMesh excerptOf(const Complex& complex, const Meshing& meshing, size_t face,
                       std::span<const CellRange> ranges) {
    Excerpt excerpt(complex, meshing, face);
    const glm::uvec2 last(meshing.faces[face].grid.u.segments, meshing.faces[face].grid.v.segments);
    std::array<bool, 4> reaches{};
    for (const CellRange& range : ranges) {
        excerpt.addCells(range);
        reaches = {reaches[0] || range.from.y == 0, reaches[1] || range.to.y == last.y,
                   reaches[2] || range.from.x == 0, reaches[3] || range.to.x == last.x};
    }
    for (unsigned side = 0; side < 4; ++side)
        if (reaches[side])
            excerpt.addStrip(side);
    return std::move(excerpt.mesh);
}

} // namespace pqtess
