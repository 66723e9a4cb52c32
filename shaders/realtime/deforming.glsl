// What the two passes that seal the nets have in common.

#define WRITES_SCENE
#include "scene.glsl"

#include "../include/deforming.h"

layout(push_constant) uniform Constants { DeformConstants deform; };
layout(binding = 1) readonly buffer Points { vec4 points[]; };
layout(binding = 2) readonly buffer Moulds { Mould moulds[]; };
layout(binding = 2) readonly buffer Rims { Rim rims[]; };
layout(binding = 2) readonly buffer RimSides { RimSide rimSides[]; };
layout(binding = 2) readonly buffer Corners { uint cornerWords[]; };
layout(binding = 2) readonly buffer Matrices { float matrices[]; };
layout(binding = 3) buffer Curves { vec4 curves[]; };

vec4 givenPoint(uint index) {
    return points[deform.pointOffset + index];
}

vec3 project(vec4 point) {
    return point.xyz / point.w;
}

vec4 relativeTo(vec4 point, vec3 origin) {
    return vec4(point.xyz - origin * point.w, point.w);
}
