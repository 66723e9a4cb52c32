#pragma once

// Which sides of a body's cells meet. A side is numbered 4 * cell + its number in the net.

#include "realtime/cells/cell.hpp"
#include "realtime/stretches.hpp"

namespace pqtess {

struct CellJoins {
    std::vector<std::vector<std::uint32_t>> seams; ///< The sides that meet wholly.
    std::vector<Stretch> stretches;                ///< Sorted.
    std::vector<std::uint32_t> onEdges; ///< Sides that cover the model's edges, once each.
};

/// `hasGrid` tells the faces whose cells end where they like along their edges. Corners on those
/// that are within `reach` of each other become one. Cells that cannot be joined are marked as
/// poor.
CellJoins joinCells(const Complex& complex, const std::vector<char>& hasGrid, double reach,
                    std::span<Cell> cells);

} // namespace pqtess
