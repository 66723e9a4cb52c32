#pragma once

#include "plan/irregular.hpp"

namespace pqtess {

struct Orientation {
    /// For each patch, then each face: whether its triangles are to face against du x dv.
    std::vector<bool> turned;
    EdgeCounts edges; ///< With those turns.
};

/// Solids and loose bodies are always oriented, and the rest under MeshOptions::orient. `meshes`
/// may be empty.
Orientation orient(const Model& model, const JoinedModel& joined, std::span<const FaceMesh> meshes,
                   const MeshOptions& options);

} // namespace pqtess
