#pragma once

// The bicubic between four given sides that follows a surface.

#include "realtime/cells/cell_sides.hpp"

namespace pqtess {

struct CellOutline {
    /// Counter-clockwise about du x dv: side k runs from corner k to the next. In a cell of three
    /// sides, side 0 is a single point.
    std::array<CubicSamples, 4> sides;
    std::array<Vec2, 4> uvs; ///< Of the corners on the chart, all in one turn.
};

struct CellFit {
    std::array<Vec3, 16> points; ///< The control net, v fastest.
    Vec3 normal{0};              ///< Of the surface in its middle.
    double miss = 0;             ///< The farthest that it was found to be from the surface.
    /// The least sine between its tangents, which is negative where it faces against the surface.
    /// It is 1 less if most of the cell does, so that a sliver on its back ranks below any fold.
    double facing = 1;

    bool folds() const { return facing < 0; }
};

/// `precision` is that of the points that are found on the chart.
CellFit fitCell(const Chart& chart, const CellOutline& outline, double precision);

/// In a thin, curved cell, a long triangle would reach past the far side and face backwards. These
/// are the fewest segments along u and v with which none does; or 0, if no number up to 8 is safe.
std::array<std::uint8_t, 2> safeSegmentsOf(const std::array<Vec3, 16>& points, bool isFlat);

/// About the triangles that a frame gives it at this tolerance.
double trianglesOf(const CellFit& fit, const CellOutline& outline,
                   const std::array<std::uint8_t, 2>& safe, double tolerance);

} // namespace pqtess
