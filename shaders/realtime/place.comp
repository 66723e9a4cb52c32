#version 450
// Places the instances that move, as instancesOf() places the others on the host. Each goes through
// the move of its node, those of the nodes above that, and last its model's transform.

#extension GL_EXT_control_flow_attributes : require

#include "../include/realtime.h"

layout(local_size_x = groupSize) in;
layout(push_constant) uniform Constants { InputConstants given; };

layout(binding = 0) writeonly buffer Instances { Instance instances[]; };
layout(binding = 1) readonly buffer Transforms { vec4 columns[]; };
layout(binding = 2) readonly buffer Placings { Placing placings[]; };
layout(binding = 2) readonly buffer Parents { uint parents[]; };
layout(binding = 3) readonly buffer Moves { vec4 moves[]; };

mat4 movesFrom(uint node) {
    mat4 all = mat4(1.0);
    for (; node != none; node = parents[given.firstParent + node]) {
        const uint first = given.nodeOffset + 4u * node;
        all = mat4(mat4x3(moves[first].xyz, moves[first + 1u].xyz, moves[first + 2u].xyz, moves[first + 3u].xyz)) * all;
    }
    return all;
}

void main() {
    const uint index = (gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x) * groupSize + gl_LocalInvocationID.x;
    if (index >= given.count)
        return;
    const Placing own = placings[given.first + index];
    const uint first = given.offset + 4u * own.transform;
    const mat4x3 outer = mat4x3(columns[first].xyz, columns[first + 1u].xyz, columns[first + 2u].xyz, columns[first + 3u].xyz) * movesFrom(own.node);
    const float[12] r = own.rows;
    const mat4x3 whole = outer * mat4(transpose(mat3x4(r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7], r[8], r[9], r[10], r[11])));

    // Scaled first, so that the determinant neither overflows nor vanishes with the size.
    const mat3 shape = mat3(whole) / (length(whole[0]) + length(whole[1]) + length(whole[2]));
    const float volume = determinant(shape);
    const mat3 cofactors = sign(volume) * mat3(cross(shape[1], shape[2]), cross(shape[2], shape[0]), cross(shape[0], shape[1]));
    const vec3 centre = outer * vec4(own.centre[0], own.centre[1], own.centre[2], 1.0);
    vec3 reach = own.reach[0] < 0.0 ? vec3(-1.0) : mat3(abs(outer[0]), abs(outer[1]), abs(outer[2])) * vec3(own.reach[0], own.reach[1], own.reach[2]);
    // Tested by their bits, since a compiler may assume that numbers are finite.
    const uvec4 exponents = floatBitsToUint(vec4(centre, volume)) & 0x7F800000u;
    if (any(equal(exponents, uvec4(0x7F800000u))) || exponents.w == 0u)
        reach = vec3(0.0, -1.0, 0.0);

    for (uint row = 0u; row < 3u; ++row) {
        instances[own.instance].centre[row] = centre[row];
        instances[own.instance].reach[row] = reach[row];
        for (uint column = 0u; column < 4u; ++column)
            instances[own.instance].rows[4u * row + column] = whole[column][row];
        for (uint column = 0u; column < 3u; ++column)
            instances[own.instance].normalRows[3u * row + column] = cofactors[column][row];
    }
    instances[own.instance].mirrors = volume < 0.0 ? 1u : 0u;
}
