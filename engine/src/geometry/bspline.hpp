#pragma once

#include "geometry/net.hpp"

#include <cmath>

namespace pqtess {

/// One direction of a B-spline. The knots need not be clamped.
struct SplineAxis {
    size_t degree = 0;
    std::vector<double> knots;
    /// The part that is wanted. Infinite ends mean all that the knots define.
    double from = -HUGE_VAL;
    double to = HUGE_VAL;

    /// The number of control points in this direction. Throws if the knots make no spline.
    size_t pointCount() const;
};

/// Appends the Bezier pieces of a NURBS curve to the model.
void appendSpline(Model& model, const SplineAxis& axis, const Polygon& points,
                  const std::string& name);
/// The same for a surface, whose points run fastest along v.
void appendSpline(Model& model, const SplineAxis& u, const SplineAxis& v, const Polygon& points,
                  const std::string& name);

} // namespace pqtess
