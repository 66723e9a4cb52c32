#pragma once

#include "meshing/strategy.hpp"
#include "meshing/triangulated/face_mesher.hpp"

namespace pqtess {

/// Throws before a face is filled if it would pass a limit of triangles, with a tolerance that
/// would not.
void refuseRunaway(const MeshingTask& task, const ErrorBudget& budget,
                   const FaceMesher::Forecast& forecast);

} // namespace pqtess
