#pragma once

#include "brep/sampler.hpp"
#include "certify/error_budget.hpp"
#include "geometry/path.hpp"

namespace pqtess {

/// In resolutions: nearer samples could round to one point.
inline constexpr double leastSpacing = 4;

/// A place on a Path, in ticks from its start: each span has wholeTicks of them.
using EdgeTick = std::uint64_t;

inline double pathParameterOf(EdgeTick place) {
    return static_cast<double>(place) / gpu::wholeTicks;
}

inline EdgeTick placeOf(double parameter) {
    return static_cast<EdgeTick>(std::llround(parameter * gpu::wholeTicks));
}

/// Few and even chords that are proven to keep to the budget, and turn by about a right angle at
/// most. Bends of less than its resolution do not count as turning.
std::vector<EdgeTick> sampleEdge(const Path& path, const ErrorBudget& budget);

/// A quick and rough estimate of the number of those chords, for a path of one span.
double chordsExpected(const Path& path, const ErrorBudget& budget);

/// This many chords, even in the parameter; more to keep a closed path open, and fewer where
/// samples would be nearer than leastSpacing.
std::vector<EdgeTick> sampleEdgeEvenly(const Path& path, std::uint32_t segments, double resolution);

} // namespace pqtess
