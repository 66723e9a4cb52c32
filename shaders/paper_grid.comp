#version 450
// Positions and normals by the paper's scheme, one vertex an invocation: both directions at once,
// then the one that has levels left. It is here to be studied, not to be fast.

#include "kernel.glsl"

#include "patch.glsl"
#include "paper_steps.glsl"

layout(constant_id = 0) const uint capacityU = 3u;
layout(constant_id = 1) const uint capacityV = 3u;
layout(constant_id = 2) const bool rational = false;
layout(constant_id = 3) const uint algorithm = firstAlgorithm;

// One coordinate of every point at a time, each with its derivatives in u and v.
const uint stride = capacityV + 1u;
vec3 jets[(capacityU + 1u) * stride];

vec3 apply(Step step, vec3 a, vec3 b, vec3 direction) {
    return step.keep * a + step.take * b + (step.keepSlope * a.x + step.takeSlope * b.x) * direction;
}

vec3 reduceBothWays(uvec2 degrees, vec2 t, vec2 ratios) {
    const Step stay = Step(1.0, 0.0, 0.0, 0.0);
    vec2 toLevel = vec2(1.0);
    for (uint level = 1u; level <= max(degrees.x, degrees.y); ++level, toLevel *= ratios) {
        const uvec2 last = degrees - min(uvec2(level), degrees);
        const uvec2 moves = uvec2(lessThanEqual(uvec2(level), degrees));
        vec2 u = vec2(1.0, toLevel.x); // r^i and r^(level - 1 - i).
        for (uint i = 0u; i <= last.x; ++i, u *= vec2(ratios.x, 1.0 / ratios.x)) {
            const Step alongU = moves.x == 0u ? stay : paperStep(algorithm, t.x, u.x, toLevel.x, u.y);
            vec2 v = vec2(1.0, toLevel.y);
            for (uint j = 0u; j <= last.y; ++j, v *= vec2(ratios.y, 1.0 / ratios.y)) {
                const Step alongV = moves.y == 0u ? stay : paperStep(algorithm, t.y, v.x, toLevel.y, v.y);
                const uint here = i * stride + j;
                const uint next = here + moves.x * stride;
                jets[here] = apply(alongV, apply(alongU, jets[here], jets[next], vec3(0, 1, 0)),
                                   apply(alongU, jets[here + moves.y], jets[next + moves.y], vec3(0, 1, 0)), vec3(0, 0, 1));
            }
        }
    }
    return jets[0];
}

void main() {
    uint index, lane;
    if (!findJob(index, lane))
        return;
    const GridJob job = loadGridJob(index);
    if (lane >= job.columns)
        return;
    const PatchHeader header = loadHeader(job.net);
    const vec2 t = vec2(parameterOf(tickAt(job.ticksU, lane)), parameterOf(tickAt(job.ticksV, 0u)));
    const uint order = header.degrees.y + 1u;

    vec4 value = vec4(1.0), du = vec4(0.0), dv = vec4(0.0);
    for (uint axis = 0u; axis < (rational ? 4u : 3u); ++axis) {
        for (uint k = 0u; k < (header.degrees.x + 1u) * order; ++k)
            jets[k / order * stride + k % order] = vec3(nets[job.net + netHeader + k][axis], 0.0, 0.0);
        const vec3 jet = reduceBothWays(header.degrees, t, 1.0 - header.fades);
        value[axis] = jet.x;
        du[axis] = jet.y;
        dv[axis] = jet.z;
    }
    const Frame frame = frameOf(value, du, dv, header.tangentScales, rational);
    storeVertex(job.firstVertex + lane, header.origin + frame.position, normalOf(frame));
    if (!hasNormal(frame))
        requestRepair(index, placeOf(lane, 0u));
}
