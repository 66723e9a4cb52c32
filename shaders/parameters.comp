#version 450
// The (u, v, patch) of each vertex of a grid. Their buffer is bound in the place of the indices.

#include "kernel.glsl"

void main() {
    uint index, lane;
    if (!findJob(index, lane))
        return;
    const GridJob job = loadGridJob(index);
    for (uint j = 0u; j < job.rows; ++j) {
        for (uint i = lane; i < job.columns; i += launch.lanes) {
            const uint word = 3u * (job.firstVertex + j * job.rowStride + i);
            indices[word] = floatBitsToUint(parameterOf(tickAt(job.ticksU, i)));
            indices[word + 1u] = floatBitsToUint(parameterOf(tickAt(job.ticksV, j)));
            indices[word + 2u] = job.item;
        }
    }
}
