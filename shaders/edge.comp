#version 450
// Positions on curves, seams and poles. All the sides of a seam run this one pipeline on the same
// points and parameters, and corners are copied, so they get the same bits.

#include "kernel.glsl"

#include "convex.glsl"
#include "paper_steps.glsl"

layout(constant_id = 0) const uint capacity = 3u;
layout(constant_id = 1) const bool hasCurves = false;
layout(constant_id = 2) const bool rational = false;
layout(constant_id = 3) const uint algorithm = convexAlgorithm;

const bool holdsPoints = capacity <= mostUnrolled;
vec4 held[mostUnrolled + 1u]; // In slot order.

vec4 loadPoint(uint curve, uint index) {
    const uint point = curve + netHeader + index;
    return rational ? nets[point] : vec4(nets[point].xyz, 1.0);
}

vec4 convexPoint(uint curve, uint degree, float t, float fade) {
    runRecurrence(capacity, degree, false, t, fade);
    precise vec4 sum = vec4(0.0);
    [[unroll]] for (uint k = 0u; k <= capacity; ++k)
        sum = fma(vec4(shares[k]), holdsPoints ? held[k & mostUnrolled] : loadPoint(curve, degree - min(k, degree)), sum);
    return sum;
}

vec4 paperPoint(uint curve, uint degree, float t, float ratio) {
    vec4 slots[mostSlots];
    for (uint i = 0u; i <= degree; ++i)
        slots[i] = loadPoint(curve, i);
    float toLevel = 1.0;
    for (uint level = 1u; level <= degree; ++level, toLevel *= ratio) {
        vec2 factors = vec2(1.0, toLevel);
        // From 1: Mesa 22 stores to the wrong slot if the body computes the loop's own i + 1.
        for (uint i = 1u; i + level <= degree + 1u; ++i, factors *= vec2(ratio, 1.0 / ratio)) {
            const Step step = paperStep(algorithm, t, factors.x, toLevel, factors.y);
            slots[i - 1u] = step.keep * slots[i - 1u] + step.take * slots[i];
        }
    }
    return slots[0];
}

void main() {
    uint index, lane;
    if (!findJob(index, lane))
        return;
    const EdgeJob job = loadEdgeJob(index);
    const vec4 start = nets[job.curve];
    const vec4 end = nets[job.curve + 1u];
    const uint degree = uint(start.w);
    if (holdsPoints)
        [[unroll]] for (uint k = 0u; k <= capacity; ++k)
            held[k & mostUnrolled] = loadPoint(job.curve, degree - min(k, degree));

    // The sides of a seam reach one sample in different turns, so no turn may get code of its own.
    [[dont_unroll]] for (uint k = job.first; k < job.first + job.count; ++k) {
        const uint tick = tickOnCurve(job, tickAt(job.run.ticks, k));
        const vec4 point = algorithm == convexAlgorithm ? convexPoint(job.curve, degree, parameterOf(tick), end.w)
                                                        : paperPoint(job.curve, degree, parameterOf(tick), 1.0 - end.w);
        precise vec3 inner = start.xyz + (rational || !holdsPoints ? point.xyz / point.w : point.xyz);
        const uint vertex = vertexOf(job.run, k);
        if (vertex != none)
            storePosition(vertex, tick == 0u ? start.xyz : tick == wholeTicks ? end.xyz : inner);
        if (hasCurves && (job.flags & edgeIsCurve) != 0u)
            storeNormal(vertex, vec3(0.0));
    }
}
