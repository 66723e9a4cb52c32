#pragma once

#include "plan/numbering.hpp"

namespace pqtess {

/// Puts the triangulations into the plan, and appends to its surface the spans of faces and edges
/// that their vertices are evaluated on.
void addTriangleLists(const MeshedModel& meshed, Plan& plan);

} // namespace pqtess
