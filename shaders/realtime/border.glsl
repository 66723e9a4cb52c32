// The samples on the sides of a leaf, which its neighbours must arrive at too.
//
//     +-------+---+---+       A seam, or a line that divides a patch, is cut into pieces wherever a
//     |   a   | b | c |       leaf on any of its sides ends. Each piece gets even samples, as many as
//     o--o--o-o-o-o-o-o       the finest of those leaves would put there. All of that is in whole
//     |       d       |       numbers, and reads the same from either side and in either direction.
//     +---------------+

struct Rectangle {
    uint state;
    uvec2 from, size;
};

struct Leaf {
    Rectangle area;
    uint root;
    uint firstRoot; // That which item 0 would have in its instance.
    FrameItem item;
    bool mirrors;
};

Leaf leafOf(TreeNode node) {
    const Root root = rootAt(node.root);
    return Leaf(Rectangle(node.state, unpackPair(node.from), unpackPair(node.size)), node.root, node.root - root.item,
                itemAt(root.item), root.instance.mirrors);
}

// The coordinate along a side, then the one across it; or the other way.
uvec2 oriented(uvec2 pair, uint side) {
    return runsAlongU(side) ? pair : pair.yx;
}

Rectangle leafAround(uint root, uvec2 marks) {
    uint state = nodes[frame.firstNode + root].state;
    uvec2 bits = uvec2(markBits);
    while ((state & isDivided) != 0u) {
        const uvec2 halvings = halvingsOf(state);
        bits -= halvings;
        const uvec2 child = marks >> bits & (uvec2(1u) << halvings) - 1u;
        state = nodes[firstChildOf(state) + child.x + (child.y << halvings.x)].state;
    }
    return Rectangle(state, marks >> bits << bits, uvec2(1u) << bits);
}

// The mark across a side at which it lies.
uint levelOf(Rectangle area, uint side) {
    return oriented(area.from + (side & 1u) * area.size, side).y;
}

bool isOnPatchBorder(Leaf leaf, uint side) {
    return levelOf(leaf.area, side) % wholeMarks == 0u;
}

bool isAtPole(Leaf leaf, uint side) {
    return (leaf.item.poles >> side & 1u) != 0u && isOnPatchBorder(leaf, side);
}

// The part of a leaf's side that is on a seam: its ends in the seam's marks, counted in the use's
// own direction, and its segments at each detail.
struct Reach {
    uvec2 ends;
    uvec4 segments;
};

Reach reachOf(Rectangle area, SeamUse use, uvec4 details) {
    const uint from = oriented(area.from, use.side).x, size = oriented(area.size, use.side).x;
    const uvec2 ends = clamp(uvec2(from, from + size), use.from, use.to);
    return Reach(quotient((ends - use.from) * wholeMarks, use.to - use.from),
                 segmentsOf(area.state, use.side / 2u, details) * (ends.y - ends.x) + size - 1u >> findLSB(size));
}

uvec4 segmentsOver(Reach reach, uint marks) {
    const uint whole = reach.ends.y - reach.ends.x;
    return quotient(reach.segments * marks + whole - 1u, whole);
}

// That of the leaf across the seam which has the mark after `at`, in the direction of `own`.
Reach neighbourAt(Leaf leaf, SeamUse own, SeamUse other, uint across, uint at, uvec4 details) {
    const bool against = own.reversed != other.reversed;
    const uint along = other.from + ((against ? wholeMarks - at : at + 1u) * (other.to - other.from) - 1u) / wholeMarks;
    const Rectangle neighbour = leafAround(leaf.firstRoot + other.item, oriented(uvec2(along, across), other.side));
    const Reach reach = reachOf(neighbour, other, details);
    return Reach(against ? wholeMarks - reach.ends.yx : reach.ends, reach.segments);
}

// `none` is the line inside the patch that a side lies on: a seam that the patch uses twice.
SeamUse useAt(uint index, Leaf leaf, uint side) {
    if (index == none)
        return SeamUse(leaf.root - leaf.firstRoot, side, 0u, wholeMarks, 0u, none, none, 0u, 0u, none, none);
    return seamUseAt(index);
}

// Whoever includes this is told of each piece in turn, with the segments before it on the side.
void takePiece(SeamUse use, Reach piece, uvec4 before);

// Returns the segments of the side at each detail.
uvec4 walkSide(Leaf leaf, uint side, uvec4 details) {
    const uvec2 from = oriented(leaf.area.from, side), to = oriented(leaf.area.from + leaf.area.size, side);
    const bool inside = !isOnPatchBorder(leaf, side);
    uvec4 total = uvec4(0u);
    uint index = leaf.item.uses[side], covered;
    do {
        const SeamUse use = useAt(inside ? none : index, leaf, side);
        const Reach own = reachOf(leaf.area, use, details);
        uint at = own.ends.x;
        if (at < own.ends.y) do {
            Reach piece = Reach(uvec2(at, own.ends.y), uvec4(0u));
            uint next = use.next, lap = 0u;
            // Twice round the seam: first for the end of the piece, and then for its segments.
            if (next != index) do {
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
            } while (lap < 2u && next != index);
            piece.segments = max(piece.segments, segmentsOver(own, piece.ends.y - at));
            takePiece(use, piece, total);
            total += piece.segments;
            at = piece.ends.y;
        } while (at < own.ends.y);
        covered = use.to;
        ++index;
    } while (covered < to.x);
    return total;
}

// Most sides are one piece, between two patches that are not divided, and need no walk.
struct Sides {
    uvec4 segments[4]; // Of each side, at each detail.
    uint walked;       // A bit for each side.
};

Sides sidesOf(Leaf leaf, uvec4 details) {
    Sides sides;
    sides.walked = 0u;
    EACH_SIDE(side) {
        const uint twin = leaf.item.twins[side];
        const bool hasTwin = leaf.area.size == uvec2(wholeMarks) && twin != none;
        const uint state = hasTwin ? nodes[frame.firstNode + leaf.firstRoot + twin / 4u].state : 0u;
        sides.walked |= (!hasTwin || (state & isDivided) != 0u) && leaf.item.kind != itemIsCurve ? 1u << side : 0u;
        sides.segments[side] = max(segmentsOf(leaf.area.state, side / 2u, details), segmentsOf(state, twin % 4u / 2u, details));
    }
    uint left = sides.walked;
    if (left != 0u) do {
        const uvec4 segments = walkSide(leaf, findLSB(left), details);
        EACH_SIDE(side) sides.segments[side] = side == findLSB(left) ? segments : sides.segments[side];
    } while ((left &= left - 1u) != 0u);
    return sides;
}

uvec4 segmentsAt(Sides sides, uint k) {
    return uvec4(sides.segments[0][k], sides.segments[1][k], sides.segments[2][k], sides.segments[3][k]);
}

// A leaf is a grid inside, of at least one vertex, with a strip of triangles to each side. One that
// is a single cell wide has no inside: a ladder joins its long sides.
struct Sizes {
    uvec2 inside; // Its columns and rows.
    uint vertices, triangles;
};

Sizes sizesOf(Leaf leaf, uint detail, uvec4 sides) {
    if (leaf.item.kind == itemIsCurve)
        return Sizes(uvec2(0u), sides[0] + 1u, 0u);
    const uint around = sides[0] + sides[1] + sides[2] + sides[3];
    uint atPoles = 0u;
    EACH_SIDE(side) atPoles += isAtPole(leaf, side) ? sides[side] : 0u;
    const uint narrowest = min(sides[0] + sides[1], sides[2] + sides[3]);
    // A three-sided cell that is one segment high is a fan, which is the ladder without its null half.
    const bool isFan = (leaf.item.flags & itemIsCell) != 0u && sides[2] + sides[3] == 2u;
    const uvec2 segments = uvec2(segmentsOf(leaf.area.state, 0u, uvec4(detail)).x, segmentsOf(leaf.area.state, 1u, uvec4(detail)).x);
    const uvec2 inside = narrowest + atPoles > 2u && !isFan ? max(segments, 2u) - 1u : uvec2(0u);
    return Sizes(inside, inside.x * inside.y + around, 2u * inside.x * inside.y + around - 2u - atPoles);
}
