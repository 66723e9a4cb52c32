// The kinds of work that make up a mesh. Vertices and triangles are numbered from the start of
// the whole mesh, and `ticks` fields are offsets into a table of parameters.
#ifndef PQTESS_JOBS_H
#define PQTESS_JOBS_H

#include "constants.h"

BEGIN_SHARED

/// Positions and normals for a block of parameters.
struct GridJob {
    uint net;  ///< Where the back end keeps the control points.
    uint item; ///< The index of the patch.
    uint ticksU;
    uint ticksV;
    uint columns;
    uint rows;
    uint firstVertex;
    uint rowStride;
};
SIZE_IN_WORDS(GridJob, gridJobWords, 8U)

/// The vertices along a side. Its ends may be stored apart from the rest, or be `none`.
struct Run {
    uint ticks;
    uint segments;
    uint start;
    uint end;
    uint base; ///< Inner sample k is vertex base + k * stride.
    uint stride;
};

FUNCTION uint vertexOf(IN(Run) run, uint k) {
    return k == 0U ? run.start : k == run.segments ? run.end : run.base + k * run.stride;
}

CONSTANT uint edgeReversed = 1U; ///< The run goes against the curve.
CONSTANT uint edgeIsCurve = 2U;  ///< There is no patch, so normals are zero.
CONSTANT uint edgeIsPole = 4U;   ///< Every vertex is the start of the curve.

/// Positions from a curve, for samples [first, first + count) of a run. Both sides of a seam
/// overwrite theirs from the same curve, which is what makes them equal bit for bit.
struct EdgeJob {
    Run run;
    uint curve; ///< Where the back end keeps the control points.
    uint flags;
    uint first;
    uint count;
    uint padding[2]; ///< To a whole number of wide loads.
};
SIZE_IN_WORDS(EdgeJob, edgeJobWords, 12U)

/// The curve's parameter for one of the run's.
FUNCTION uint tickOnCurve(IN(EdgeJob) job, uint tick) {
    const uint along = (job.flags & edgeReversed) != 0U ? wholeTicks - tick : tick;
    return (job.flags & edgeIsPole) != 0U ? 0U : along;
}

CONSTANT uint windingReversed = 1U;
CONSTANT uint cellsCrossed = 2U; ///< Cut from (1,0) to (0,1), not from (0,0) to (1,1).
CONSTANT uint stripIsFan = 2U;

/// Two triangles for each cell of a block.
struct CellJob {
    uint firstVertex;
    uint rowStride;
    uint columns;
    uint rows;
    uint firstTriangle;
    uint flags;
};
SIZE_IN_WORDS(CellJob, cellJobWords, 6U)

/// Triangles between a side and the nearest line of the grid. Each takes one segment from either,
/// the one whose middle comes first; a fan takes them from the inner run alone.
///
///     inner     0-----1-----2              inner   0---1---2
///              / \   / \   / \                      \  |\  |
///     outer   0---1-2---3-4---5            pole      0   1
struct StripJob {
    Run outer;
    Run inner;
    uint outerAt;
    uint innerAt;
    uint count;
    uint firstTriangle;
    uint flags;
};
SIZE_IN_WORDS(StripJob, stripJobWords, 17U)

/// The next triangle of a strip, before any reversal of its winding.
struct StripStep {
    uint vertices[3];
    bool takesOuter; ///< Or else a segment of the inner run.
};

/// The strip rule. The planner certifies by it, and every back end and the real-time passes
/// triangulate by it. A middle is the sum of the two ticks of a run's next segment, and is not read
/// once that run is used up. The outer run wins a tie.
FUNCTION StripStep stripStep(IN(StripJob) job, uint outerMiddle, uint innerMiddle) {
    const bool fan = (job.flags & stripIsFan) != 0U;
    StripStep next;
    next.takesOuter = !fan && job.outerAt < job.outer.segments &&
                      (job.innerAt == job.inner.segments || outerMiddle <= innerMiddle);
    next.vertices[0] = vertexOf(job.outer, fan ? job.innerAt : job.outerAt);
    next.vertices[1] = next.takesOuter ? vertexOf(job.outer, job.outerAt + 1U)
                                       : vertexOf(job.inner, job.innerAt + 1U);
    next.vertices[2] = vertexOf(job.inner, job.innerAt);
    return next;
}

/// Triangles that the host has listed.
struct CopyJob {
    uint firstWord; ///< In the model buffer.
    uint count;
    uint firstTriangle;
    uint firstVertex; ///< To add to each index.
};
SIZE_IN_WORDS(CopyJob, copyJobWords, 4U)

END_SHARED

#endif
