#version 450
// The curve of each rim: the weighted homogeneous mean of its sides' classical polygons, as in
// engine/src/brep/sealing.cpp.

#include "deforming.glsl"

// The centre of the box around the points that meet in a corner. Every rim there gets its bits.
vec3 cornerAt(uint word) {
    vec3 low = vec3(3e38), high = -low;
    // A load in a loop's condition is more than GPU-assisted validation can instrument.
    const uint count = cornerWords[word];
    for (uint k = 1u; k <= count; ++k) {
        const vec3 point = project(givenPoint(cornerWords[word + k]));
        low = min(low, point);
        high = max(high, point);
    }
    return 0.5 * (low + high);
}

vec4 classicalPoint(RimSide side, uint row, vec3 origin) {
    vec4 sum = vec4(0.0);
    for (uint k = 0u; k <= min(row, side.degree); ++k)
        sum += matrices[side.matrix + row * (side.degree + 1u) + k] *
               relativeTo(givenPoint(side.firstPoint + k * side.stride), origin);
    return sum * (2.0 / (givenPoint(side.firstPoint).w + givenPoint(side.firstPoint + side.degree * side.stride).w));
}

void main() {
    if (invocation() >= deform.count)
        return;
    const Rim rim = rims[deform.first + invocation()];
    // One copy of the code for both ends, which a compiler therefore cannot round differently.
    [[dont_unroll]] for (uint end = 0u; end < 2u; ++end)
        curves[rim.curve + end] = vec4(cornerAt(end == 0u ? rim.corners[0] : rim.corners[1]), 0.0);
    const vec3 start = curves[rim.curve].xyz;
    const vec3 chord = curves[rim.curve + 1u].xyz - start;
    for (uint j = 0u; j <= rim.degree; ++j) {
        vec4 sum = vec4(0.0);
        for (uint k = 0u; k < rim.sides; ++k) {
            const RimSide side = rimSides[rim.firstSide + k];
            sum += side.share * classicalPoint(side, side.reversed != 0u ? rim.degree - j : j, start);
        }
        sum = rim.sides == 0u ? vec4(0.0, 0.0, 0.0, 1.0) : sum;
        curves[rim.curve + netHeader + j] = vec4(j == 0u ? vec3(0.0) : j == rim.degree ? chord * sum.w : sum.xyz, sum.w);
    }
}
