#version 450
// Culls and rates the nodes of one level, an invocation each, and divides those that are near, uneven
// or partly out of view, until each leaf is served well by one even grid. A root has its survey
// stored. A part is surveyed here.

#include "frame.glsl"

#include "frustum.glsl"
#include "survey.glsl"

layout(constant_id = 2) const bool ofRoots = false;

const float patchAim = 0.92;    // Of the tolerance. The rest is for peaks between the samples,
const float cellAim = 0.97;     // which are low on a cell, since it turns little.
const float leafRate = 96.0;    // A direction with more segments is always divided.
const float edgeRate = 24.0;    // The same, if the node is partly out of view.
const float leastHalved = 8.0;  // Below this, stitching and rounding up cost what halving saves.
const float worthHalving = 0.1; // The share of the cells that it must save.
const uint mostHalvings = markBits / levels;
const uint leastSize = 2u; // In marks, so that a node has a middle.

// The whole segments along u and v. The direction with fewer loses most by rounding up, so the other
// gets that slack.
vec2 ratesFor(Survey survey, float tolerance) {
    const vec3 load = min(survey.bends / (8.0 * tolerance), 1e12);
    const bool fewerU = load.x < load.z;
    const float minor = fewerU ? load.x : load.z, major = fewerU ? load.z : load.x;
    const float floor = load.y / 16.0 + 1e-12;
    const float few = max(ceil(sqrt(2.0 * (minor + load.y * sqrt((minor + floor) / (major + floor)))) - 0.25), 1.0);
    const float left = 1.0 - minor / (few * few), twist = load.y / few;
    const float many = max(ceil((twist + sqrt(twist * twist + major * left)) / left), 1.0);
    return fewerU ? vec2(few, many) : vec2(many, few);
}

// What the views ask of a node: the most that any does.
struct Wish {
    bool inView, partlyOut, isBelowRounding;
    bvec2 halves; // Whether it pays to halve each direction, however few segments it has.
    float tolerance;
    vec2 rates;
};

void askView(View view, Survey survey, mat3x4 placement, float stretch, float aim, inout Wish wish) {
    const Appearance seen = appearanceOf(view, survey.box, placement);
    if (!seen.inView || survey.box.reach.x < 0.0)
        return;
    // Nothing finer than float32 can be made.
    const float asked = aim * view.pixelTolerance * seen.pixel;
    const float tolerance = max(asked - seen.rounding, 0.5 * seen.rounding + 1e-36) / stretch;
    // A diagonal is at most one side of its cell plus the other, so each gets half of the longest edge.
    const vec2 forEdges = ceil(min(2.0 * aim * view.edgesPerTolerance * survey.extents / tolerance, 1e7));
    const vec2 forBends = ratesFor(survey, tolerance), rates = max(forBends, forEdges);

    // Halving saves where the bends differ, where one end is nearer, and where some is out of view.
    // A straight direction needs no segments, but its near end may be what the other pays for.
    const bvec2 isLonger = greaterThan(2.0 * survey.extents, survey.extents.yx);
    const float ofDepth = 0.25 * (1.0 - 1.0 / seen.deepening);
    [[unroll]] for (uint axis = 0u; axis < 2u; ++axis) {
        const float saving = (forBends[axis] < forEdges[axis] ? 0.0 : survey.savings[axis]) + (isLonger[axis] ? ofDepth : 0.0);
        wish.halves[axis] = wish.halves[axis] || (rates[axis] >= leastHalved && (saving > worthHalving || seen.partlyOut)) ||
                            (rates[1u - axis] > 4.0 * leastHalved && isLonger[axis] && (seen.partlyOut || ofDepth > worthHalving));
    }
    wish.partlyOut = seen.partlyOut && (wish.partlyOut || !wish.inView);
    wish.inView = true;
    wish.isBelowRounding = wish.isBelowRounding || asked < 1.5 * seen.rounding;
    wish.tolerance = min(wish.tolerance, tolerance);
    wish.rates = max(wish.rates, rates);
}

// The halvings that are needed are shared among the levels that are left, so that each can still
// cull, and find that its parts need fewer. At the edge of the view, smaller leaves waste less.
uvec2 halvingsFor(Wish wish) {
    const vec2 needed = max(ceil(log2(wish.rates / (wish.partlyOut && any(wish.halves) ? edgeRate : leafRate))), 0.0);
    const vec2 now = any(wish.halves) ? max(ceil(needed / float(levels - frame.level)), vec2(wish.halves)) : needed;
    return uvec2(min(now, float(mostHalvings)));
}

// Sets its state, and returns its halvings.
uvec2 rate(inout Node node, FrameItem item, Survey survey, mat3x4 placement) {
    const float stretch = stretchOf(placement);
    Wish wish = Wish(false, false, false, bvec2(false), 3e38, vec2(1.0));
    uint k = 0u;
    [[dont_unroll]] do GUARDED
        askView(viewAt(k), survey, placement, stretch, has(item.flags, itemIsCell) ? cellAim : patchAim, wish);
    while (++k < frame.views);
    wish.rates = max(wish.rates, vec2((item.safest * node.size + wholeMarks - 1u) / wholeMarks));

    const bool isEven = frame.segments != 0u;
    const bool isUnseen = ofRoots && has(item.flags, itemIsGeneral) && length(survey.box.reach) >= wish.tolerance;
    // Clamped as whole numbers, which have no NaN.
    const uvec2 whole = isEven ? uvec2(frame.segments) : clamp(uvec2(min(wish.rates, 2.0 * float(mostRate))), 1u, mostRate + 1u);
    const uvec2 kept = min(whole, mostRate), fewest = (item.fewest * node.size + wholeMarks - 1u) / wholeMarks;
    const bool limited = !isEven && (kept != whole || isUnseen || wish.isBelowRounding);
    node.state = wish.inView ? isInView | (limited ? isLimited : 0u) | kept.x | kept.y << 9u | fewest.x << 18u | fewest.y << 20u : 0u;
    if (isEven || !wish.inView || frame.level == levels)
        return uvec2(0u);
    const uvec2 halvings = isUnseen ? firstHalvings(netAt(item.net)) : min(halvingsFor(wish), uvec2(findLSB(node.size / leastSize)));
    return has(item.flags, itemIsCurve) ? uvec2(halvings.x, 0u) : halvings;
}

// Returns Node::children. They count only if their whole level finds room.
uint divide(Node node, uvec2 halvings, uint firstOfLevel) {
    const uint count = 1u << halvings.x + halvings.y, room = roomForNodes(), level = frame.level + 1u;
    if (firstOfLevel + tally.nodes[level].count > room)
        return none;
    const uint before = atomicAdd(tally.nodes[level].count, count), first = firstOfLevel + before;
    if (first + count > room)
        return none;
    COVER(tally.nodes[level], before + count)
    COVER(tally.layouts[0], first + count)
    uint k = 0u;
    do GUARDED {
        const uvec2 size = node.size >> halvings, place = uvec2(k & (1u << halvings.x) - 1u, k >> halvings.x);
        storeNode(first + k, Node(node.root, node.from + place * size, size, 0u, none));
    } while (++k < count);
    return first | halvings.x << nodeBits | halvings.y << nodeBits + 4u;
}

FrameItem itemOf(Node node, Root root) {
    return itemAt(root.prototype, node.root - root.firstRoot);
}

void main() {
    const uint first = ofRoots ? 0u : nodesAbove(frame.level), end = ofRoots ? tally.nodes[0].count : nodesAbove(frame.level + 1u);
    const uint index = first + invocation();
    if (index >= end)
        return;
    Node node = Node(index, uvec2(0u), uvec2(wholeMarks), 0u, none);
    Survey survey;
    if (!ofRoots) {
        node = nodeAt(index);
        const FrameItem item = itemOf(node, rootAt(node.root));
        if (has(item.flags, itemIsGeneral) == bicubic)
            return;
        survey = surveyOf(netAt(item.net), item.flags, node.from, node.size);
        // The survey needs every register, so all else is read again after it.
        memoryBarrierBuffer();
        node = nodeAt(index);
    }
    const Root root = rootAt(node.root);
    const FrameCopy copy = copyAt(root.copy);
    // Some roots only fill up a copy's last block.
    if (!ofRoots || node.root - root.firstRoot < copy.items) {
        const FrameItem item = itemOf(node, root);
        if (ofRoots)
            survey = surveyAt(addressOfItem(root.prototype, node.root - root.firstRoot));
        const uvec2 halvings = has(item.flags, itemIsAbsent) ? uvec2(0u) : rate(node, item, survey, copy.placement);
        if (halvings != uvec2(0u))
            node.children = divide(node, halvings, end);
    }
    storeNode(index, node);
    if (ofRoots && node.children != none)
        work[frame.firstNode + 2u * index + 1u].x = 0u; // What layout.comp has counted of its leaves.
}
