#pragma once

#include "meshing/strategy.hpp"

namespace pqtess {

/// For each free curve, parameters whose polyline meets its budget, with each segment about as long
/// as can be proven. The task's budgets go on past those of its faces. Empty for even grids.
std::vector<std::vector<Tick>> sampleCurves(const MeshingTask& task);

} // namespace pqtess
