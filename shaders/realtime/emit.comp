#version 450
// Gives each leaf its place in the mesh, the recipes of the vertices on its sides, the triangles
// along those, and the jobs for the rest.

#include "frame.glsl"

#include "border.glsl"
#include "mesh.glsl"

// While a side is being written, its vertices and the tick across it.
bool writing = false;
Run run;
uint acrossTick;

// From a tick of the seam to one between two marks.
uint stretched(uint tick, uint from, uint to) {
    return from * ticksPerMark + (tick / ticksPerMark * (to - from) + tick % ticksPerMark * (to - from) / ticksPerMark) / (wholeMarks / ticksPerMark);
}

void takePiece(SeamUse use, Reach piece, uvec4 before) {
    const bool reversed = use.reversed != 0u;
    const uvec2 ends = reversed ? wholeMarks - piece.ends.yx : piece.ends;
    const uint segments = piece.segments.x;
    uint k = 0u;
    if (writing) do {
        const uint tick = tickBetween(ends.x, ends.y, reversed ? segments - k : k, segments);
        const uint own = stretched(reversed ? wholeTicks - tick : tick, use.from, use.to);
        const uint corner = tick == 0u ? use.startCorner : tick == wholeTicks ? use.endCorner : none;
        const uint vertex = vertexOf(run, before.x + k);
        if (vertex != none)
            storeRecipe(vertex, Recipe(oriented(uvec2(own, acrossTick), use.side), corner != none ? corner : use.curve,
                                       corner != none ? 0u : stretched(tick, use.curveFrom, use.curveTo)));
    } while (++k <= segments);
}

Run runOf(uint first, uint segments, uint stride) {
    return Run(0u, segments, first, first + segments * stride, first, stride);
}

Run sideRun(uint first, uvec4 sides, uint side) {
    const uint second = first + sides[0] + 1u, third = second + sides[1] + 1u;
    if (runsAlongU(side))
        return side == 0u ? runOf(first, sides[0], 1u) : runOf(second, sides[1], 1u);
    return side == 2u ? Run(0u, sides[2], first, second, third - 1u, 1u)
                      : Run(0u, sides[3], second - 1u, third - 1u, third + sides[2] - 2u, 1u);
}

// The tick along a side of a vertex inside the leaf, or of one that has its recipe.
uint tickAlong(Inside inside, Run line, uint k, uint side, bool isInside) {
    const uint vertex = vertexOf(line, min(k, line.segments));
    if (!isInside)
        return oriented(vertexWords[3u * vertex], side).x;
    return tickBetween(oriented(inside.from, side).x, oriented(inside.to, side).x, k + 1u, line.segments + 2u);
}

// At a pole the triangles that take an outer segment have no area.
void emitStrip(Inside inside, Run outer, Run inner, uint side, bool pole, bool mirrors, inout uint triangle) {
    const bool hasInside = inside.counts.x > 0u;
    uvec2 at = uvec2(0u), ticks = uvec2(tickAlong(inside, outer, 0u, side, false), tickAlong(inside, inner, 0u, side, hasInside));
    do {
        const uvec2 next = uvec2(tickAlong(inside, outer, at.x + 1u, side, false), tickAlong(inside, inner, at.y + 1u, side, hasInside));
        // The inner run gets the ties of sides 0 and 2, so that the diagonals lean like those inside.
        const uvec2 middles = ticks + next + uvec2(1u - (side & 1u), 0u);
        const StripStep made = stripStep(StripJob(outer, inner, at.x, at.y, 0u, 0u, 0u), middles.x, middles.y);
        const bool takesOuter = made.takesOuter;
        if (!takesOuter || !pole)
            storeTriangle(triangle++, made.vertices[0], made.vertices[1], made.vertices[2], mirrors != (side == 1u || side == 2u));
        at += takesOuter ? uvec2(1u, 0u) : uvec2(0u, 1u);
        ticks = takesOuter ? uvec2(next.x, ticks.y) : uvec2(ticks.x, next.y);
    } while (at != uvec2(outer.segments, inner.segments));
}

void startSide(Leaf leaf, uint first, uvec4 sides, uint side) {
    run = sideRun(first, sides, side);
    acrossTick = levelOf(leaf.area, side) * ticksPerMark;
    // A corner belongs to its side along v if that lies on a rim, and else to the other.
    if (runsAlongU(side) == isOnPatchBorder(leaf, runsAlongU(side) ? 2u : side))
        run.start = none;
    if (runsAlongU(side) == isOnPatchBorder(leaf, runsAlongU(side) ? 3u : side))
        run.end = none;
}

void emitPatch(TreeNode node, Leaf leaf, uvec4 sides, uint toWalk, uint detail) {
    const Inside inside = insideOf(node);
    const uint first = inside.first + inside.counts.x * inside.counts.y;
    writing = true;
    uint left = 15u - toWalk;
    if (left != 0u) do {
        const uint side = findLSB(left);
        startSide(leaf, first, sides, side);
        takePiece(seamUseAt(leaf.item.uses[side]), Reach(uvec2(0u, wholeMarks), uvec4(sides[side])), uvec4(0u));
    } while ((left &= left - 1u) != 0u);
    left = toWalk;
    if (left != 0u) do {
        startSide(leaf, first, sides, findLSB(left));
        walkSide(leaf, findLSB(left), uvec4(detail));
    } while ((left &= left - 1u) != 0u);

    const bool isLadder = inside.counts.x == 0u;
    const uvec2 cells = max(inside.counts, 1u) - 1u;
    uint triangle = node.firstTriangle + 2u * cells.x * cells.y;
    uint side = isLadder && sides[2] + sides[3] > 2u ? 2u : 0u;
    do {
        const uvec2 strides = oriented(uvec2(1u, inside.counts.x), side), last = oriented(cells, side);
        const Run inner = isLadder ? sideRun(first, sides, side + 1u) : runOf(inside.first + (side & 1u) * last.y * strides.y, last.x, strides.x);
        emitStrip(inside, sideRun(first, sides, side), inner, side, isAtPole(leaf, side), leaf.mirrors, triangle);
    } while (!isLadder && ++side < 4u);
}

// A leaf has room for these: it has 6 indices for each vertex on a side, and its triangles take 3.
void emitEdges(Inside inside, Leaf leaf, uvec4 sides, uint firstLineIndex) {
    for (uint side = 0u; side < 4u; ++side) {
        if ((leaf.item.flags & itemDrawsSide << side) == 0u || !isOnPatchBorder(leaf, side))
            continue;
        const Run line = sideRun(inside.first + inside.counts.x * inside.counts.y, sides, side);
        const uint word = firstLineIndex + atomicAdd(tally.lineDraw.indexCount, 2u * line.segments);
        for (uint k = 0u; k < 2u * line.segments; ++k)
            indices[word + k] = vertexOf(line, (k + 1u) / 2u);
    }
}

void emitCurve(uint first, Leaf leaf, uint segments, uint firstLineIndex) {
    const uint curve = rims[items[leaf.root - leaf.firstRoot].rims[0] >> 1u].curve;
    for (uint k = 0u; k <= segments; ++k) {
        const uint tick = tickBetween(leaf.area.from.x, leaf.area.from.x + leaf.area.size.x, k, segments);
        storeRecipe(first + k, Recipe(uvec2(tick, 0u), curve, tick));
    }
    const uint word = firstLineIndex + atomicAdd(tally.lineDraw.indexCount, 2u * segments);
    for (uint k = 0u; k < 2u * segments; ++k)
        indices[word + k] = first + (k + 1u) / 2u;
}

void addSpans(uint node, uint vertices) {
    const uint count = divideUp(vertices, spanVertices), first = atomicAdd(tally.spans.count, count);
    atomicMax(tally.spans.groupsX, groupsFor((first + count) * frame.lanes));
    for (uint k = 0u; k < count; ++k)
        spans[tally.spans.first + first + k] = uvec2(node, packPair(uvec2(k, count)));
}

void countRoot(Leaf leaf) {
    const uint bits = leaf.area.state & (isLeaf | isLimited);
    const bool isRoot = leaf.area.size == uvec2(wholeMarks);
    const uint news = isRoot ? bits : bits & ~atomicOr(nodes[frame.firstNode + leaf.root].counted, bits);
    if ((news & isLeaf) != 0u)
        atomicAdd(tally.visible, 1u);
    if ((news & isLimited) != 0u)
        atomicAdd(tally.limited, 1u);
}

void main() {
    if (invocation() >= tally.leaves.count)
        return;
    uint choice = 0u;
    [[unroll]] for (uint k = 0u; k < 3u; ++k)
        if (choice == k && (tally.candidateVertices[k] > frame.mostVertices || (tally.overflows >> k & 1u) != 0u))
            ++choice;
    const uint detail = tally.details[choice], firstLineIndex = 3u * tally.candidateTriangles[choice];
    if (invocation() == 0u) {
        tally.detail = detail;
        tally.lineDraw.firstIndex = firstLineIndex;
    }

    const uint index = leaves[tally.leaves.first + invocation()];
    TreeNode node = nodeAt(index);
    const Leaf leaf = leafOf(node);
    const Sides found = sidesOf(leaf, uvec4(detail));
    const uvec4 sides = segmentsAt(found, 0u);
    const Sizes sizes = sizesOf(leaf, detail, sides);
    node.firstVertex = atomicAdd(tally.vertices, sizes.vertices);
    node.firstTriangle = atomicAdd(tally.triangleDraw.indexCount, 3u * sizes.triangles) / 3u;
    node.inside = packPair(sizes.inside);
    node.counted = sizes.vertices - sizes.inside.x * sizes.inside.y;
    storePlace(index, node);
    addSpans(index, sizes.vertices);
    countRoot(leaf);
    if (leaf.item.kind == itemIsCurve)
        emitCurve(node.firstVertex, leaf, sides[0], firstLineIndex);
    else
        emitPatch(node, leaf, sides, found.walked, detail);
    if (leaf.item.flags >= itemDrawsSide)
        emitEdges(insideOf(node), leaf, sides, firstLineIndex);
}
