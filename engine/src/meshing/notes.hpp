#pragma once

// What a user must be told of a plan.

#include "meshing/orientation.hpp"

namespace pqtess {

/// Throws for the first face that has failed, unless the options say to keep going. Faults of the
/// complex are known before there are meshes.
void refuseFaults(const Complex& complex, std::span<const FaceMesh> meshes,
                  const MeshOptions& options);

void describeMesh(const Complex& complex, std::span<const FaceMesh> meshes, const EdgeCounts& edges,
                  const MeshOptions& options);

} // namespace pqtess
