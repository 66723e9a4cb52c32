#version 450
// Culls and rates each instance of each item, and divides those that are near, uneven or partly out
// of view, until every leaf of the tree is served well by one even grid.
//
// A workgroup takes some roots and all their descendants, breadth first, one node an invocation in
// each round. It has its own share of the nodes, so the tree does not depend on timing, and both
// the memory and the time are bounded whatever the control points are.

#include "frame.glsl"

#include "rating.glsl"

#include "glance.glsl"

const float leafRate = 32.0;    // Above this a direction is halved, and above four times this twice.
const float leastHalved = 8.0;  // Below this, stitching and rounding up cost what halving saves.
const float worthHalving = 0.9; // Halves must need less than this share of the cells.
const uint leastSize = 2u;      // In marks. That leaves each segment four ticks.

shared uint wantedChildren[groupSize];
shared uint madeChildren;

float cellsOf(vec2 rates) {
    return rates.x * rates.y;
}

uvec2 halvingsFor(Survey survey, vec2 rates) {
    const vec2 halved = vec2(
        cellsOf(ratesFor(survey, survey.demands[0], vec2(0.5, 1.0))) + cellsOf(ratesFor(survey, survey.demands[1], vec2(0.5, 1.0))),
        cellsOf(ratesFor(survey, survey.demands[2], vec2(1.0, 0.5))) + cellsOf(ratesFor(survey, survey.demands[3], vec2(1.0, 0.5))));
    // A straight direction needs no segments, but its near end may be what the other pays for.
    const bool crowded = max(rates.x, rates.y) > leafRate;
    uvec2 halvings;
    [[unroll]] for (uint axis = 0u; axis < 2u; ++axis) {
        const bool pays = halved[axis] < worthHalving * cellsOf(rates) || survey.partlyOut;
        const bool hidesNearEnd = crowded && survey.partlyOut && survey.extents[axis] > survey.extents[1u - axis];
        halvings[axis] = rates[axis] > 4.0 * leafRate ? 2u : rates[axis] > leafRate || (pays && rates[axis] >= leastHalved) || hidesNearEnd ? 1u : 0u;
    }
    return halvings;
}

// What the views so far ask of a node.
struct Wish {
    bool inView, trusted;
    vec2 rates;
    uvec2 halvings;
};

// Adds what the view in hand asks for.
void askView(mat3x4 placement, FrameItem item, Glance glance, uvec2 from, uvec2 size, inout Wish wish) {
    const bool isRoot = size == uvec2(wholeMarks);
    const vec2 glanced = glances && isRoot && frame.segments == 0u ? ratesAtAGlance(glance) : vec2(0.0);
    wish.rates = max(wish.rates, glanced);
    float radius = 0.0;
    if (glanced.x == 0.0 && isRoot && !hullIsInView(placement, radius))
        return;
    if (glanced.x == 0.0 && frame.segments == 0u) {
        const Survey survey = surveyOf(from, size, placement, item);
        const vec4 demand = max(survey.demands[0], survey.demands[1]);
        const uvec2 first = uvec2(firstHalvings(net.degrees.x), firstHalvings(net.degrees.y));
        const bool isSampled = first == uvec2(0u) || radius < toleranceFor(survey, demand);
        if (isSampled && !survey.inView)
            return;
        const vec2 own = ratesFor(survey, demand, vec2(1.0));
        wish.rates = max(wish.rates, own);
        wish.halvings = max(wish.halvings, min(isSampled ? halvingsFor(survey, own) : first, uvec2(findLSB(size / leastSize))));
        wish.trusted = wish.trusted && isSampled && !isBelowRounding(survey, demand);
    }
    wish.inView = true;
}

// Returns its state as a leaf. It gets the most that any view asks for.
uint rate(Root root, uvec2 from, uvec2 size, out uvec2 halvings) {
    halvings = uvec2(0u);
    if (root.item == none)
        return 0u;
    const FrameItem item = itemAt(root.item);
    if (item.kind == itemIsAbsent)
        return 0u;
    const mat3x4 placement = root.instance.placement;
    loadNet(item);
    const Glance glance = glanceAt(placement, item);

    Wish wish = Wish(false, true, vec2(frame.segments), uvec2(0u));
    uint k = 0u;
    [[dont_unroll]] do {
        view = tally.views[k];
        askView(placement, item, glance, from, size, wish);
    } while (++k < frame.views);
    if (!wish.inView)
        return 0u;
    halvings = wish.halvings;
    // Clamped as whole numbers, which have no NaN.
    const uvec2 whole = clamp(uvec2(min(wish.rates, 2.0 * float(mostRate))), 1u, mostRate + 1u);
    const uvec2 kept = min(whole, mostRate);
    const uvec2 fewest = (item.fewest * size + wholeMarks - 1u) / wholeMarks;
    return isLeaf | (kept != whole || !wish.trusted ? isLimited : 0u) | kept.x | kept.y << 9u | fewest.x << 18u | fewest.y << 20u;
}

void addLeaf(uint node, uint state) {
    const uint place = atomicAdd(tally.leaves.count, 1u);
    leaves[tally.leaves.first + place] = node;
    if (place % groupSize == 0u)
        atomicMax(tally.leaves.groupsX, groupsFor(place + 1u));
    const uvec2 rates = uvec2(state, state >> 9u) & 511u;
    // An estimate, which may stop short of overflowing.
    if (tally.cells < 1u << 31u)
        atomicAdd(tally.cells, (rates.x * rates.y + 8u) / 16u);
    atomicAdd(tally.rates, rates.x + rates.y);
}

void main() {
    const uint lane = gl_LocalInvocationID.x, group = invocation() / groupSize;
    const uint roots = tally.divisions.count, groups = groupsForRoots(roots);
    const uint spareVertices = frame.mostVertices - tally.claimedVertices;
    const uint groupNodes = min(min(spareVertices / frame.verticesOfChild, frame.mostChildren) / groups, frame.rounds * groupSize);
    const uint firstOwn = roots + group * groupNodes;
    if (lane == 0u)
        madeChildren = 0u;
    uint done = 0u, made = 0u, turn = 0u;
    do {
        // Roots are dealt out like cards, so that those near the camera share no workgroup.
        const uint index = turn == 0u ? group + lane * groups : firstOwn + done + lane;
        const bool busy = turn == 0u ? group < groups && index < roots : done + lane < made;
        const uint node = frame.firstNode + index;
        done = min(done + groupSize, made);

        TreeNode own = TreeNode(index, 0u, packPair(uvec2(wholeMarks)), 0u, 0u, 0u, 0u, 0u);
        if (busy && turn > 0u)
            own = nodeAt(node);
        const uvec2 from = unpackPair(own.from), size = unpackPair(own.size);
        uvec2 halvings = uvec2(0u);
        uint state = busy ? rate(rootAt(own.root), from, size, halvings) : 0u;
        const uint children = halvings == uvec2(0u) ? 0u : 1u << halvings.x + halvings.y;
        wantedChildren[lane] = children;
        barrier();

        uint first = made;
        for (uint before = 0u; children > 0u && before < lane; ++before)
            first += wantedChildren[before];
        const uint room = min(groupNodes, done + (frame.rounds - 1u - turn) * groupSize);
        if (children > 0u && first + children <= room) {
            atomicMax(madeChildren, first + children);
            state = isDivided | firstOwn + first | halvings.x << childBits | halvings.y << childBits + 2u;
            for (uint k = 0u; k < children; ++k) {
                const uvec2 place = uvec2(k & (1u << halvings.x) - 1u, k >> halvings.x);
                storeNode(firstChildOf(state) + k,
                          TreeNode(own.root, packPair(from + place * (size >> halvings)), packPair(size >> halvings), 0u, 0u, 0u, 0u, 0u));
            }
        } else if (state != 0u) {
            addLeaf(node, state);
        }
        if (busy)
            storeNode(node, TreeNode(own.root, own.from, own.size, state, 0u, 0u, 0u, 0u));
        groupMemoryBarrier(); // For Metal, a barrier on buffers alone would not order madeChildren.
        barrier();
        made = madeChildren;
    } while (++turn < frame.rounds && done < made);
}
