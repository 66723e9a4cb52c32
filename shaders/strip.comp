#version 450
// The triangles that join a side to its grid. include/jobs.h has the picture.

#include "kernel.glsl"

// Twice the middle of a segment, or `none` past the last.
uint middleOf(Run run, uint segment) {
    const uint first = min(segment, max(run.segments, 1u) - 1u);
    return segment < run.segments ? tickAt(run.ticks, first) + tickAt(run.ticks, first + 1u) : none;
}

void main() {
    uint index, lane;
    if (!findJob(index, lane))
        return;
    const StripJob job = stripJobs[index];
    const bool fan = (job.flags & stripIsFan) != 0u;
    uint outer = job.outerAt;
    uint inner = job.innerAt;
    for (uint k = 0u; k < job.count; ++k) {
        const bool takesOuter = !fan && middleOf(job.outer, outer) <= middleOf(job.inner, inner);
        storeTriangle(job.firstTriangle + k, vertexOf(job.outer, fan ? inner : outer),
                      takesOuter ? vertexOf(job.outer, outer + 1u) : vertexOf(job.inner, inner + 1u),
                      vertexOf(job.inner, inner), job.flags);
        outer += takesOuter ? 1u : 0u;
        inner += takesOuter ? 0u : 1u;
    }
}
