#pragma once

// Nets as the float32 back ends hold them: around an origin of their own, so that rounding is
// relative to the size of the patch and not to its distance from anything.

#include "brep/patch.hpp"

namespace pqtess {

using Vec4f = glm::vec<4, float, glm::packed_highp>;

/// Writes the header and the points that shaders/include/dispatch.h describes.
void packNet(const SurfacePatch& patch, const Vec3& meshOrigin, Vec4f* out);
void packNet(const SurfaceCurve& curve, const Vec3& meshOrigin, Vec4f* out);

} // namespace pqtess
