#version 450
// Positions and normals, all in registers. An invocation reduces the net along v once for a row, and
// then runs the recurrence along u for its vertices in that row. The lanes of a team write
// neighbouring vertices and move through memory in order, which suits both a GPU's coalescing and a
// CPU's prefetching. Above degree 7 only software drivers run this: see wide_grid.comp.

#include "kernel.glsl"

#include "convex.glsl"
#include "patch.glsl"

layout(constant_id = 0) const uint capacityU = 3u;
layout(constant_id = 1) const uint capacityV = 3u;
layout(constant_id = 2) const bool rational = false;

const bool exactU = capacityU <= mostUnrolled;
const bool exactV = capacityV <= mostUnrolled;
uvec2 degrees;

// A small net stays in registers from one row to the next. A rational bicubic would cost a GPU waves.
bool holdsNet() {
    return max(capacityU, capacityV) <= 3u && !(rational && min(capacityU, capacityV) == 3u);
}

vec4 held[16];
vec4 row[mostSlots];   // The control points of the curve along u, in slot order,
vec4 rowDv[mostSlots]; // and their derivatives in v.

vec4 loadPoint(uint net, uint i, uint j) {
    const uint index = net + netHeader + i * (degrees.y + 1u) + j;
    return rational ? nets[index] : vec4(nets[index].xyz, 1.0);
}

// Shifting each result in avoids an index that is only known at run time.
void shiftIntoRow(uint net, uint i) {
    [[unroll]] for (uint down = 0u; down < capacityU; ++down) {
        row[capacityU - down] = row[capacityU - down - 1u];
        rowDv[capacityU - down] = rowDv[capacityU - down - 1u];
    }
    row[0] = rowDv[0] = vec4(0.0);
    [[unroll]] for (uint k = 0u; k <= capacityV; ++k) {
        const uint j = degrees.y - min(k, degrees.y);
        const vec4 point = holdsNet() ? held[(4u * i + j) & 15u] : loadPoint(net, i, j);
        row[0] += shares[k] * point;
        rowDv[0] += slopes[k] * point;
    }
}

void makeRow(uint net) {
    [[unroll]] for (uint k = 0u; k <= capacityU; ++k)
        row[k] = rowDv[k] = vec4(0.0);
    if (holdsNet()) {
        [[unroll]] for (uint i = 0u; i <= capacityU; ++i)
            shiftIntoRow(net, i);
    } else {
        [[dont_unroll]] for (uint i = 0u; i <= degrees.x; ++i)
            shiftIntoRow(net, i);
    }
}

Frame frameOnRow(vec2 tangentScales) {
    vec4 value = vec4(0.0), du = vec4(0.0), dv = vec4(0.0);
    [[unroll]] for (uint k = 0u; k <= capacityU; ++k) {
        value += shares[k] * row[k];
        du += slopes[k] * row[k];
        dv += shares[k] * rowDv[k];
    }
    // After many levels the shares no longer quite sum to 1, and dividing by w mends that.
    return frameOf(value, du, dv, tangentScales, rational || !exactU || !exactV);
}

void main() {
    uint index, lane;
    if (!findJob(index, lane))
        return;
    const GridJob job = loadGridJob(index);
    const PatchHeader header = loadHeader(job.net);
    degrees = uvec2(exactU ? capacityU : header.degrees.x, exactV ? capacityV : header.degrees.y);
    if (holdsNet())
        [[unroll]] for (uint k = 0u; k < 16u; ++k)
            if (k / 4u <= capacityU && k % 4u <= capacityV)
                held[k] = loadPoint(job.net, k / 4u, k % 4u);

    uint firstWeak = none, weakEnd = 0u;
    for (uint j = 0u; j < job.rows; ++j) {
        runRecurrence(capacityV, degrees.y, exactV, parameterOf(tickAt(job.ticksV, j)), header.fades.y);
        makeRow(job.net);
        float weakest = 1.0;
        for (uint i = lane; i < job.columns; i += launch.lanes) {
            runRecurrence(capacityU, degrees.x, exactU, parameterOf(tickAt(job.ticksU, i)), header.fades.x);
            const Frame frame = frameOnRow(header.tangentScales);
            storeVertex(job.firstVertex + j * job.rowStride + i, header.origin + frame.position, normalOf(frame));
            weakest = min(weakest, marginOf(frame));
        }
        firstWeak = weakest > 0.0 ? firstWeak : min(firstWeak, j);
        weakEnd = weakest > 0.0 ? weakEnd : j + 1u;
    }
    for (uint j = firstWeak; j < weakEnd; ++j)
        for (uint i = lane; i < job.columns; i += launch.lanes)
            requestRepair(index, placeOf(i, j));
}
