#pragma once

// Meshes the faces, and the patches that have no grid, on edges that are sampled once for all.

#include "plan/grids.hpp"
#include "sampling/irregular/face_mesh.hpp"

namespace pqtess {

/// One for each patch, then for each face; empty for a grid, and where there is a fault. A face
/// that fails gets its fault set in the complex. A grid whose seam has too few samples for its
/// neighbour is given up, which `grids` is told.
std::vector<FaceMesh> meshIrregular(JoinedModel& joined, GridOutcome& grids,
                                    std::span<const Goal> goals, const MeshOptions& options,
                                    double diagonal, Progress& progress);

} // namespace pqtess
