// The samples on the sides of a leaf, which its neighbours must arrive at too.
//
//     +-------+---+---+       A seam, or a line that divides a patch, is cut into pieces wherever a
//     |   a   | b | c |       leaf on any of its sides ends. Each piece gets even samples, as many as
//     o--o--o-o-o-o-o-o       the finest of those leaves would put there. All of that is in whole
//     |       d       |       numbers, and reads the same from either side and in either direction.
//     +---------------+

uint nodesInAll; // Children beyond them have found no room.

bool isDivided(Node node) {
    return firstChildOf(node) < nodesInAll;
}

Node leafAround(uint root, uvec2 marks) {
    Node node = nodeAt(root);
    while (isDivided(node)) {
        const uvec2 halvings = halvingsOf(node), child = marks - node.from >> uvec2(findLSB(node.size)) - halvings;
        node = nodeAt(firstChildOf(node) + child.x + (child.y << halvings.x));
    }
    return node;
}

// As a SeamUse. A line inside a patch is a seam that the patch uses twice.
struct Use {
    uint side;
    uvec2 marks;
    uint next;
};

Use useAt(Leaf leaf, uint address) {
    const uvec4 words = wordsAt(leaf.root.prototype + address);
    return Use(words.x, unpackPair(words.y), words.z);
}

// The part of a leaf's side that is on a seam: its ends in the seam's marks, counted in the use's
// own direction, and its segments.
struct Reach {
    uvec2 ends, segments;
};

Reach reachOf(Node node, Use use) {
    const uint side = use.side / 4u % 4u, from = oriented(node.from, side).x, size = oriented(node.size, side).x;
    const uvec2 ends = clamp(uvec2(from, from + size), use.marks.x, use.marks.y);
    return Reach(quotient((ends - use.marks.x) * wholeMarks, use.marks.y - use.marks.x),
                 segmentsOf(node.state, side / 2u) * (ends.y - ends.x) + size - 1u >> findLSB(size));
}

uvec2 segmentsOver(Reach reach, uint marks) {
    const uint whole = reach.ends.y - reach.ends.x;
    return quotient(reach.segments * marks + whole - 1u, whole);
}

// That of the leaf across the seam which has the mark after `at`, in the direction of `own`.
Reach neighbourAt(Leaf leaf, Use own, Use other, uint across, uint at) {
    const bool against = has(own.side ^ other.side, sideIsAgainst);
    const uint along = other.marks.x + ((against ? wholeMarks - at : at + 1u) * (other.marks.y - other.marks.x) - 1u) / wholeMarks;
    const Reach reach = reachOf(leafAround(leaf.root.firstRoot + other.side / 16u, oriented(uvec2(along, across), other.side / 4u % 4u)), other);
    return Reach(against ? wholeMarks - reach.ends.yx : reach.ends, reach.segments);
}

// Whoever includes this is told of each piece in turn, with the number of its use along the side.
void takePiece(Leaf leaf, uint side, uint use, Reach piece, bool isGeneral);

void walkSide(Leaf leaf, uint side) {
    const uvec2 from = oriented(leaf.node.from, side), to = oriented(leaf.node.from + leaf.node.size, side);
    const bool inside = !isOnPatchBorder(leaf.node, side);
    const uint name = 16u * leaf.number + 4u * side;
    const uint link = inside ? name | (has(leaf.item.flags, itemIsGeneral) ? sideIsGeneral : 0u) : linkOf(leaf.item, side);
    const bool inParts = has(link, sideIsInParts);
    // A whole side and its twin are a ring of two uses, at the addresses 0 and 1.
    uint number = 0u, covered;
    do {
        const uint address = inParts ? link - sideIsInParts + number * (seamUseWords / 4u) : 0u;
        const Use use = inParts ? useAt(leaf, address) : Use(name | link & sideIsGeneral, uvec2(0u, wholeMarks), 1u);
        const Reach own = reachOf(leaf.node, use);
        uint at = own.ends.x;
        if (at < own.ends.y) do GUARDED {
            Reach piece = Reach(uvec2(at, own.ends.y), uvec2(0u));
            uint next = use.next, lap = 0u;
            // Twice round the seam: first for the end of the piece, and then for its segments.
            do GUARDED {
                const Use other = inParts ? useAt(leaf, next) : Use(link, use.marks, 0u);
                const uint across = !inside ? (other.side / 4u & 1u) * (wholeMarks - 1u) : (side & 1u) != 0u ? to.y : from.y - 1u;
                const Reach reach = neighbourAt(leaf, use, other, across, at);
                piece.ends.y = min(piece.ends.y, reach.ends.y);
                // With one neighbour the end is known already, and the first lap is the last.
                const bool alone = next == use.next && other.next == address;
                if (alone || lap == 1u)
                    piece.segments = max(piece.segments, segmentsOver(reach, piece.ends.y - at));
                lap += alone ? 2u : other.next == address ? 1u : 0u;
                next = other.next == address ? use.next : other.next;
            } while (lap < 2u);
            piece.segments = max(piece.segments, segmentsOver(own, piece.ends.y - at));
            takePiece(leaf, side, number, piece, has(use.side, sideIsGeneral));
            at = piece.ends.y;
        } while (at < own.ends.y);
        covered = use.marks.y;
        ++number;
    } while (covered < to.x);
}
