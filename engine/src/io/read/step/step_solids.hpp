#pragma once

// The solids of STEP that are not given by their boundary. Each adds its faces to the builder's
// latest body, as copies of `face`.

#include "io/read/step/step_geometry.hpp"

namespace pqtess::step {

void addPrimitive(BrepBuilder& builder, const Face& face, const Entity& primitive,
                  const Units& units);

/// A triangulated face or surface set. Each triangle becomes a plane face.
void addTriangles(BrepBuilder& builder, const Face& face, const Entity& mesh);

} // namespace pqtess::step
