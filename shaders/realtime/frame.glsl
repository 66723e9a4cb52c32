// What the passes of a frame have in common, and the records of the work buffer. They run in this order:
//
//     cull -> (weigh, admit -> claim) -> divide, for each level -> layout, twice -> fill, stand_ins
//
// A software driver runs every branch, and each loop at least once, whether or not a lane is active.
// So short loops test at their end, and what is rare is a later turn of a loop, not a branch.

#include "scene.glsl"

layout(push_constant) uniform Constants { FrameConstants pushed; };
FrameConstants frame = pushed; // Read once: inside a loop, lavapipe would gather each field every time.

layout(binding = 3) buffer Tallies { Tally tally; };
layout(binding = 3) buffer Work { uvec4 work[]; };

// As a / b, for b up to 2^16 and a quotient below 2^31. Few devices divide whole numbers in hardware.
// A float's guess leaves a small remainder, whose quotient the half keeps clear of rounding.
uvec2 quotient(uvec2 a, uint b) {
    const float inverse = 1.0 / float(int(b));
    const uvec2 guess = uvec2(ivec2(vec2(a) * inverse));
    return guess + uvec2(ivec2(floor((vec2(ivec2(a - guess * b)) + 0.5) * inverse)));
}

// Has a Counter's dispatch cover at least so many invocations. Few of the calls need an atomic.
#define COVER(counter, invocations) \
    { \
        const uint groups = divideUp(invocations, groupSize); \
        if (min(groups, 65535u) > counter.groupsX) \
            atomicMax(counter.groupsX, min(groups, 65535u)); \
        if (groups > 65535u) \
            atomicMax(counter.groupsY, divideUp(groups, 65535u)); \
    }

// One item of one copy. Each copy that is admitted owns some blocks of consecutive roots.
struct Root {
    uint copy, prototype, firstSource;
    uint firstRoot; // That of its item 0.
};

Root rootAt(uint root) {
    const uvec4 owner = work[frame.firstOwner + (root >> frame.blockBits)];
    return Root(owner.x, owner.y, owner.z, owner.w);
}

// A rectangle of an item. The roots come first, and then each level below them.
struct Node {
    uint root;
    uvec2 from, size; // In marks.
    // 0 if it is out of view. Otherwise its rates along u and v in 9 bits each, then its fewest
    // segments in 2 bits each, and then flags.
    uint state;
    // The first of its children, which run fastest along u, and then its halvings in 4 bits each; or `none`.
    uint children;
};

const uint isLimited = 1u << 22u; // It may miss the tolerance.
const uint isInView = 1u << 23u;

// The lowest bit of its middle tells its size.
Node nodeAt(uint index) {
    const uvec4 words = work[frame.firstNode + 2u * index];
    const uvec2 middle = unpackPair(words.y), reach = middle & -middle;
    return Node(words.x, middle - reach, 2u * reach, words.z, words.w);
}

void storeNode(uint index, Node node) {
    work[frame.firstNode + 2u * index] = uvec4(node.root, packPair(node.from + node.size / 2u), node.state, node.children);
}

uint firstChildOf(Node node) {
    return node.children & (1u << nodeBits) - 1u;
}

uvec2 halvingsOf(Node node) {
    return uvec2(node.children >> nodeBits & 15u, node.children >> nodeBits + 4u);
}

// Children take at most half of what the coarsest meshes leave of the budget.
uint roomForNodes() {
    return tally.nodes[0].count + min((frame.mostVertices - tally.claimedVertices) / (2u * frame.verticesOfChild), frame.mostChildren);
}

// A level that has no room as a whole is left out, so the order of the atomics decides nothing.
uint nodesAbove(uint level) {
    const uint room = roomForNodes();
    uint count = 0u;
    [[unroll]] for (uint k = 0u; k <= levels; ++k)
        if (k < level && count + tally.nodes[k].count <= room)
            count += tally.nodes[k].count;
    return count;
}
