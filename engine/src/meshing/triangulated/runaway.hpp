#pragma once

#include "meshing/strategy.hpp"
#include "meshing/triangulated/face_mesher.hpp"

namespace pqtess {

/// Throws before a face is filled if it would pass its limit of triangles, with a tolerance that
/// would not.
void refuseRunaway(const MeshingTask& task, size_t index, const ErrorBudget& budget,
                   const FaceMesher& mesher);

} // namespace pqtess
