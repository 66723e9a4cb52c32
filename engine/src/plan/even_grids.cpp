#include "plan/grids.hpp"

#include "sampling/density.hpp"

#include <algorithm>

namespace pqtess {

GridOutcome sampleEvenly(Plan& plan, const JoinedModel& joined, Segments segments) {
    const Topology& topology = joined.topology;
    GridOutcome outcome{joined.sewn, std::vector<std::vector<Tick>>(topology.groups())};
    const auto samplesOf = [&](std::uint32_t count) {
        const auto known = std::ranges::find(plan.evenRuns, count, &gpu::Samples::segments);
        return known != plan.evenRuns.end()
                   ? *known
                   : plan.evenRuns.emplace_back(plan.add(evenTicks(count)));
    };
    const auto segmentsOf = [&](size_t patch, size_t along) {
        return std::max(static_cast<std::uint32_t>(along == 0 ? segments.u : segments.v),
                        joined.surface.patches[patch].fewestSegments[along]);
    };
    std::vector<std::uint32_t> seamSegments(topology.groups());
    for (size_t seam = 0; seam < topology.groups(); ++seam)
        for (const PatchSide& edge : topology.group(seam))
            seamSegments[seam] =
                std::max(seamSegments[seam], segmentsOf(edge.patch, edge.side / 2));

    for (size_t k = 0; k < plan.modelPatches; ++k) {
        const SurfacePatch& patch = joined.surface.patches[k];
        for (const SideLink& link : patch.sides)
            if (!joined.complex.faces.empty() && link.seam != gpu::none)
                outcome.seamTicks[link.seam] = evenTicks(seamSegments[link.seam]);
        if (patch.degenerate || joined.sewn[k])
            continue;
        gpu::Layout& layout = plan.layouts[k];
        layout.u.segments = segmentsOf(k, 0);
        layout.v.segments = segmentsOf(k, 1);
        for (unsigned side = 0; side < 4; ++side) {
            const SideLink& link = patch.sides[side];
            layout.stitches[side].segments = link.pole                ? gpu::none
                                             : link.seam == gpu::none ? 0
                                                                      : seamSegments[link.seam];
        }
        layout = gpu::withEvenKinds(layout);
        layout.u = samplesOf(layout.u.segments);
        layout.v = samplesOf(layout.v.segments);
        for (unsigned side = 0; side < 4; ++side)
            if (gpu::kindOf(layout, side) == gpu::sideStitched)
                layout.stitches[side] = samplesOf(layout.stitches[side].segments);
    }
    for (CurveLayout& curve : plan.curves)
        curve.samples = samplesOf(static_cast<std::uint32_t>(segments.u));
    return outcome;
}

} // namespace pqtess
