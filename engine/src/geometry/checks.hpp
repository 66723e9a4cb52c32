#pragma once

// Checks of the arguments that public functions share. Each throws an Error that names the cause.

#include <pqtess/model.hpp>

namespace pqtess {

/// The points of a spline: finite, and with positive weights.
void checkSplinePoints(std::span<const Vec4> points);
void checkShape(Shape shape);
void checkDegree(long long degree, int lowest = 1);
void checkParameter(const char* name, double value);

} // namespace pqtess
