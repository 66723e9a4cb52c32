#version 450
// Linear blend skinning of the cage's vertices, into the buffer that pqtess reads them from.

#include "starfish.h"

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Skin { SkinnedVertex skin[]; };
layout(binding = 1) readonly buffer Bones { mat4 bones[]; };
layout(binding = 2) writeonly buffer Cage { vec4 cage[]; };
layout(push_constant) uniform Constants { uint vertices; };

void main() {
    const uint k = gl_GlobalInvocationID.x;
    if (k >= vertices)
        return;
    const vec4 rest = vec4(skin[k].rest, 1.0);
    cage[k] = mix(bones[skin[k].bones.x] * rest, bones[skin[k].bones.y] * rest, skin[k].share);
}
