#pragma once

// Cylinders, cones, spheres and tori, recognised from the control points of a chart.

#include "geometry/chart.hpp"

namespace pqtess {

/// A line or a circle, revolved about an axis that it shares a plane with. Places in that plane are
/// (distance from the axis, height along it).
struct RoundSurface {
    Vec3 origin;
    Vec3 axis;      ///< Unit.
    Vec2 centre;    ///< Of the circle, or a point of the line. On a sphere its x is exactly 0.
    double radius;  ///< Of the circle; 0 for a line.
    Vec2 normal;    ///< Of the line; unit.
    Vec2 turnRates; ///< The most radians for a unit of u about the axis, and of v about the centre.
    double deviation; ///< A bound on the distance of the chart from this surface.

    bool isTorus() const { return radius > 0 && centre.x != 0; }
    double distanceTo(const Vec3& point) const;
};

/// Only for the form that the readers make: arcs about the axis along u, with equal weights at
/// their ends, and along v one line or such arcs.
std::optional<RoundSurface> roundSurfaceOf(const Chart& chart);

} // namespace pqtess
