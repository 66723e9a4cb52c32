#pragma once

#include "meshing/ptex/cage_mesher.hpp"
#include "plan/plan.hpp"

namespace pqtess {

/// Gives the plan a triangle list for each ptex face, with the nets and seams that those need. Each
/// face's mesh is let go once the plan has it.
void addCageLists(const CageSurface& surface, CageMesh& mesh, bool turned, Plan& plan);

} // namespace pqtess
