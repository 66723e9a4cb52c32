// How one patch becomes vertices and triangles. This knows the sampling and nothing of the surface.
// The host's planner and the real-time shaders both use it.
//
// A patch is a grid, u fastest. A regular side is the grid's own border. A side that is sampled
// differently, or that is a point, is left out of the grid; its vertices follow the grid's, and a
// strip of triangles joins the two.
//
//     v=1  +---+---+---+   regular         Corners belong to the grid if both sides are regular,
//          |   |   |   |                   and else to a stitched side, one along u first.
//          +---+---+---+                   A pole has no corners: just one vertex for each
//          |\ / \ / \ /|                   triangle of its fan, each with its own normal.
//     v=0  +-+---+---+-+   stitched
#ifndef PQTESS_LAYOUT_H
#define PQTESS_LAYOUT_H

#include "jobs.h"

BEGIN_SHARED

/// Sides 0 and 1 are v = 0 and v = 1, and run along u. Sides 2 and 3 are u = 0 and u = 1.
FUNCTION bool runsAlongU(uint side) {
    return side < 2U;
}

/// The side that meets this one at its start (0) or end (1).
FUNCTION uint sideAt(uint side, uint end) {
    return runsAlongU(side) ? 2U + end : end;
}

CONSTANT uint sideOpen = 0U;     ///< Regular, and alone.
CONSTANT uint sideShared = 1U;   ///< Regular, on a seam.
CONSTANT uint sideStitched = 2U; ///< On a seam that has other samples than the grid.
CONSTANT uint sidePole = 3U;

/// segments + 1 rising parameters from 0 to 1.
struct Samples {
    uint ticks;
    uint segments;
};

/// At least one row and one column of the grid must remain between the sides that are left out.
struct Layout {
    Samples u;
    Samples v;
    Samples stitches[4];
    uint kinds; ///< Two bits for each side.
    uint flags; ///< Those of a CellJob.
    uint firstVertex;
    uint firstTriangle;
};

FUNCTION uint kindOf(IN(Layout) mesh, uint side) {
    return (mesh.kinds >> (2U * side)) & 3U;
}

/// 1 if the side is left out of the grid, else 0.
FUNCTION uint inset(IN(Layout) mesh, uint side) {
    return kindOf(mesh, side) >> 1U;
}

/// Whether no side is left out, which is the common case and a short cut.
FUNCTION bool isRegular(IN(Layout) mesh) {
    return (mesh.kinds & 0xAAU) == 0U;
}

FUNCTION uint gridColumns(IN(Layout) mesh) {
    return mesh.u.segments + 1U - inset(mesh, 2U) - inset(mesh, 3U);
}

FUNCTION uint gridRows(IN(Layout) mesh) {
    return mesh.v.segments + 1U - inset(mesh, 0U) - inset(mesh, 1U);
}

/// Whether two opposite sides are left out of a grid that has no line between them.
FUNCTION bool lacksInterior(IN(Layout) mesh) {
    return gridColumns(mesh) == 0U || gridRows(mesh) == 0U;
}

/// The kinds for evenly spaced samples, where a stitch has the segments of the side's seam: 0 if it
/// is open, and `none` if it is a pole.
FUNCTION uint evenKinds(IN(Layout) mesh) {
    uint kinds = 0U;
    EACH_SIDE(side) {
        const uint segments = mesh.stitches[side].segments;
        const uint own = runsAlongU(side) ? mesh.u.segments : mesh.v.segments;
        const uint onSeam = segments == own ? sideShared : sideStitched;
        kinds |= (segments == 0U ? sideOpen : segments == none ? sidePole : onSeam) << (2U * side);
    }
    return kinds;
}

/// Sets the kinds of such a layout, and adds an interior line where one is needed.
FUNCTION Layout withEvenKinds(Layout mesh) {
    mesh.kinds = evenKinds(mesh);
    if (lacksInterior(mesh)) {
        mesh.u.segments = max(mesh.u.segments, 2U);
        mesh.v.segments = max(mesh.v.segments, 2U);
        mesh.kinds = evenKinds(mesh);
    }
    return mesh;
}

/// The line of the grid that is nearest to a side.
FUNCTION Run innerRun(IN(Layout) mesh, uint side) {
    const uint columns = gridColumns(mesh);
    const uint rows = gridRows(mesh);
    const bool alongU = runsAlongU(side);
    Run run;
    run.ticks = (alongU ? mesh.u.ticks : mesh.v.ticks) + inset(mesh, sideAt(side, 0U));
    run.segments = (alongU ? columns : rows) - 1U;
    run.stride = alongU ? 1U : columns;
    run.base = mesh.firstVertex + (side & 1U) * (alongU ? (rows - 1U) * columns : columns - 1U);
    run.start = run.base;
    run.end = run.base + run.segments * run.stride;
    return run;
}

/// 1 if a stitched side leaves this corner to its neighbour, else 0.
FUNCTION uint cedesCorner(IN(Layout) mesh, uint side, uint end) {
    return !runsAlongU(side) && kindOf(mesh, end) == sideStitched ? 1U : 0U;
}

/// The number of vertices that a side stores outside the grid.
FUNCTION uint sideVertices(IN(Layout) mesh, uint side) {
    const uint kind = kindOf(mesh, side);
    if (kind == sideStitched)
        return mesh.stitches[side].segments + 1U - cedesCorner(mesh, side, 0U) -
               cedesCorner(mesh, side, 1U);
    return kind == sidePole ? innerRun(mesh, side).segments : 0U;
}

FUNCTION uint sideTriangles(IN(Layout) mesh, uint side) {
    const uint own = kindOf(mesh, side) == sideStitched ? mesh.stitches[side].segments : 0U;
    return inset(mesh, side) * (own + innerRun(mesh, side).segments);
}

/// The first of a side's own vertices. Side 4 gives the end of the patch.
FUNCTION uint sideFirstVertex(IN(Layout) mesh, uint side) {
    uint first = mesh.firstVertex + gridColumns(mesh) * gridRows(mesh);
    EACH_SIDE(before)
        first += before < side ? sideVertices(mesh, before) : 0U;
    return first;
}

FUNCTION uint sideFirstTriangle(IN(Layout) mesh, uint side) {
    uint first = mesh.firstTriangle + 2U * (gridColumns(mesh) - 1U) * (gridRows(mesh) - 1U);
    EACH_SIDE(before)
        first += before < side ? sideTriangles(mesh, before) : 0U;
    return first;
}

/// The vertex at one end of a side, given the one that the side itself would put there.
FUNCTION uint cornerOf(IN(Layout) mesh, uint side, uint end, uint own) {
    const uint neighbour = sideAt(side, end);
    const bool regular = inset(mesh, side) == 0U;
    if (kindOf(mesh, neighbour) == sideStitched && (regular || !runsAlongU(side)))
        return sideFirstVertex(mesh, neighbour) +
               (side & 1U) * (sideVertices(mesh, neighbour) - 1U);
    return regular && kindOf(mesh, neighbour) == sidePole ? none : own;
}

/// The vertices on a side, wherever they are stored.
FUNCTION Run outerRun(IN(Layout) mesh, uint side) {
    const uint kind = kindOf(mesh, side);
    Run run = innerRun(mesh, side);
    if (isRegular(mesh))
        return run;
    if (kind == sidePole) {
        run.segments -= 1U;
        run.base = sideFirstVertex(mesh, side);
        run.stride = 1U;
        run.start = run.base;
        run.end = run.base + run.segments;
        return run;
    }
    if (kind == sideStitched) {
        run.ticks = mesh.stitches[side].ticks;
        run.segments = mesh.stitches[side].segments;
        run.base = sideFirstVertex(mesh, side) - cedesCorner(mesh, side, 0U);
        run.stride = 1U;
    } else {
        const uint skipped = inset(mesh, sideAt(side, 0U));
        run.ticks -= skipped;
        run.segments = runsAlongU(side) ? mesh.u.segments : mesh.v.segments;
        run.base -= skipped * run.stride;
    }
    run.start = cornerOf(mesh, side, 0U, run.base);
    run.end = cornerOf(mesh, side, 1U, run.base + run.segments * run.stride);
    return run;
}

/// The whole grid. `net` and `item` are left to the caller.
FUNCTION GridJob gridJob(IN(Layout) mesh) {
    GridJob job;
    job.net = 0U;
    job.item = 0U;
    job.ticksU = mesh.u.ticks + inset(mesh, 2U);
    job.ticksV = mesh.v.ticks + inset(mesh, 0U);
    job.columns = gridColumns(mesh);
    job.rows = gridRows(mesh);
    job.firstVertex = mesh.firstVertex;
    job.rowStride = job.columns;
    return job;
}

/// A side's own vertices, as a grid of one row or one column. It may be empty.
FUNCTION GridJob sideGridJob(IN(Layout) mesh, uint side) {
    const bool alongU = runsAlongU(side);
    const uint count = sideVertices(mesh, side);
    const uint along = kindOf(mesh, side) == sideStitched
                           ? mesh.stitches[side].ticks + cedesCorner(mesh, side, 0U)
                           : innerRun(mesh, side).ticks;
    GridJob job = gridJob(mesh);
    job.ticksU = alongU ? along : mesh.u.ticks + (side & 1U) * mesh.u.segments;
    job.ticksV = alongU ? mesh.v.ticks + (side & 1U) * mesh.v.segments : along;
    job.columns = alongU ? count : 1U;
    job.rows = alongU ? 1U : count;
    job.firstVertex = sideFirstVertex(mesh, side);
    job.rowStride = job.columns;
    return job;
}

/// The positions on a seam or pole; empty for an open side. No vertex is written by two jobs.
/// `curve` is left to the caller.
FUNCTION EdgeJob edgeJob(IN(Layout) mesh, uint side, bool reversed) {
    const uint kind = kindOf(mesh, side);
    EdgeJob job;
    job.run = outerRun(mesh, side);
    job.curve = 0U;
    job.flags = (reversed ? edgeReversed : 0U) | (kind == sidePole ? edgeIsPole : 0U);
    job.first = job.padding[0] = job.padding[1] = 0U;
    job.count = kind == sideOpen ? 0U : job.run.segments + 1U;
    if (!runsAlongU(side) && kind != sidePole) {
        const uint before = kindOf(mesh, 0U);
        const uint after = kindOf(mesh, 1U);
        job.run.start = before == sideShared || before == sideStitched ? none : job.run.start;
        job.run.end = after == sideShared || after == sideStitched ? none : job.run.end;
    }
    return job;
}

FUNCTION CellJob cellJob(IN(Layout) mesh) {
    CellJob job;
    job.firstVertex = mesh.firstVertex;
    job.rowStride = gridColumns(mesh);
    job.columns = job.rowStride - 1U;
    job.rows = gridRows(mesh) - 1U;
    job.firstTriangle = mesh.firstTriangle;
    job.flags = mesh.flags;
    return job;
}

/// Empty for a regular side.
FUNCTION StripJob stripJob(IN(Layout) mesh, uint side) {
    StripJob job;
    job.outer = outerRun(mesh, side);
    job.inner = innerRun(mesh, side);
    job.outerAt = 0U;
    job.innerAt = 0U;
    job.count = sideTriangles(mesh, side);
    job.firstTriangle = sideFirstTriangle(mesh, side);
    job.flags =
        ((mesh.flags & windingReversed) ^ (side == 1U || side == 2U ? windingReversed : 0U)) |
        (kindOf(mesh, side) == sidePole ? stripIsFan : 0U);
    return job;
}

/// The part of a job from (column, row) on, of at most the given size.
FUNCTION GridJob gridTile(GridJob job, uint column, uint row, uint columns, uint rows) {
    job.ticksU += column;
    job.ticksV += row;
    job.columns = min(columns, job.columns - column);
    job.rows = min(rows, job.rows - row);
    job.firstVertex += row * job.rowStride + column;
    return job;
}

FUNCTION CellJob cellTile(CellJob job, uint column, uint row, uint columns, uint rows) {
    job.columns = min(columns, job.columns - column);
    job.rows = min(rows, job.rows - row);
    job.firstVertex += row * job.rowStride + column;
    job.firstTriangle += 2U * (row * (job.rowStride - 1U) + column);
    return job;
}

END_SHARED

#endif
