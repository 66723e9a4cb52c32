#pragma once

// Cylinders, cones, spheres and tori, recognised from the control points of a chart.

#include "geometry/chart.hpp"

namespace pqtess {

/// One span of a chart's axis, as an arc of the unit circle.
struct RoundSpan {
    Vec2 middle;
    double reach; ///< The tangent of a quarter of its angle; negative if it runs clockwise.

    double angle() const { return 4 * std::atan(std::abs(reach)); }
};

/// A line or a circle, revolved about an axis that it shares a plane with. Places in that plane are
/// (distance from the axis, height along it).
struct RoundSurface {
    Vec3 origin;
    Vec3 axis;      ///< Unit.
    Vec2 centre;    ///< Of the circle, or a point of the line. On a sphere its x is exactly 0.
    double radius;  ///< Of the circle; 0 for a line.
    Vec2 normal;    ///< Of the line; unit.
    Vec2 turnRates; ///< The most radians for a unit of u about the axis, and of v about the centre.
    double deviation;              ///< A bound on the distance of the chart from this surface.
    Vec3 outward, sideways;        ///< Unit. Angles about the axis are measured from the first.
    std::vector<RoundSpan> around; ///< Along u, in those two.
    std::vector<RoundSpan> tube;   ///< Along v, about the centre of the circle;
    Vec2 line;                     ///< or the step from v = 0 to v = 1.

    bool isTorus() const { return radius > 0 && centre.x != 0; }
    double distanceTo(const Vec3& point) const;
    /// On the chart that this was found from. Nothing if the point is on the axis, or its foot is
    /// not on that part of the surface.
    std::optional<Foot> footOf(const Vec3& point, const Chart& chart) const;
    /// The angle about the axis from u = 0 to this, and back. Both go on past a closed end.
    double turnAt(double u, const Chart& chart) const;
    double parameterOfTurn(double turn, const Chart& chart) const;
};

/// Only for the form that the readers make: arcs about the axis along u, with equal weights at
/// their ends, and along v one line or such arcs.
std::optional<RoundSurface> roundSurfaceOf(const Chart& chart);

} // namespace pqtess
