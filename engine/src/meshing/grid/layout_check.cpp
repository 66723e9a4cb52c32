#include "meshing/grid/layout_check.hpp"

#include "certify/shape_check.hpp"
#include "geometry/chart.hpp"

namespace pqtess {
namespace {

void evaluateNodes(const Sampler& sampler, const gpu::GridJob& job, const std::vector<Tick>& ticks,
                   std::vector<GridNode>& nodes) {
    Sampler::Row row;
    for (std::uint32_t j = 0; j < job.rows && job.columns > 0; ++j) {
        const double v = parameterOf(ticks[job.ticksV + j]);
        sampler.rowAt(v, row);
        for (std::uint32_t i = 0; i < job.columns; ++i) {
            const double u = parameterOf(ticks[job.ticksU + i]);
            const TangentFrame frame = sampler.at(row, u);
            nodes[job.firstVertex + j * job.rowStride + i] = {u, v, frame.position,
                                                              normalOrZero(frame)};
        }
    }
}

} // namespace

bool layoutPasses(const gpu::Layout& layout, const std::vector<Tick>& ticks,
                  const SurfacePatch& patch, const ErrorBudget& budget,
                  const DerivativeBounds* bounds) {
    const Sampler sampler(patch);
    thread_local std::vector<GridNode> nodes; // Kept, so that a patch allocates little.
    nodes.resize(verticesOf(layout));
    evaluateNodes(sampler, gpu::gridJob(layout), ticks, nodes);
    for (unsigned side = 0; side < 4; ++side)
        evaluateNodes(sampler, gpu::sideGridJob(layout, side), ticks, nodes);

    const ShapeCheck shapes(patch, budget);
    const auto fit = [&](const GridNode& a, const GridNode& b) {
        return fitEdge(a, b, sampler.at((a.u + b.u) / 2, (a.v + b.v) / 2), *bounds);
    };
    const auto passes = [&](const GridNode& a, const GridNode& b, const GridNode& c) {
        return shapes.passes(a, b, c) &&
               (!bounds ||
                boundTriangle(fit(a, b), fit(b, c), fit(c, a), *bounds).total() <= budget.distance);
    };
    const gpu::CellJob cells = gpu::cellJob(layout);
    const size_t crossed = (cells.flags & gpu::cellsCrossed) != 0 ? 1 : 0;
    for (std::uint32_t j = 0; j < cells.rows; ++j) {
        for (std::uint32_t i = 0; i < cells.columns; ++i) {
            const GridNode* below = &nodes[j * cells.rowStride + i];
            const GridNode* above = below + cells.rowStride;
            if (!passes(below[0], below[1], above[1 - crossed]) ||
                !passes(below[crossed], above[1], above[0]))
                return false;
        }
    }
    for (unsigned side = 0; side < 4; ++side) {
        for (gpu::StripJob strip = gpu::stripJob(layout, side); strip.count > 0; --strip.count) {
            const auto [a, b, c] = nextOfStrip(strip, ticks);
            if (!passes(nodes[a], nodes[b], nodes[c]))
                return false;
        }
    }
    return true;
}

} // namespace pqtess
