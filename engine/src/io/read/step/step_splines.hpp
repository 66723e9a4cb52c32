#pragma once

// The B-spline curves and surfaces of STEP.

#include "io/read/step/step_geometry.hpp"

namespace pqtess::step {

SplineCurve splineCurveOf(const Entity& entity);
SplineSurface splineSurfaceOf(const Entity& entity);

} // namespace pqtess::step
