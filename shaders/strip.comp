#version 450
// The triangles that join a side to its grid. include/jobs.h has the picture.

#include "kernel.glsl"

// Twice the middle of a segment, or of the last one if there are no more.
uint middleOf(Run run, uint segment) {
    const uint first = min(segment, max(run.segments, 1u) - 1u);
    return run.segments > 0u ? tickAt(run.ticks, first) + tickAt(run.ticks, first + 1u) : 0u;
}

void main() {
    uint index, lane;
    if (!findJob(index, lane))
        return;
    StripJob job = stripJobs[index];
    for (uint k = 0u; k < job.count; ++k) {
        const StripStep next = stripStep(job, middleOf(job.outer, job.outerAt), middleOf(job.inner, job.innerAt));
        storeTriangle(job.firstTriangle + k, next.vertices[0], next.vertices[1], next.vertices[2], job.flags);
        job.outerAt += next.takesOuter ? 1u : 0u;
        job.innerAt += next.takesOuter ? 0u : 1u;
    }
}
