#pragma once

#include "meshing/ptex/cage_mesher.hpp"
#include "plan/plan.hpp"

namespace pqtess {

/// Gives seams to the vertices on the sides of the ptex faces. The lists must still name the
/// surface's patches as their nets.
void joinRings(const CageSurface& surface, const CageMesh& mesh, Plan& plan);

} // namespace pqtess
