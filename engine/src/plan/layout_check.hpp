#pragma once

#include "certify/derivative_bounds.hpp"
#include "certify/goal.hpp"
#include "plan/plan.hpp"

namespace pqtess {

/// Whether every triangle of a patch's layout, which starts at vertex 0, is shapely; and, if bounds
/// on the derivatives of the whole patch are given, passes the certificate. Fans are not certified.
bool layoutPasses(const gpu::Layout& layout, const std::vector<Tick>& ticks,
                  const SurfacePatch& patch, const Goal& goal, const DerivativeBounds* bounds);

} // namespace pqtess
