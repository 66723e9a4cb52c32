#version 450
// The control points of the sea, one an invocation, for RealtimeTessellator::setPoints().

#include "regatta.glsl"

layout(local_size_x = 64) in;
layout(binding = 0) writeonly buffer Points { vec4 points[]; };

vec3 splinePoint(ivec2 index) {
    const vec2 x = seaGrowth * (vec2(index) - 0.5 * float(seaPatches));
    return seaPoint(seaScale * sinh(x), seaScale * seaGrowth * cosh(max(abs(x.x), abs(x.y))), regatta.seconds);
}

// The shares of three B-spline points in the Bezier points that lie 0, 1 and 2 thirds past a knot.
const mat3 shares = mat3(1.0, 4.0, 1.0, 0.0, 4.0, 2.0, 0.0, 2.0, 4.0) / 6.0;

void main() {
    const uint index = gl_GlobalInvocationID.x, net = index / 16u;
    const ivec2 thirds = ivec2(3u * uvec2(net / seaPatches, net % seaPatches) + uvec2(index / 4u % 4u, index % 4u));
    vec3 point = vec3(0.0);
    for (int i = 0; i < 3; ++i)
        for (int j = 0; j < 3; ++j)
            point += shares[thirds.x % 3][i] * shares[thirds.y % 3][j] * splinePoint(thirds / 3 + ivec2(i, j) - 1);
    points[index] = vec4(point, 1.0);
}
