// Loops in a surface's parameters, as paths whose x is u and whose y is v.
#pragma once

#include "geometry/chart.hpp"

namespace pqtess {

using TrimLoop = std::vector<Path>;

void reverse(TrimLoop& loop);
/// Counter-clockwise around a box of parameters.
TrimLoop boxLoop(const Vec2& low, const Vec2& high);
/// The loop of a Face with these trims.
Loop loopOf(const TrimLoop& trims);
/// Those of a face that has no edges; else nothing.
std::optional<std::vector<TrimLoop>> ownTrimsOf(const Face& face);

/// Where a loop lies among the others of its face.
struct LoopNesting {
    std::optional<size_t> holeOf; ///< The outer loop around it, unless it is one itself.
    bool backwards;               ///< Whether the face is on its right.
};
std::vector<LoopNesting> nestingOf(std::span<const TrimLoop> loops);

/// Closed loops within the surface's own parameters, for edges in space that have the face on their
/// left as du x dv sees it. The edges may come in any order, and without seams or poles.
std::vector<TrimLoop> trimsOf(const Chart& chart, std::span<const Path> edges);

} // namespace pqtess
