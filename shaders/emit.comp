#version 450
// Writes the jobs of each visible item into the room that it has claimed.

#include "frame.glsl"

void emitGrid(GridJob job, uint index, uint net, inout uint place) {
    job.item = index;
    job.net = net;
    for (uint row = 0u; row < job.rows; row += frameTileRows)
        for (uint column = 0u; column < job.columns; column += frameTileColumns)
            storeGridJob(place++, gridTile(job, column, row, frameTileColumns, frameTileRows));
}

void emitPatch(Item item, uint index, vec2 rates, Usage first) {
    Layout mesh = layoutOf(item, rates);
    mesh.firstVertex = first.vertices;
    mesh.firstTriangle = first.primitives;
    uint grid = lists[item.list].first + first.grids;
    uint cell = lists[cellList].first + first.cells;
    uint edge = lists[edgeList].first + first.edges;
    uint strip = lists[stripList].first + first.strips;

    emitGrid(gridJob(mesh), index, item.net, grid);
    const CellJob cells = cellJob(mesh);
    for (uint row = 0u; row < cells.rows; row += frameTileRows)
        for (uint column = 0u; column < cells.columns; column += frameTileColumns)
            cellJobs[cell++] = cellTile(cells, column, row, frameTileColumns, frameTileRows);
    EACH_SIDE(side) {
        if (kindOf(mesh, side) != sideOpen) {
            EdgeJob job = edgeJob(mesh, side, (item.links[side] & linkReversed) != 0u);
            job.curve = item.curves[side];
            storeEdgeJob(edge++, job);
        }
        if (inset(mesh, side) != 0u) {
            emitGrid(sideGridJob(mesh, side), index, item.net, grid);
            stripJobs[strip++] = stripJob(mesh, side);
        }
    }
}

void emitCurve(Item item, uint segments, Usage first) {
    const Run run = Run(evenTicksAt(segments), segments, first.vertices, first.vertices + segments, first.vertices, 1u);
    storeEdgeJob(lists[edgeList].first + first.edges, EdgeJob(run, item.net, edgeIsCurve, 0u, segments + 1u, uint[2](0u, 0u)));
    const uint word = TALLY.lineDraw.firstIndex + 2u * first.primitives;
    for (uint k = 0u; k < 2u * segments; ++k)
        indices[word + k] = first.vertices + (k + 1u) / 2u;
}

void main() {
    uint index;
    vec2 rates;
    if (!findVisible(index, rates))
        return;
    const Item item = items[index];
    const Usage first = placements[frame.placements + index].first;
    if (item.list == none)
        emitCurve(item, segmentsFor(rates.x), first);
    else
        emitPatch(item, index, rates, first);
}
