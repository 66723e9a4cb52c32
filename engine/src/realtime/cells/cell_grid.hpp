#pragma once

#include "realtime/cells/cell.hpp"
#include "realtime/cells/face_border.hpp"

namespace pqtess {

/// Fills a border with rows and columns of cells, whose corners are still to be numbered. Returns
/// none if that takes over `mostCells`, or leaves one folded.
std::vector<Cell> gridOfCells(const Complex& complex, const Chart& chart, const FaceBorder& border,
                              const CellTolerance& tolerance, size_t mostCells);

} // namespace pqtess
