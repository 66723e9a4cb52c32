#pragma once

#include "meshing/strategy.hpp"
#include "meshing/triangulated/seed_grid.hpp"

namespace pqtess {

/// The cells between some lines of a chart that lie well inside a face. None is an outermost cell
/// or crosses a knot, and no two touch at a corner alone.
struct TileChoice {
    GridLines lines;
    std::vector<char> chosen; ///< Row after row.
    bool onLeft = true;       ///< Whether the face is on the left of its loops.

    size_t cellAt(size_t i, size_t j) const { return j * (lines[0].size() - 1) + i; }
    bool has(size_t i, size_t j) const { return chosen[cellAt(i, j)] != 0; }
};

/// Nothing if tiles would not repay on this face.
std::optional<TileChoice> chooseTiles(const MeshingTask& task, size_t index,
                                      const ErrorBudget& budget);

} // namespace pqtess
