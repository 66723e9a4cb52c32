#pragma once

#include "meshing/outline/domain.hpp"

namespace pqtess {

/// Finds the triangles that are the face, the side of each segment that it is on, and the slivers.
/// `edges` has the half-edge of each segment, or `none`. Throws if the loops enclose nothing.
void markInside(const FaceTask& task, std::span<const Triangulation::Index> edges, Outline& outline,
                Domain& domain);

} // namespace pqtess
