#include "meshing/grid/layout.hpp"

#include "meshing/grid/density.hpp"
#include "support/fail.hpp"
#include "support/limits.hpp"

namespace pqtess {

gpu::Samples TickTable::add(std::span<const Tick> samples) {
    if (ticks.size() + samples.size() > maxVertices)
        fail(ErrorKind::Limit, "the mesh would have more vertices than the limit of {}",
             maxVertices);
    const auto first = static_cast<std::uint32_t>(ticks.size());
    ticks.insert(ticks.end(), samples.begin(), samples.end());
    evenRuns.clear();
    return {first, static_cast<std::uint32_t>(samples.size() - 1)};
}

gpu::Samples TickTable::addEven(std::uint32_t segments) {
    if (const auto known = std::ranges::find(evenRuns, segments, &gpu::Samples::segments);
        known != evenRuns.end())
        return *known;
    evenRuns.push_back({static_cast<std::uint32_t>(ticks.size()), segments});
    std::ranges::copy(evenTicks(segments), std::back_inserter(ticks));
    return evenRuns.back();
}

std::uint64_t verticesOf(const gpu::Layout& layout) {
    std::uint64_t count = std::uint64_t{gpu::gridColumns(layout)} * gpu::gridRows(layout);
    for (unsigned side = 0; side < 4; ++side)
        count += gpu::sideVertices(layout, side);
    return count;
}

std::uint64_t trianglesOf(const gpu::Layout& layout) {
    std::uint64_t count =
        2 * std::uint64_t{gpu::gridColumns(layout) - 1} * (gpu::gridRows(layout) - 1);
    for (unsigned side = 0; side < 4; ++side)
        count += gpu::sideTriangles(layout, side);
    return count;
}

} // namespace pqtess
