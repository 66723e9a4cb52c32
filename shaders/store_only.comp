#version 450
// Writes what grid.comp writes without computing it: the speed that grid.comp is measured against.

#include "kernel.glsl"

void main() {
    uint index, lane;
    if (!findJob(index, lane))
        return;
    const GridJob job = loadGridJob(index);
    for (uint j = 0u; j < job.rows; ++j)
        for (uint i = lane; i < job.columns; i += launch.lanes)
            storeVertex(job.firstVertex + j * job.rowStride + i, vec3(i, j, index), vec3(j, index, i));
}
