// An edge is sampled once for all its faces, which is what makes the mesh closed. It takes the
// samples of a grid beside it, or else the fewest that keep the finest budget of its faces. To
// those come the ones that the faces ask for.

#include "meshing/outline/sampled_edges.hpp"

#include "geometry/bernstein.hpp"
#include "meshing/grid/density.hpp"
#include "support/invariant.hpp"
#include "support/parallel.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Of the budget: what an edge may use, so that the triangles along it can be certified.
constexpr double edgeShare = 0.95;

} // namespace

bool SampledEdges::isBesideGrid(std::uint32_t edge) const {
    return std::ranges::any_of(complex_.edges[edge].uses,
                               [&](const Use& use) { return meshing_.faces[use.face].isGrid(); });
}

bool SampledEdges::ignoresAngle(const Edge& edge) const {
    return std::ranges::any_of(edge.uses,
                               [&](const Use& use) { return budgets_[use.face].angle == 0; });
}

std::vector<EdgeTick> SampledEdges::placesOn(const Edge& edge) const {
    for (const Use& use : edge.uses) {
        if (!meshing_.faces[use.face].isGrid())
            continue;
        const gpu::Run run = gpu::outerRun(meshing_.faces[use.face].grid, use.side);
        const auto first = meshing_.table.ticks.begin() + run.ticks;
        std::vector<Tick> ticks(first, first + run.segments + 1);
        if (use.isAgainstSide())
            ticks = mirrored(std::move(ticks));
        return {ticks.begin(), ticks.end()};
    }
    ErrorBudget budget = budgets_[std::ranges::min(edge.uses, {}, [&](const Use& use) {
                                      return budgets_[use.face].distance;
                                  }).face];
    if (const auto& grid = task_.options.segments)
        return sampleEdgeEvenly(edge.path, static_cast<std::uint32_t>(std::max(grid->u, grid->v)),
                                budget.resolution);
    if (ignoresAngle(edge))
        budget.angle = 0;
    budget.distance *= edgeShare;
    budget.longestEdge *= edgeShare;
    return sampleEdge(edge.path, budget);
}

void SampledEdges::set(std::uint32_t edge, const std::vector<EdgeTick>& places) {
    PQTESS_ASSERT(places.size() >= 2 && std::ranges::is_sorted(places));
    samples_[edge] = samplesAt(complex_, edge, places);
    samples_[edge].ignoresAngle = ignoresAngle(complex_.edges[edge]);
}

void SampledEdges::sample(const std::function<bool(size_t)>& isWaiting) {
    parallelFor(samples_.size(), [&](size_t k) {
        const Edge& edge = complex_.edges[k];
        if (samples_[k].chords() > 0 || std::ranges::none_of(edge.uses, isWaiting, &Use::face))
            return;
        task_.progress.poll();
        set(static_cast<std::uint32_t>(k), placesOn(edge));
    });
    partTwinChords();
}

/// Two edges between the same corners must not both be one chord, or what lies between them would
/// vanish.
void SampledEdges::partTwinChords() {
    std::vector<std::pair<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t>> chords;
    for (std::uint32_t k = 0; k < samples_.size(); ++k)
        if (samples_[k].chords() == 1)
            chords.emplace_back(
                std::minmax(complex_.edges[k].corners[0], complex_.edges[k].corners[1]), k);
    std::ranges::sort(chords);
    for (size_t k = 0; k < chords.size(); ++k) {
        const auto& [corners, edge] = chords[k];
        const bool twin = (k > 0 && chords[k - 1].first == corners) ||
                          (k + 1 < chords.size() && chords[k + 1].first == corners);
        const std::vector<EdgeSamples::Station>& stations = samples_[edge].stations;
        if (twin && !isBesideGrid(edge) &&
            distanceToSegment(stations[1].point, stations[0].point, stations[2].point) >
                budgets_[complex_.edges[edge].uses[0].face].resolution)
            set(edge, {0, stations[1].place, stations[2].place});
    }
}

/// Of splits that nearly coincide, as when two faces ask for the same, one is enough.
void SampledEdges::split(std::span<const EdgeSplit> splits) {
    constexpr EdgeTick nearShare = 8; // Of the segment that they lie in.
    std::vector<EdgeTick> places = samples_[splits[0].edge].places(), added;
    for (const EdgeSplit& split : splits) {
        const auto after = std::ranges::upper_bound(places, split.place);
        if (added.empty() || added.back() < after[-1] ||
            split.place - added.back() >
                (*after - after[-1]) / std::max<EdgeTick>(nearShare, 2 * splits.size()))
            added.push_back(split.place);
    }
    places.insert(places.end(), added.begin(), added.end());
    std::ranges::inplace_merge(places, places.end() - std::ssize(added));
    set(splits[0].edge, places);
}

bool SampledEdges::isOutOfDate(std::uint32_t edge) const {
    const size_t has = samples_[edge].chords() + 1, wants = placesOn(complex_.edges[edge]).size();
    return has < wants || 2 * has > 3 * wants;
}

} // namespace pqtess
