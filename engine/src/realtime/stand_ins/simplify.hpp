#pragma once

#include "realtime/stand_ins/stand_in.hpp"

namespace pqtess {

/// Coarser stand-ins for a mesh, down to a box. Those that are
/// over `mostTriangles`, or save little, are left out.
std::vector<StandIn> simplified(const StandIn& mesh, size_t mostTriangles);

} // namespace pqtess
