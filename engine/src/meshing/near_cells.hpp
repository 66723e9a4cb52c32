#pragma once

#include "meshing/grid/excerpt.hpp"

namespace pqtess {

/// For each of a solid's faces, the cells of its grid that may cross any triangle of that solid;
/// none for a face without a grid. `turned` says which faces look against the others. Returns
/// nothing if there are more cells than can be searched.
std::optional<std::vector<std::vector<CellRange>>> cellsNearOthers(const MeshingTask& task,
                                                                   const Meshing& meshing,
                                                                   std::span<const size_t> faces,
                                                                   const std::vector<bool>& turned);

} // namespace pqtess
