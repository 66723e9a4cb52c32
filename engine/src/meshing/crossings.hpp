#pragma once

#include "meshing/face_mesh.hpp"

namespace pqtess {

/// For each of these faces, its triangles that cross another of any of them. Triangles that only
/// touch, or pass through each other by less than `depth`, do not count.
std::vector<size_t> countCrossings(std::span<const TriangleMesh* const> faces, double depth);

} // namespace pqtess
