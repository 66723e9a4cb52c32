#version 450
// The triangles of an irregular mesh, which the planner has listed.

#include "kernel.glsl"

void main() {
    uint index, lane;
    if (!findJob(index, lane))
        return;
    const uvec4 words = workQuads[index];
    const CopyJob job = CopyJob(words.x, words.y, words.z, words.w);
    for (uint k = lane; k < job.count; k += launch.lanes) {
        const uint word = job.firstWord + 3u * k;
        const uvec3 corners = job.firstVertex + uvec3(ticks[word], ticks[word + 1u], ticks[word + 2u]);
        storeTriangle(job.firstTriangle + k, corners.x, corners.y, corners.z, 0u);
    }
}
