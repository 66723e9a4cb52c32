#pragma once

// How far a chart is from being smooth at its knots. It is measured, since files often repeat knots
// where the surface is smooth all the same.

#include "geometry/chart.hpp"

namespace pqtess {

/// Bounds on the jumps of derivatives across a knot. For a knot of u they are those of du, uu and
/// uv.
struct KnotJump {
    double slope = 0, bend = 0, twist = 0;
};

/// The knots of one axis.
struct KnotJumps {
    /// For each net of the chart, where it starts. Empty if the axis is smooth by construction.
    std::vector<KnotJump> beforeNets;
    /// The breaks at which the surface has a corner, from 0 up to but without 1.
    std::vector<double> creases;
};

KnotJumps measureKnots(const Chart& chart, int along);

} // namespace pqtess
