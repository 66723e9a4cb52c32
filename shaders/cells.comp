#version 450
// The triangles of a grid.
//
//     d---c     d---c
//     | / |     | \ |   crossed
//     a---b     a---b

#include "kernel.glsl"

void main() {
    uint index, lane;
    if (!findJob(index, lane))
        return;
    const CellJob job = cellJobs[index];
    const bool crossed = (job.flags & cellsCrossed) != 0u;
    for (uint j = 0u; j < job.rows; ++j) {
        for (uint i = lane; i < job.columns; i += launch.lanes) {
            const uint a = job.firstVertex + j * job.rowStride + i;
            const uint b = a + 1u;
            const uint d = a + job.rowStride;
            const uint c = d + 1u;
            const uint triangle = job.firstTriangle + 2u * (j * (job.rowStride - 1u) + i);
            storeTriangle(triangle, a, b, crossed ? d : c, job.flags);
            storeTriangle(triangle + 1u, crossed ? b : a, c, d, job.flags);
        }
    }
}
