#pragma once

// What a user must be told of a plan.

#include "plan/orientation.hpp"

namespace pqtess {

/// Throws for the first face with a fault, or under keepGoing names each. Returns their indices.
std::vector<size_t> reportFaults(const Model& model, const Complex& complex,
                                 const MeshOptions& options);

void describeMesh(const Model& model, const JoinedModel& joined, const GridOutcome& grids,
                  std::span<const FaceMesh> meshes, const EdgeCounts& edges,
                  const MeshOptions& options);

} // namespace pqtess
