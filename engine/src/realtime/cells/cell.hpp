#pragma once

// A cell is a bicubic that stands in for a small piece of a face.

#include "realtime/cells/cell_sides.hpp"

namespace pqtess {

struct Cell {
    std::array<Vec3, 16> points; ///< v fastest.
    /// Counter-clockwise from u = v = 0, and numbered within the body. If the first two are equal,
    /// the side v = 0 is a point.
    std::array<std::uint32_t, 4> corners{};
    std::array<EdgePiece, 4> pieces{}; ///< From each corner to the next.
    std::uint32_t face = 0;            ///< Of the complex.
    Vec3 normal{0};                    ///< Of the surface in its middle; or zero.
    bool isFlat = false;
    bool isPoor = false; ///< Whether it folds, or misses its surface.

    /// Where each of `corners` is among the points.
    static constexpr std::array<size_t, 4> cornerPoints{0, 12, 15, 3};
    const Vec3& cornerAt(size_t k) const { return points[cornerPoints[k]]; }
};

/// How closely the cells of a face are to follow it.
struct CellTolerance {
    double fit;
    double gap; ///< Of the face.

    /// Its sides may lie off the surface by the gap, and a cubic through them overshoots.
    double ofInside() const { return fit + 1.5 * gap; }
    /// Of the points that are found on the chart.
    double precision() const { return fit / 8; }
    /// A smaller cell that misses lies on a fault of the model, and splitting would multiply it.
    double shortestSplit() const { return 200 * fit; }
};

} // namespace pqtess
