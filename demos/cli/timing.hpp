#pragma once

// Timing what Tessellator::measure() does not, and checking its output.

#include <pqtess/pqtess.hpp>

#include <functional>

namespace pqtess::cli {

inline constexpr int timedRuns = 5;

struct Timing {
    std::uint64_t vertices;
    double seconds;
    bool correct;

    double millionsPerSecond() const { return static_cast<double>(vertices) / seconds / 1e6; }
};

double secondsOf(const std::function<void()>& work);

/// Of the runs after one that warms up.
double medianSeconds(const std::function<void()>& work);

/// Whether a sample of the vertices is where even grids on these patches have theirs.
bool isEvenGridOn(std::span<const Patch> patches, std::span<const Vertex> vertices,
                  Segments segments);

} // namespace pqtess::cli
