#pragma once

#include "topology/sealing.hpp"

namespace pqtess {

/// Gives the seams that meet at a corner one end point, and each patch the fewest segments with
/// which no two edges of the mesh coincide.
void joinCorners(Surface& surface, const Topology& topology);

} // namespace pqtess
