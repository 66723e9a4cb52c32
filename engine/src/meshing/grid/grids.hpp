#pragma once

// The ways in which meshByGrids() lays grids out.

#include "meshing/grid/chords.hpp"
#include "meshing/strategy.hpp"

namespace pqtess {

/// Along u and along v; zeros for a face that is to have no grid.
using GridCounts = std::array<std::uint32_t, 2>;

/// Even grids with at least these segments. Each seam gets the most of any of its sides. Without
/// guards, the vertices of a grid keep the order that `--segments` promises.
void layOutEvenly(const Complex& complex, std::span<const GridCounts> counts,
                  std::span<const ChordGuard> guards, Meshing& meshing);

/// Proven even grids for a model of very many faces with few triangles each. For any other it
/// returns false, and leaves `meshing` as it was.
bool layOutCoarsely(const MeshingTask& task, Meshing& meshing);

/// Uneven grids, in which every triangle is certified.
void layOutAdaptively(const MeshingTask& task, Meshing& meshing);

} // namespace pqtess
