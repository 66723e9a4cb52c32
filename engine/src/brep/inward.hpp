#pragma once

#include "brep/complex.hpp"

namespace pqtess {

/// The unit vector that leads from a place on an edge into the one trimmed face that uses it, along
/// the surface. Zero where that cannot be told without meshing: on a face that winds round a tube.
Vec3 inwardFrom(const Complex& complex, const Edge& edge, double at);

} // namespace pqtess
