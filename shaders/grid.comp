#version 450
// Positions and normals. An invocation reduces the net along u once for a column, and then runs the
// recurrence along v for each vertex in it. Neighbouring invocations write neighbouring vertices.

#include "kernel.glsl"

#include "convex.glsl"
#include "normal.glsl"

layout(constant_id = 0) const uint capacityU = 3u;
layout(constant_id = 1) const uint capacityV = 3u;
layout(constant_id = 2) const bool rational = false;

const bool exactU = capacityU <= mostUnrolled;
const bool exactV = capacityV <= mostUnrolled;
// A small net stays in registers from one column to the next.
const bool holdsNet = capacityU <= 3u && capacityV <= 3u;

vec4 held[16];
vec4 column[mostSlots]; // The control points of the curve along v, in slot order,
vec4 columnDu[mostSlots]; // and their derivatives in u.

vec4 loadPoint(uint net, uvec2 degrees, uint i, uint j) {
    const uint index = net + netHeader + i * (degrees.y + 1u) + j;
    return rational ? nets[index] : vec4(nets[index].xyz, 1.0);
}

// Shifting each result in avoids an index that is only known at run time.
void reduceIntoColumn(uint degreeU) {
    reduce(capacityU, degreeU, exactU);
    [[unroll]] for (uint k = capacityV; k > 0u; --k) {
        column[k] = column[k - 1u];
        columnDu[k] = columnDu[k - 1u];
    }
    column[0] = slots[0];
    columnDu[0] = slopes[0];
}

void makeColumn(uint net, uvec2 degrees) {
    [[unroll]] for (uint k = 0u; k <= capacityV; ++k)
        column[k] = columnDu[k] = vec4(0.0);
    if (holdsNet) {
        [[unroll]] for (uint j = 0u; j <= capacityV; ++j) {
            [[unroll]] for (uint k = 0u; k <= capacityU; ++k)
                slots[k] = held[(4u * (capacityU - k) + j) & 15u];
            reduceIntoColumn(degrees.x);
        }
    } else {
        [[dont_unroll]] for (uint j = 0u; j <= degrees.y; ++j) {
            [[unroll]] for (uint k = 0u; k <= capacityU; ++k)
                slots[k] = loadPoint(net, degrees, degrees.x - min(k, degrees.x), j);
            reduceIntoColumn(degrees.x);
        }
    }
}

void main() {
    uint index, lane;
    if (!findJob(index, lane))
        return;
    const GridJob job = gridJobs[index];
    const PatchHeader header = loadHeader(job.net);
    const uvec2 degrees = uvec2(exactU ? capacityU : header.degrees.x, exactV ? capacityV : header.degrees.y);
    if (holdsNet)
        [[unroll]] for (uint k = 0u; k < 16u; ++k)
            if (k / 4u <= capacityU && k % 4u <= capacityV)
                held[k] = loadPoint(job.net, degrees, k / 4u, k % 4u);

    for (uint i = lane; i < job.columns; i += launch.lanes) {
        setWeights(capacityU, parameterOf(tickAt(job.ticksU + i)), header.fades.x);
        makeColumn(job.net, degrees);

        uint weakFrom = none, weakTo = 0u;
        for (uint j = 0u; j < job.rows; ++j) {
            setWeights(capacityV, parameterOf(tickAt(job.ticksV + j)), header.fades.y);
            [[unroll]] for (uint k = 0u; k <= capacityV; ++k) {
                slots[k] = column[k];
                carried[k] = columnDu[k];
            }
            reduce(capacityV, degrees.y, exactV);

            const Frame frame = frameOf(slots[0], carried[0], slopes[0], header.tangentScales, rational);
            storeVertex(job.firstVertex + j * job.rowStride + i, header.origin + frame.position, normalOf(frame));
            weakFrom = hasNormal(frame) ? weakFrom : min(weakFrom, j);
            weakTo = hasNormal(frame) ? weakTo : j + 1u;
        }
        requestRepair(index, i, weakFrom, weakTo);
    }
}
