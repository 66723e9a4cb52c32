#pragma once

// The reference evaluator: the recurrence on points, with each step differentiated.

#include "geometry/normal.hpp"
#include "geometry/recurrence.hpp"

namespace pqtess {

/// What is left of a net once v is fixed: the control points of the curve along u.
std::vector<Jet> reduceAlongV(const Net& net, const Recurrence& alongV, double v);
/// The point of that curve at u.
Jet reduceAlongU(std::span<const Jet> points, const Recurrence& alongU, double u);

/// The paper's scheme: both directions at once, then the one that has levels left.
/// Appends the points of every level to `levels` if it is given.
Jet reduceBothWays(const Net& net, const Recurrence& alongU, const Recurrence& alongV, double u,
                   double v, std::vector<Polygon>* levels = nullptr);

} // namespace pqtess
