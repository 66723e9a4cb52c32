#include "plan/grids.hpp"

#include "sampling/density.hpp"

#include <algorithm>

namespace pqtess {

namespace {

gpu::Samples evenRun(Plan& plan, std::uint32_t segments) {
    const auto known = std::ranges::find(plan.evenRuns, segments, &gpu::Samples::segments);
    return known != plan.evenRuns.end() ? *known
                                        : plan.evenRuns.emplace_back(plan.add(evenTicks(segments)));
}

} // namespace

GridOutcome sampleEvenly(Plan& plan, const JoinedModel& joined,
                         std::span<const std::array<std::uint32_t, 2>> counts) {
    const Topology& topology = joined.topology;
    GridOutcome outcome{joined.sewn, std::vector<std::vector<Tick>>(topology.groups())};
    const auto segmentsOf = [&](size_t patch, size_t along) {
        return std::max(counts[patch][along], joined.surface.patches[patch].fewestSegments[along]);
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
        layout.u = evenRun(plan, layout.u.segments);
        layout.v = evenRun(plan, layout.v.segments);
        for (unsigned side = 0; side < 4; ++side)
            if (gpu::kindOf(layout, side) == gpu::sideStitched)
                layout.stitches[side] = evenRun(plan, layout.stitches[side].segments);
    }
    return outcome;
}

GridOutcome sampleEvenly(Plan& plan, const JoinedModel& joined, Segments segments) {
    const std::array counts{static_cast<std::uint32_t>(segments.u),
                            static_cast<std::uint32_t>(segments.v)};
    GridOutcome outcome = sampleEvenly(plan, joined, std::vector(plan.modelPatches, counts));
    for (CurveLayout& curve : plan.curves)
        curve.samples = evenRun(plan, counts[0]);
    return outcome;
}

} // namespace pqtess
