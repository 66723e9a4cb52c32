#pragma once

#include "meshing/triangulated/front.hpp"

namespace pqtess {

/// The triangles inside a finished domain, with its ears put back.
FaceMesh faceMeshOf(const FaceTask& task, const Creases& creases, const Outline& outline,
                    const Domain& domain, const Front& front);

} // namespace pqtess
