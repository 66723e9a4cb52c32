#version 450
// Claims room for each visible item. Nothing is written there until budget.comp has seen the sums.

#include "frame.glsl"

void main() {
    uint index;
    vec2 rates;
    if (!findVisible(index, rates))
        return;
    const Item item = items[index];
    Usage usage = Usage(segmentsFor(rates.x) + 1u, segmentsFor(rates.x), 0u, 0u, 1u, 0u);
    Usage first = Usage(0u, 0u, 0u, 0u, 0u, 0u);
    if (item.list == none) {
        first.primitives = atomicAdd(TALLY.lines, usage.primitives);
    } else {
        usage = usageOf(layoutOf(item, rates));
        first.primitives = atomicAdd(TALLY.triangles, usage.primitives);
        first.grids = atomicAdd(lists[item.list].count, usage.grids);
        first.cells = atomicAdd(lists[cellList].count, usage.cells);
        first.strips = atomicAdd(lists[stripList].count, usage.strips);
    }
    first.vertices = atomicAdd(TALLY.vertices, usage.vertices);
    first.edges = atomicAdd(lists[edgeList].count, usage.edges);
    if (first.vertices + usage.vertices < first.vertices || first.primitives + usage.primitives < first.primitives)
        TALLY.overflowed = 1u;
    placements[frame.placements + index].first = first;
}
