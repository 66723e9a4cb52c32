#pragma once

// Where the points of a face's triangulation lie, on its chart and in space.

#include "meshing/face_mesh.hpp"

namespace pqtess {

Vec2 chartPlaceOf(const Chart& chart, const FacePoint& point);
/// Of point k, with the very bits that the other faces there have.
Vec3 sharedPositionOf(const Complex& complex, const TriangleMesh& mesh, size_t k);

} // namespace pqtess
