// The samples on the sides of a leaf, which its neighbours must arrive at too.
//
//     +-------+---+---+       A seam, or a line that divides a patch, is cut into pieces wherever a
//     |   a   | b | c |       leaf on any of its sides ends. Each piece gets even samples, as many as
//     o--o--o-o-o-o-o-o       the finest of those leaves would put there. All of that is in whole
//     |       d       |       numbers, and reads the same from either side and in either direction.
//     +---------------+

struct Leaf {
    uint root, state, item;
    uvec2 from, size;
};

Leaf leafAt(uint node) {
    const uint root = nodes[node].root;
    return Leaf(root, nodes[node].state, itemOf(root), unpackPair(nodes[node].from), unpackPair(nodes[node].size));
}

// The coordinate along a side, then the one across it; or the other way.
uvec2 oriented(uvec2 pair, uint side) {
    return runsAlongU(side) ? pair : pair.yx;
}

Leaf leafAround(uint root, uvec2 marks) {
    uint state = nodes[frame.firstNode + root].state;
    uvec2 bits = uvec2(markBits);
    while ((state & isDivided) != 0u) {
        const uvec2 halvings = halvingsOf(state);
        bits -= halvings;
        const uvec2 child = marks >> bits & (uvec2(1u) << halvings) - 1u;
        state = nodes[firstChildOf(state) + child.x + (child.y << halvings.x)].state;
    }
    return Leaf(root, state, 0u, marks >> bits << bits, uvec2(1u) << bits);
}

bool isOnPatchBorder(Leaf leaf, uint side) {
    return oriented(leaf.from + (side & 1u) * leaf.size, side).y % wholeMarks == 0u;
}

bool isAtPole(Leaf leaf, uint side) {
    return (items[leaf.item].poles >> side & 1u) != 0u && isOnPatchBorder(leaf, side);
}

// The part of a leaf's side that is on a seam: its ends in the seam's marks, counted in the use's
// own direction, and its segments at each detail.
struct Reach {
    uvec2 ends;
    uvec4 segments;
};

Reach reachOf(Leaf leaf, SeamUse use, uvec4 details) {
    const uint from = oriented(leaf.from, use.side).x, size = oriented(leaf.size, use.side).x;
    const uvec2 ends = clamp(uvec2(from, from + size), use.from, use.to);
    return Reach(quotient((ends - use.from) * wholeMarks, use.to - use.from),
                 segmentsOf(leaf.state, use.side / 2u, details) * (ends.y - ends.x) + size - 1u >> findLSB(size));
}

uvec4 segmentsOver(Reach reach, uint marks) {
    const uint whole = reach.ends.y - reach.ends.x;
    return quotient(reach.segments * marks + whole - 1u, whole);
}

// That of the leaf across the seam which has the mark after `at`, in the direction of `own`.
Reach neighbourAt(Leaf leaf, SeamUse own, SeamUse other, uint across, uint at, uvec4 details) {
    const bool against = own.reversed != other.reversed;
    const uint along = other.from + ((against ? wholeMarks - at : at + 1u) * (other.to - other.from) - 1u) / wholeMarks;
    const Leaf neighbour = leafAround(leaf.root - leaf.item + other.item, oriented(uvec2(along, across), other.side));
    const Reach reach = reachOf(neighbour, other, details);
    return Reach(against ? wholeMarks - reach.ends.yx : reach.ends, reach.segments);
}

// `none` is the line inside the patch that a side lies on: a seam that the patch uses twice.
SeamUse useAt(uint index, Leaf leaf, uint side) {
    if (index == none)
        return SeamUse(leaf.item, side, 0u, wholeMarks, 0u, none, none, 0u, 0u, none, none);
    return seamUses[index];
}

// Whoever includes this is told of each piece in turn, with the segments before it on the side.
void takePiece(SeamUse use, Reach piece, uvec4 before);

// Returns the segments of the side at each detail.
uvec4 walkSide(Leaf leaf, uint side, uvec4 details) {
    const uvec2 from = oriented(leaf.from, side), to = oriented(leaf.from + leaf.size, side);
    const bool inside = !isOnPatchBorder(leaf, side);
    uvec4 total = uvec4(0u);
    for (uint index = items[leaf.item].uses[side], covered = 0u; covered < to.x; ++index) {
        const SeamUse use = useAt(inside ? none : index, leaf, side);
        const Reach own = reachOf(leaf, use, details);
        for (uint at = own.ends.x; at < own.ends.y;) {
            Reach piece = Reach(uvec2(at, own.ends.y), uvec4(0u));
            uint next = use.next;
            // Twice round the seam: first for the end of the piece, and then for its segments.
            for (uint lap = 0u; lap < 2u && next != index;) {
                const SeamUse other = useAt(next, leaf, side);
                const uint across = !inside ? (other.side & 1u) * (wholeMarks - 1u) : (side & 1u) != 0u ? to.y : from.y - 1u;
                const Reach reach = neighbourAt(leaf, use, other, across, at, details);
                piece.ends.y = min(piece.ends.y, reach.ends.y);
                // With one neighbour the end is known already, and the first lap is the last.
                const bool alone = inside || (next == use.next && other.next == index);
                if (alone || lap == 1u)
                    piece.segments = max(piece.segments, segmentsOver(reach, piece.ends.y - at));
                lap += alone ? 2u : other.next == index ? 1u : 0u;
                next = other.next == index ? use.next : other.next;
            }
            piece.segments = max(piece.segments, segmentsOver(own, piece.ends.y - at));
            takePiece(use, piece, total);
            total += piece.segments;
            at = piece.ends.y;
        }
        covered = use.to;
    }
    return total;
}

// A leaf is a grid inside, of at least one vertex, with a strip of triangles to each side. One that
// is a single cell wide has no inside: a ladder joins its long sides.
struct Sizes {
    uvec4 sides[4];
    uvec4 columns, rows; // Of the inside.
    uvec4 vertices, triangles;
};

Sizes sizesOf(Leaf leaf, uvec4 details) {
    const uvec4 u = segmentsOf(leaf.state, 0u, details), v = segmentsOf(leaf.state, 1u, details), zero = uvec4(0u);
    Sizes sizes = Sizes(uvec4[4](u, zero, zero, zero), zero, zero, u + 1u, zero);
    if (items[leaf.item].kind == itemIsCurve)
        return sizes;
    uvec4 around = zero, atPoles = zero;
    [[dont_unroll]] for (uint side = 0u; side < 4u; ++side) {
        const uvec4 segments = walkSide(leaf, side, details);
        EACH_SIDE(k) sizes.sides[k] = k == side ? segments : sizes.sides[k];
        around += segments;
        atPoles += isAtPole(leaf, side) ? segments : zero;
    }
    const uvec4 narrowest = min(sizes.sides[0] + sizes.sides[1], sizes.sides[2] + sizes.sides[3]);
    // A three-sided cell that is one segment high is a fan, which is the ladder without its null half.
    const uvec4 isFan = (items[leaf.item].flags & itemIsCell) != 0u ? uvec4(equal(sizes.sides[2] + sizes.sides[3], uvec4(2u))) : zero;
    const uvec4 hasInside = uvec4(greaterThan(narrowest + atPoles, uvec4(2u))) * (1u - isFan);
    sizes.columns = hasInside * (max(u, 2u) - 1u);
    sizes.rows = hasInside * (max(v, 2u) - 1u);
    sizes.vertices = sizes.columns * sizes.rows + around;
    sizes.triangles = 2u * sizes.columns * sizes.rows + around - 2u - atPoles;
    return sizes;
}
