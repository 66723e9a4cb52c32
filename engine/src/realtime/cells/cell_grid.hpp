#pragma once

#include "realtime/cells/cell.hpp"
#include "realtime/cells/face_border.hpp"

namespace pqtess {

/// Fills a border with rows and columns of cells. Returns none if that takes over `mostCells`, or
/// leaves one that folds or misses.
std::vector<Cell> gridOfCells(const Chart& chart, const FaceBorder& border,
                              const CellTolerance& tolerance, size_t mostCells);

} // namespace pqtess
