// The triangles of a job.
//
// Each vertex of a side has a partner on the nearest line of the grid, or on the ladder's other rail:
// the one that is abreast of it. A segment of the side then makes the triangle to one partner, and
// those that reach from there to the other. That needs nothing of the segments before it, and its
// first triangle's number is the sum of the segments that come before it on both lines.
//
//     inner      0-----------1-----------2
//              / | \       / | \       / |
//     outer   0--1--2-----3--4--5-----6--7

// The line that a side is joined to, in the direction of the ring.
struct Rail {
    uint first; // Counted within the leaf.
    int stride;
    uint segments;
    uint margin; // The cells between each of its ends and the leaf's corner.
    bool isPole;
    uvec2 partners; // The first and the last. An end that is at a pole is the partner of that alone.
    uint firstTriangle; // Counted within the leaf, for the place 0 in the ring.
    uint endTriangle;
};

Rail railOf(Job job, Leaf leaf, Place place, uint detail) {
    const uint side = job.side;
    if (place.inside.x == 0u) {
        // The null triangle at a pole on side 0 is the ladder's first or its last.
        const uint m = place.opposite, lost = isAtPole(leaf, 0u) && !runsAlongU(side) ? 1u : 0u;
        const uint start = side == 0u ? 0u : side == 3u ? 1u : side == 1u ? m + 1u : m + 2u;
        return Rail(side == 0u ? place.around - 1u : side == 3u ? place.around : side == 1u ? m : m + 1u, -1, m, 0u,
                    side == 1u && isAtPole(leaf, 0u), side == 3u ? uvec2(lost, m) : uvec2(0u, m - lost), -start - (side == 3u ? lost : 0u), place.around - 2u - lost);
    }
    const uvec2 cells = place.inside - 1u;
    const uint turn = side == 0u ? 0u : side == 3u ? 1u : side == 1u ? 2u : 3u; // The sides before it in the ring.
    uint before = 2u * cells.x * cells.y + (turn + 1u) / 2u * cells.x + turn / 2u * cells.y;
    EACH_SIDE(k) {
        const uint earlier = k == 0u ? 0u : k == 1u ? 3u : k - 1u;
        before -= k < turn && isAtPole(leaf, earlier) ? atDetail(segmentsOfPole(leaf, earlier), detail) : 0u;
    }
    const uint first = place.around + (turn == 1u || turn == 2u ? cells.x : 0u) + (turn >= 2u ? cells.y * place.inside.x : 0u);
    const int stride = runsAlongU(side) ? 1 : int(place.inside.x);
    return Rail(first, falls(side) ? -stride : stride, oriented(cells, side).x, 1u, false, uvec2(0u, oriented(cells, side).x), before, none);
}

// Where vertex k is abreast of the rail, in its segments. It is `precise`, since two jobs each find
// it for the vertex between them.
float abreastOf(Job job, Leaf leaf, Course course, Rail rail, uint k) {
    const uvec2 side = uvec2(oriented(leaf.node.from, job.side).x, findLSB(oriented(leaf.node.size, job.side).x));
    precise float along = ldexp(parameterAt(course.own, k, job.segments) * float(wholeMarks) - float(int(side.x)), -int(side.y));
    precise float abreast = (falls(job.side) ? 1.0 - along : along) * float(int(rail.segments + 2u * rail.margin)) - float(int(rail.margin));
    return abreast;
}

uint nearestOn(Rail rail, float abreast) {
    precise float rounded = abreast + 0.5;
    return uint(clamp(int(rounded), int(rail.partners.x), int(rail.partners.y)));
}

void storeStrip(Job job, Leaf leaf, Place place, Course course, uint firstTriangle, uint lane, uint lanes) {
    const Rail rail = railOf(job, leaf, place, tally.detail);
    const bool fall = falls(job.side);
    const uint displaced = firstTriangle % 2u * 2u * (place.inside.x - 1u) * (place.inside.y - 1u) * min(place.inside.x, 1u);
    uint k = job.share.x + lane;
    do {
        const uvec2 ends = fall ? uvec2(k + 1u, k) : uvec2(k, k + 1u);
        const uvec2 outer = uvec2(vertexOf(job, place, ends.x), vertexOf(job, place, ends.y));
        const vec2 abreast = vec2(abreastOf(job, leaf, course, rail, ends.x), abreastOf(job, leaf, course, rail, ends.y));
        const bvec2 isEnd = bvec2(k == 0u && has(job.flags, jobStartsSide), k + 1u == job.segments && has(job.flags, jobEndsSide));
        const uint from = (fall ? isEnd.y : isEnd.x) ? 0u : nearestOn(rail, abreast.x), to = (fall ? isEnd.x : isEnd.y) ? rail.segments : nearestOn(rail, abreast.y);
        // A pole is one piece, and makes no triangles of its own segments.
        const uint ring = fall ? job.ring - (course.isPole ? job.segments : ends.x) : job.ring + (course.isPole ? 0u : ends.x);
        uint triangle = rail.firstTriangle + ring + (rail.isPole ? 0u : from);
        // The segment takes the vertex that is nearest to its middle. A tie leans as the grid's diagonals do.
        const uint nearest = nearestOn(rail, 0.5 * (abreast.x + abreast.y) + (runsAlongU(job.side) ? 0.01 : -0.01));
        const uint apex = from < rail.partners.x ? rail.partners.x : to > rail.partners.y ? rail.partners.y : clamp(nearest, from, to);
        uint step = rail.isPole ? apex : from;
        do {
            const bool isOuter = step == apex;
            const uvec2 along = uvec2(step, step + 1u) - (step > apex ? 1u : 0u);
            const uvec2 inner = uvec2(int(rail.first) + rail.stride * ivec2(along));
            const uvec2 vertices = place.firstVertex + uvec2(rail.margin == 0u && inner.x == place.around ? 0u : inner.x, inner.y);
            if (!isOuter || !course.isPole) {
                if (triangle < rail.endTriangle)
                    storeTriangle(firstTriangle + (triangle == displaced ? 0u : triangle), isOuter ? uvec3(outer, vertices.x) : uvec3(step < apex ? outer.x : outer.y, vertices.yx), place.mirrors);
                ++triangle;
            }
        } while (!rail.isPole && ++step <= to);
    } while ((k += lanes) < job.share.y);
}

// Two for each cell between its row and the next. They start at an even number, and where that
// displaces the first triangle of the strips, it goes before them.
void storeCells(Job job, Place place, uint firstTriangle, uint lane, uint lanes) {
    const uint columns = place.inside.x, end = min(job.share.y, columns);
    uint k = job.share.x + lane;
    if (k < end) do GUARDED {
        const uint a = vertexOf(job, place, k), c = a + columns + 1u;
        storeTriangles(firstTriangle + firstTriangle % 2u + 2u * (job.use * (columns - 1u) + k - 1u),
                       place.mirrors ? uvec3(a, c, a + 1u) : uvec3(a, a + 1u, c), place.mirrors ? uvec3(a, c - 1u, c) : uvec3(a, c, c - 1u));
    } while ((k += lanes) < end);
}

void storeIndices(Job job, Leaf leaf, Place place, Course course, uint lane, uint lanes) {
    const uint firstTriangle = place.firstTriangle + (place.isClear ? firstClearTriangle() : 0u);
    if (isRow(job)) {
        if (job.use + 1u < place.inside.y)
            storeCells(job, place, firstTriangle, lane, lanes);
        return;
    }
    uint k = job.share.x + lane;
    if (k >= job.share.y)
        return;
    if (!has(leaf.item.flags, itemIsCurve) && (place.inside.x > 0u || place.ladderSide == job.side))
        storeStrip(job, leaf, place, course, firstTriangle, lane, lanes);
    if (has(leaf.item.flags, itemDrawsSide << job.side) && course.owner != none) do
        storeLine(uvec2(vertexOf(job, place, k), vertexOf(job, place, k + 1u)));
    while ((k += lanes) < job.share.y);
}
