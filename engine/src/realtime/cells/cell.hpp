#pragma once

// A cell is a bicubic that stands in for a small piece of a face.

#include "realtime/cells/cell_sides.hpp"

namespace pqtess {

struct Cell {
    /// v fastest. If its first two corners are equal, the side v = 0 is a point.
    std::array<Vec3, 16> points;
    std::array<EdgePiece, 4> pieces{}; ///< From each corner to the next.
    Vec3 normal{0};                    ///< Of the surface in its middle; or zero.
    bool isFlat = false;
    std::array<std::uint8_t, 2> safeSegments{1, 1};

    /// Counter-clockwise from u = v = 0. Cells that meet there have the very same bits.
    const Vec3& cornerAt(size_t k) const { return points[std::array<size_t, 4>{0, 12, 15, 3}[k]]; }
};

/// How closely the cells of a face are to follow it.
struct CellTolerance {
    double fit;
    double gap; ///< Of the face.

    /// Its sides may lie off the surface by the gap, and a cubic through them overshoots.
    double ofInside() const { return fit + 1.5 * gap; }
    /// That of a frame that shows the body whole. Cells are chosen to be cheap there.
    double usual() const { return 40 * fit; }
    /// Of the points that are found on the chart.
    double precision() const { return fit / 8; }
    /// A smaller cell that misses lies on a fault of the model, and splitting would multiply it.
    double shortestSplit() const { return 50 * fit; }
};

} // namespace pqtess
