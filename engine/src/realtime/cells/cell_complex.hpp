#pragma once

#include "realtime/cells/cell.hpp"
#include "realtime/cells/chords.hpp"

namespace pqtess {

struct FaceCells {
    std::uint32_t face; ///< Of the complex. A patch stays as it is, and has no cells.
    std::vector<Cell> cells{};
    bool isTurned = false; ///< Whether its front is against their du x dv.
    bool isGrid = false;
};

/// The complex of these patches and cells, with its fronts along du x dv. Corners on one edge that
/// are within `reach` of each other become one.
Complex complexOfCells(const Complex& complex, std::span<const FaceCells> faces, double reach);

} // namespace pqtess
