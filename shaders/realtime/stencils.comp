#version 450
// Each control point as a weighted sum of the vertices of a cage. The weights add up to 1, so the
// sum is taken around the first vertex, and rounds with the size of a face and not of the model.

#extension GL_EXT_control_flow_attributes : require

#include "../include/deforming.h"

layout(local_size_x = groupSize) in;
layout(push_constant) uniform Constants { DeformConstants given; };

struct Term {
    uint vertex;
    float weight;
};

layout(binding = 2) readonly buffer Starts { uint starts[]; };
layout(binding = 2) readonly buffer Terms { Term terms[]; };
layout(binding = 1) readonly buffer Cage { vec4 cage[]; };
layout(binding = 3) writeonly buffer Points { vec4 points[]; };

void main() {
    const uint point = (gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x) * groupSize + gl_LocalInvocationID.x;
    if (point >= given.count)
        return;
    const uint first = given.first + starts[point], end = given.first + starts[point + 1u];
    const vec3 around = cage[given.pointOffset + terms[first].vertex].xyz;
    vec3 sum = vec3(0.0);
    for (uint k = first + 1u; k < end; ++k)
        sum += terms[k].weight * (cage[given.pointOffset + terms[k].vertex].xyz - around);
    points[point] = vec4(around + sum, 1.0);
}
