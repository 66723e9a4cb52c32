#pragma once

// A grid is only a few numbers, and its triangles are made by a back end. This makes some of them
// on the host, for the stages that must look at triangles.

#include "meshing/strategy.hpp"

namespace pqtess {

/// The chart of a face's Bezier net.
std::shared_ptr<const Chart> chartOf(const SurfacePatch& patch);

/// The triangles in these cells, which must not overlap, and in the strips along the sides that
/// they reach. It has only positions, triangles and a chart.
TriangleMesh excerptOf(const Complex& complex, const Meshing& meshing, size_t face,
                       std::span<const CellRange> ranges);

} // namespace pqtess
