#pragma once

#include "certify/derivative_bounds.hpp"
#include "certify/error_budget.hpp"
#include "meshing/grid/layout.hpp"

namespace pqtess {

/// Whether every triangle of a patch's layout, which starts at vertex 0, is well formed; and, if
/// bounds on the derivatives of the whole patch are given, passes the certificate. Fans are not
/// certified.
bool layoutPasses(const gpu::Layout& layout, const std::vector<Tick>& ticks,
                  const SurfacePatch& patch, const ErrorBudget& budget,
                  const DerivativeBounds* bounds);

} // namespace pqtess
