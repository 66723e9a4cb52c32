#pragma once

// Grid lines that a face's mesh can start from. On a strip or tube that is thinner than its chords
// sag, only vertices that stand abreast make triangles that face the right way. A grid has that.

#include "certify/error_budget.hpp"
#include "meshing/core/core.hpp"

#include <pqtess/options.hpp>

namespace pqtess {

GridLines evenLines(const Segments& segments);
/// Even within each span, and close enough for the curves along them to meet the budget.
GridLines linesFor(const Chart& chart, const ErrorBudget& budget);

} // namespace pqtess
