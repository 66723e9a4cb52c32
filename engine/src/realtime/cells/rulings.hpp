#pragma once

#include "realtime/cells/coarse_mesh.hpp"

namespace pqtess {

/// If the surface is straight along one axis, to within `straight`, gives each triangle a side that
/// runs that way.
void followRulings(CoarseMesh& mesh, double straight);

} // namespace pqtess
