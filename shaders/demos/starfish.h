// What the starfish demo's host and shaders share.
#ifndef STARFISH_H
#define STARFISH_H

#ifdef __cplusplus
#include <glm/glm.hpp>

namespace starfish {
using glm::mat4, glm::uvec2, glm::vec3;
using uint = unsigned; // NOLINT(readability-identifier-naming): it is GLSL's.
#endif

struct SkinnedVertex {
    vec3 rest;
    float share; ///< Of the second bone.
    uvec2 bones;
    uvec2 padding;
};

struct DisplacedVertex {
    vec3 position;
    float u;
    vec3 normal;
    float v;
};

const float wartHeight = 0.06F;
const uint ownerSlots = 1U << 20U; ///< Of the hash table. The budget has fewer vertices.

#ifdef __cplusplus
} // namespace starfish
#endif

#endif
