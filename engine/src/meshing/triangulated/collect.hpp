#pragma once

#include "meshing/triangulated/front.hpp"

namespace pqtess {

/// The triangles inside a finished domain, and its slivers.
FaceMesh faceMeshOf(const FaceTask& task, const Creases& creases, const Outline& outline,
                    const Domain& domain, const Front& front, std::shared_ptr<const Core> core);

/// These triangles between the vertices of an outline that has no pole and no crease, if all of
/// them pass as they are.
std::optional<FaceMesh> faceMeshIfPassing(const FaceTask& task, const Outline& outline,
                                          std::vector<Triangle> triangles, Inspector& inspector);

} // namespace pqtess
