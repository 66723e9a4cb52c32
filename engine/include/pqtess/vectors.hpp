#pragma once

#include <glm/mat4x4.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>

namespace pqtess {

// Explicitly packed, so that a program's own GLM settings cannot change the layout.
using Vec3 = glm::vec<3, double, glm::packed_highp>;
using Vec4 = glm::vec<4, double, glm::packed_highp>; ///< Homogeneous: (wx, wy, wz, w).
using Vec2f = glm::vec<2, float, glm::packed_highp>;
using Vec3f = glm::vec<3, float, glm::packed_highp>;
using Mat4 = glm::mat<4, 4, double, glm::packed_highp>;

} // namespace pqtess
