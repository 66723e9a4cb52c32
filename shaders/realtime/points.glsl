// What the two passes that seal the nets have in common.

#include "buffers.glsl"

layout(push_constant) uniform Constants { SealConstants seal; };
layout(binding = 1) readonly buffer Points { vec4 points[]; };
layout(binding = 2) readonly buffer Matrices { float matrices[]; };

vec4 givenPoint(uint index) {
    return points[seal.pointOffset + index];
}

vec3 project(vec4 point) {
    return point.xyz / point.w;
}

vec4 relativeTo(vec4 point, vec3 origin) {
    return vec4(point.xyz - origin * point.w, point.w);
}
