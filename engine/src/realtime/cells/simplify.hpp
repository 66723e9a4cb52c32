#pragma once

#include "realtime/cells/stand_ins.hpp"

namespace pqtess {

/// Coarser stand-ins for a closed mesh, down to a box. An open one gets none. Those that are
/// over `mostTriangles`, or save little, are left out.
std::vector<StandIn> simplified(const StandIn& mesh, size_t mostTriangles);

} // namespace pqtess
