#version 450
// Counts the vertices and triangles of each leaf, gives it its place in the frame, and lists its jobs.
//
// The first attempt is at full detail. If that overflows the budget, its sums tell a detail that is
// sure to fit, and the second attempt does it all again. Otherwise that has no workgroup.

#include "frame.glsl"

#include "leaf.glsl"

#include "border.glsl"

layout(constant_id = 0) const bool isSecond = false;

const uint unit = 256u;          // Of the sums that are only estimates.
const uint fewestGroups = 512u;  // That a large GPU has use for.
const uint fewestForLane = 8u;   // Vertices. Below that, a lane spends its time on reading its job.
const uint mostLanes = 3u;       // As a power of two.

// A workgroup adds up its own first, and then makes one atomic of each.
// Its vertices tell what it wants, so that sum has room for its counts of roots.
const uint sumOfCounted = sumOfWanted;
shared uint sums[sumKinds], starts[sumKinds];

uint detail = fullDetail;

// What is known of each side. With one piece, that need not be walked again.
uvec4 segments = uvec4(0u), pieces = uvec4(0u), pieceEnds = uvec4(wholeMarks << 16u), pieceUses = uvec4(0u);
uint generalSides = 0u;
uvec2 jobs = uvec2(0u); // Of its sides, bicubic and general. While they are listed, the next of each.
bool lists = false;
uint passed; // The segments of the side that have been listed.

// On a line along v inside a patch, the start of any piece but the first has a job of its own.
bool startsAtPoint(Leaf leaf, uint side, bool isFirst) {
    return !isFirst && !runsAlongU(side) && !isOnPatchBorder(leaf.node, side);
}

void listPiece(Leaf leaf, uint side, uint use, uvec2 ends, uint count, bool isGeneral) {
    const uint start = side == 0u ? 0u : segments[0] + (side == 3u ? 0u : segments[3] + segments[1] + (side == 1u ? 0u : segments[2]));
    Job job = Job(invocation(), side, 0u, use, ends, count, uvec2(0u), falls(side) ? start - passed : start + passed);
    const uint flags = (passed == 0u ? jobStartsSide : 0u) | (passed + count == segments[side] ? jobEndsSide : 0u);
    do GUARDED {
        const bool isPoint = job.share.y == 0u && startsAtPoint(leaf, side, passed == 0u);
        job.flags = flags | (isPoint ? jobIsPoint : 0u);
        job.share = uvec2(job.share.y, min(job.share.y + (isPoint ? 1u : sideShare), count));
        storeJob(addressOfJob(isGeneral ? jobs.y++ : jobs.x++, isGeneral ? generalJobs : sideJobs), job);
    } while (job.share.y < count);
    passed += count;
}

void countPiece(Leaf leaf, uint side, uint count, bool isGeneral) {
    const uvec4 own = uvec4(equal(uvec4(side), uvec4(0u, 1u, 2u, 3u)));
    const uint points = startsAtPoint(leaf, side, pieces[side] == 0u) ? 1u : 0u;
    jobs += (points + divideUp(count - points, sideShare)) * uvec2(!isGeneral, isGeneral);
    segments += count * own;
    pieces += own;
    generalSides |= isGeneral ? 1u << side : 0u;
}

void takePiece(Leaf leaf, uint side, uint use, Reach piece, bool isGeneral) {
    const uint count = atDetail(piece.segments, detail);
    if (lists) {
        listPiece(leaf, side, use, piece.ends, count, isGeneral);
        return;
    }
    countPiece(leaf, side, count, isGeneral);
    EACH_SIDE(k) {
        pieceEnds[k] = k == side ? packPair(piece.ends) : pieceEnds[k];
        pieceUses[k] = k == side ? use : pieceUses[k];
    }
}

void walkSides(Leaf leaf, uint sides) {
    if (sides != 0u) do {
        passed = 0u;
        walkSide(leaf, findLSB(sides));
    } while ((sides &= sides - 1u) != 0u);
}

// Most sides are one piece, between two patches that are not divided, and need no walk.
void countSides(Leaf leaf) {
    const bool isCurve = has(leaf.item.flags, itemIsCurve), isRoot = leaf.node.size == uvec2(wholeMarks);
    uint toWalk = 0u;
    EACH_SIDE(side) {
        const uint twin = linkOf(leaf.item, side);
        const bool isAlone = isCurve || isAtPole(leaf, side), hasTwin = isRoot && !isAlone && !has(twin, sideIsInParts);
        Node other = Node(0u, uvec2(0u), uvec2(0u), 0u, none);
        if (hasTwin)
            other = nodeAt(leaf.root.firstRoot + twin / 16u);
        const uvec2 own = isAtPole(leaf, side) ? segmentsOfPole(leaf, side) : segmentsOf(leaf.node.state, side / 2u);
        const uint from = oriented(leaf.node.from, side).x;
        if (!isAlone && (!hasTwin || isDivided(other))) {
            toWalk |= 1u << side;
        } else if (side == 0u || !isCurve) {
            countPiece(leaf, side, atDetail(max(own, segmentsOf(other.state, twin / 8u % 2u)), detail), has(twin, sideIsGeneral));
            pieceEnds[side] = packPair(uvec2(from, from + oriented(leaf.node.size, side).x));
        }
    }
    walkSides(leaf, toWalk);
}

// Returns its triangles. A ladder needs one long side that is even, and can have a pole only as side 0.
uint measure(Leaf leaf, inout Place place) {
    const bool isCurve = has(leaf.item.flags, itemIsCurve);
    place.around = segments[0] + segments[1] + segments[2] + segments[3] + (isCurve ? 1u : 0u);
    uvec4 atPoles;
    EACH_SIDE(side) atPoles[side] = isAtPole(leaf, side) ? segments[side] : 0u;
    const bool alongU = segments[2] + segments[3] == 2u && segments[0] + segments[1] > 2u;
    const uvec2 rails = alongU ? segments.xy : segments.zw, railPieces = alongU ? pieces.xy : pieces.zw;
    const bool isLadder = (alongU || segments[0] + segments[1] == 2u) && min(railPieces.x, railPieces.y) == 1u && atPoles.yzw == uvec3(0u);
    const bool takesHigh = railPieces.x == 1u && (railPieces.y > 1u || rails.y > rails.x || (alongU && atPoles.x > 0u));
    place.ladderSide = (alongU ? 0u : 2u) + (takesHigh ? 1u : 0u);
    place.opposite = isLadder ? (takesHigh ? rails.x : rails.y) : 0u;
    const uvec2 own = uvec2(atDetail(segmentsOf(leaf.node.state, 0u), detail), atDetail(segmentsOf(leaf.node.state, 1u), detail));
    place.inside = isLadder || isCurve ? uvec2(0u) : max(own, 2u) - 1u;
    return isCurve ? 0u : 2u * place.inside.x * place.inside.y + place.around - 2u - (atPoles.x + atPoles.y + atPoles.z + atPoles.w);
}

// The end of a ladder has nothing to write, if its rails have the corners.
void dropIdleJobs(Leaf leaf, Place place) {
    [[unroll]] for (uint side = 0u; side < 2u; ++side) {
        if (segments[side] == 1u && place.inside.x == 0u && place.ladderSide != side && leaf.node.size.x == wholeMarks &&
            !has(leaf.item.flags, itemDrawsSide << side)) {
            jobs -= has(generalSides, 1u << side) ? uvec2(0u, 1u) : uvec2(1u, 0u);
            pieces[side] = 0u;
        }
    }
}

// The product of what the detail adds to the grid's columns and to its rows.
uint growthOf(Leaf leaf, Place place) {
    const uvec2 fewest = max(uvec2(segmentsOf(leaf.node.state, 0u).x, segmentsOf(leaf.node.state, 1u).x), 2u);
    const uvec2 added = max(place.inside + 1u, fewest) - fewest;
    return added.x * added.y;
}

// 1 if it is the first leaf of its item to be seen, and 2^16 if it is the first to be limited.
uint countRoot(Leaf leaf) {
    const uint bits = leaf.node.state & (isInView | isLimited);
    const uint news = leaf.node.size == uvec2(wholeMarks) ? bits : bits & ~atomicOr(work[frame.firstNode + 2u * leaf.node.root + 1u].x, bits);
    return packPair(uvec2(has(news, isInView), has(news, isLimited)));
}

uint listOfRows(Leaf leaf) {
    return has(leaf.item.flags, itemIsGeneral) ? generalJobs : rowJobs;
}

void listJobs(Leaf leaf, Place place, uint rowJob) {
    uint toWalk = 0u;
    lists = true;
    EACH_SIDE(side) {
        passed = 0u;
        toWalk |= pieces[side] > 1u ? 1u << side : 0u;
        if (pieces[side] == 1u)
            listPiece(leaf, side, pieceUses[side], unpackPair(pieceEnds[side]), segments[side], has(generalSides, 1u << side));
    }
    walkSides(leaf, toWalk);
    uvec2 at = uvec2(0u);
    if (place.inside.x > 0u) do {
        const uint end = min(at.x + rowShare, place.inside.x);
        storeJob(addressOfJob(rowJob++, listOfRows(leaf)),
                 Job(invocation(), 0u, jobIsRow, at.y, uvec2(0u), place.inside.x + 1u, uvec2(at.x, end) + 1u, 0u));
        at = end < place.inside.x ? uvec2(end, at.y) : uvec2(0u, at.y + 1u);
    } while (at.y < place.inside.y);
}

// A frame has at most c + b d + a d^2 vertices at the detail d, where c is enough for no detail.
uint detailThatFits() {
    const float children = float(nodesInAll - tally.nodes[0].count);
    const float c = float(tally.claimedVertices) + children * float(frame.verticesOfChild);
    const float all = float(unit) * float(tally.sums[sumOfWanted]) + float(tally.ofStandIns[sumOfVertices]);
    const float a = min(float(unit) * float(tally.sums[sumOfGrowth]), max(all - c, 0.0)), b = 0.5 * max(all - c - a, 1.0);
    const float room = max(0.999 * float(frame.mostVertices) - c, 0.0);
    return min(uint(min(room / (b + sqrt(b * b + a * room)), 1.0) * float(fullDetail)), fullDetail - 1u);
}

// It takes an atomic to see what the other workgroups have added.
uint finalSum(uint kind) {
    return atomicAdd(tally.sums[(isSecond ? sumKinds : 0u) + kind], 0u) + (kind <= sumOfClear ? tally.ofStandIns[kind] : 0u);
}

// Lanes share a job if the device wants that, or if a large frame has too few jobs for it.
void sizeFill(uint list, uint allVertices) {
    const uint count = list == standInJobs ? tally.fills[standInJobs].count : finalSum(sumOfJobs + list);
    const uint vertices = list == rowJobs ? allVertices : list == standInJobs ? tally.ofStandIns[sumOfVertices] : 0u;
    uint lanes = list == generalJobs ? mostLanes : frame.fewestLanes;
    [[unroll]] for (uint k = 0u; k < mostLanes; ++k)
        lanes += uint(lanes < mostLanes && count << lanes < fewestGroups * groupSize && vertices >= 2u * fewestForLane * count << lanes &&
                      vertices >= fewestForLane * fewestGroups * groupSize);
    const uint groups = divideUp(count, groupSize >> lanes), rows = max(divideUp(groups, 65535u), 1u);
    tally.lanes[list] = lanes;
    tally.fills[list] = Counter(divideUp(groups, rows), rows, 1u, count);
}

// For the workgroup that finishes last. A second attempt does it again.
void closeFrame() {
    const uint vertices = finalSum(sumOfVertices), opaque = 3u * finalSum(sumOfOpaque), clear = 3u * finalSum(sumOfClear);
    tally.vertices = vertices;
    tally.detail = detail;
    tally.opaqueDraw.indexCount = tally.clearDraw.firstIndex = opaque;
    tally.clearDraw.indexCount = clear;
    tally.triangleDraw.indexCount = tally.lineDraw.firstIndex = opaque + clear;
    uint list = 0u;
    [[dont_unroll]] do GUARDED
        sizeFill(list, vertices);
    while (++list <= standInJobs);
}

// One lane for each sum.
void addToFrame(uint kind) {
    const uint own = kind == sumOfWanted ? divideUp(sums[sumOfVertices], unit) : kind == sumOfGrowth ? sums[kind] / unit : sums[kind];
    if (own != 0u)
        starts[kind] = atomicAdd(tally.sums[(isSecond ? sumKinds : 0u) + kind], own) + (kind <= sumOfClear ? tally.ofStandIns[kind] : 0u);
    if (own != 0u && kind == sumOfCounted) {
        atomicAdd(tally.visible, unpackPair(sums[kind]).x);
        atomicAdd(tally.limited, unpackPair(sums[kind]).y);
    }
    if (!isSecond && kind == sumOfVertices && own != 0u && starts[kind] + own > frame.mostVertices) {
        tally.layouts[1].groupsX = gl_NumWorkGroups.x;
        tally.layouts[1].groupsY = gl_NumWorkGroups.y;
    }
}

void main() {
    const uint lane = gl_LocalInvocationID.x;
    nodesInAll = nodesAbove(levels + 1u);
    if (isSecond)
        detail = detailThatFits();
    if (lane < sumKinds)
        sums[lane] = starts[lane] = 0u;
    barrier();

    Leaf leaf;
    Place place;
    uint rowJob = 0u;
    bool isLeaf = invocation() < nodesInAll;
    if (isLeaf) {
        leaf.node = nodeAt(invocation());
        isLeaf = leaf.node.state != 0u && !isDivided(leaf.node);
    }
    if (isLeaf) {
        leaf = leafOf(leaf.node);
        const uint flags = copyAt(leaf.root.copy).flags;
        place.isClear = has(flags, copyIsClear) || (has(leaf.item.flags, itemIsClear) && !has(flags, copyIsOpaque));
        place.mirrors = has(flags, copyMirrors);
        countSides(leaf);
        const uint triangles = measure(leaf, place), rows = place.inside.y * divideUp(place.inside.x, rowShare);
        dropIdleJobs(leaf, place);
        place.firstVertex = atomicAdd(sums[sumOfVertices], place.around + place.inside.x * place.inside.y);
        place.firstTriangle = atomicAdd(sums[place.isClear ? sumOfClear : sumOfOpaque], triangles);
        jobs.x = atomicAdd(sums[sumOfJobs + sideJobs], jobs.x);
        if (jobs.y > 0u)
            jobs.y = atomicAdd(sums[sumOfJobs + generalJobs], jobs.y);
        if (rows > 0u) {
            rowJob = atomicAdd(sums[sumOfJobs + listOfRows(leaf)], rows);
            atomicAdd(sums[sumOfGrowth], growthOf(leaf, place));
        }
        if (!isSecond)
            atomicAdd(sums[sumOfCounted], countRoot(leaf));
    }
    barrier();
    if (lane < sumKinds)
        addToFrame(lane);
    memoryBarrierBuffer();
    barrier();
    if (lane == 0u && atomicAdd(tally.layouts[isSecond ? 1 : 0].count, 1u) + 1u == gl_NumWorkGroups.x * gl_NumWorkGroups.y) {
        memoryBarrierBuffer();
        closeFrame();
    }

    // An attempt with no room for its jobs has overflowed, and is not used.
    const uvec3 firstJobs = uvec3(starts[sumOfJobs], starts[sumOfJobs + 1u], starts[sumOfJobs + 2u]);
    const uvec3 ends = firstJobs + uvec3(sums[sumOfJobs], sums[sumOfJobs + 1u], sums[sumOfJobs + 2u]);
    if (!isLeaf || any(greaterThan(max(firstJobs, ends), uvec3(frame.mostVertices))))
        return;
    place.firstVertex += starts[sumOfVertices];
    place.firstTriangle += starts[place.isClear ? sumOfClear : sumOfOpaque];
    storePlace(invocation(), place);
    jobs += uvec2(firstJobs[sideJobs], firstJobs[generalJobs]);
    listJobs(leaf, place, rowJob + firstJobs[listOfRows(leaf)]);
}
