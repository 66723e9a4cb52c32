#version 450
// Positions and normals above degree 7, where a row of control points no longer fits in registers.
// A job is part of one row. Its lanes share out the reduction of the net along v, and leave the
// result in shared memory; then each runs the recurrence along u for its vertices.

#include "kernel.glsl"

#include "convex.glsl"
#include "patch.glsl"

layout(constant_id = 0) const uint capacityU = 11u;
layout(constant_id = 1) const uint capacityV = 11u;

// The odd stride puts the rows of different jobs in different banks.
const uint rowStride = mostSlots + 1u;
shared vec4 rows[groupSize / wideLanes * rowStride];   // The curves along u, in slot order,
shared vec4 rowsDv[groupSize / wideLanes * rowStride]; // and their derivatives in v.

void makeRow(uint row, uint lane, GridJob job, PatchHeader header) {
    const uvec2 degrees = header.degrees;
    runRecurrence(capacityV, degrees.y, false, parameterOf(tickAt(job.ticksV, 0u)), header.fades.y);
    // Slots above the degree get no share, but must hold numbers.
    [[dont_unroll]] for (uint slot = lane; slot <= capacityU; slot += wideLanes) {
        const uint line = job.net + netHeader + (degrees.x - min(slot, degrees.x)) * (degrees.y + 1u);
        vec4 value = vec4(0.0), dv = vec4(0.0);
        [[unroll]] for (uint k = 0u; k <= capacityV; ++k) {
            const vec4 point = nets[line + degrees.y - min(k, degrees.y)];
            value += shares[k] * point;
            dv += slopes[k] * point;
        }
        rows[row + slot] = value;
        rowsDv[row + slot] = dv;
    }
}

Frame frameOnRow(uint row, vec2 tangentScales) {
    vec4 value = vec4(0.0), du = vec4(0.0), dv = vec4(0.0);
    [[unroll]] for (uint k = 0u; k <= capacityU; ++k) {
        value += shares[k] * rows[row + k];
        du += slopes[k] * rows[row + k];
        dv += shares[k] * rowsDv[row + k];
    }
    // After many levels the shares no longer quite sum to 1, and dividing by w mends that.
    return frameOf(value, du, dv, tangentScales, true);
}

void main() {
    uint index, lane;
    const bool hasJob = findJob(index, lane);
    // All must reach the barrier, so those past the end repeat the first job, and store nothing.
    const GridJob job = loadGridJob(hasJob ? index : lists[launch.list].first);
    const PatchHeader header = loadHeader(job.net);
    const uint row = gl_LocalInvocationID.x / wideLanes * rowStride;
    makeRow(row, lane, job, header);
    barrier();
    for (uint i = lane; hasJob && i < job.columns; i += wideLanes) {
        runRecurrence(capacityU, header.degrees.x, false, parameterOf(tickAt(job.ticksU, i)), header.fades.x);
        const Frame frame = frameOnRow(row, header.tangentScales);
        storeVertex(job.firstVertex + i, header.origin + frame.position, normalOf(frame));
        if (!hasNormal(frame))
            requestRepair(index, placeOf(i, 0u));
    }
}
