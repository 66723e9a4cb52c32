// A leaf is a node that is drawn. Its vertices are a ring on its sides, counter-clockwise from the
// corner at u = v = 0, and then a grid inside, u fastest. A strip of triangles joins each side to
// that grid. A leaf that is a single cell wide is a ladder instead: one strip joins its long sides.
//
//     8--7--6--5         side 1
//     9  a--b  4     2             3
//     0--1--2--3         side 0

struct Leaf {
    Node node;
    Root root;
    uint number; // Of its item.
    FrameItem item;
};

Leaf leafOf(Node node) {
    const Root root = rootAt(node.root);
    return Leaf(node, root, node.root - root.firstRoot, itemAt(root.prototype, node.root - root.firstRoot));
}

// The coordinate along a side, then the one across it; or the other way.
uvec2 oriented(uvec2 pair, uint side) {
    return runsAlongU(side) ? pair : pair.yx;
}

// Whether the ring passes it against its parameter.
bool falls(uint side) {
    return side == 1u || side == 2u;
}

// The mark across a side at which it lies.
uint levelOf(Node node, uint side) {
    return oriented(node.from + (side & 1u) * node.size, side).y;
}

bool isOnPatchBorder(Node node, uint side) {
    return levelOf(node, side) % wholeMarks == 0u;
}

bool isAtPole(Leaf leaf, uint side) {
    return has(leaf.item.flags, itemHasPole << side) && isOnPatchBorder(leaf.node, side);
}

// A count of segments is a pair: that at no detail, and that at full detail. Between them it grows
// evenly, so the size of a frame has a bound that is quadratic in the detail.
uvec2 segmentsOf(uint state, uint axis) {
    const uint fewest = state >> 18u + 2u * axis & 3u;
    return uvec2(fewest, max(state >> 9u * axis & 511u, fewest));
}

uint atDetail(uvec2 segments, uint detail) {
    return segments.x + (segments.y - segments.x) * detail / fullDetail;
}

// Its vertices are one point, and differ in their normals, which in a plane are one too.
uvec2 segmentsOfPole(Leaf leaf, uint side) {
    return has(leaf.item.flags, itemIsFlat) ? uvec2(1u) : segmentsOf(leaf.node.state, side / 2u);
}

// Where a leaf is in the frame.
struct Place {
    uint firstVertex;
    uint firstTriangle; // Among the opaque or among the clear ones.
    uint around;        // The vertices of its ring.
    uvec2 inside;       // The columns and rows of its grid; zero for a ladder.
    uint ladderSide;    // That whose jobs make the strip,
    uint opposite;      // and the segments of the other, which are even.
    bool isClear, mirrors;
};

void storePlace(uint node, Place place) {
    work[frame.firstNode + 2u * node + 1u] =
        uvec4(place.firstVertex, place.firstTriangle, place.around,
              place.inside.x | place.inside.y << 8u | place.opposite << 16u | place.ladderSide << 28u | uint(place.isClear) << 30u | uint(place.mirrors) << 31u);
}

Place placeOf(uint node) {
    const uvec4 words = work[frame.firstNode + 2u * node + 1u];
    return Place(words.x, words.y, words.z, uvec2(words.w, words.w >> 8u) & 255u, words.w >> 28u & 3u, words.w >> 16u & 511u,
                 has(words.w, 1u << 30u), has(words.w, 1u << 31u));
}

// A job is a run of vertices on one line of a leaf, with the triangles beside it.
const uint rowShare = 128u;// The most vertices of a job in the grid,
const uint sideShare = 8u; // and the most segments of one on a side.

const uint jobIsRow = 1u;
const uint jobStartsSide = 2u; // Its piece is the first of the side,
const uint jobEndsSide = 4u;   // or the last.
const uint jobIsPoint = 8u;    // Its one vertex is a corner of the leaves beyond, and is found as they find it.

// On a side it is a share of a piece, as border.glsl explains those.
struct Job {
    uint node, side, flags;
    uint use;      // Counted along the side; or the row.
    uvec2 ends;    // Of the piece, in the marks of its seam and the direction of the side.
    uint segments; // Of the piece or the row,
    uvec2 share;   // and the first and the end of those that are its own.
    uint ring;     // The place of the piece's start in the ring.
};

// There are no more jobs than vertices, so sides and rows share that room from its two ends.
uint addressOfJob(uint index, uint list) {
    return frame.firstJob + (list == sideJobs ? index : list == rowJobs ? frame.mostVertices - 1u - index : frame.mostVertices + index);
}

void storeJob(uint address, Job job) {
    work[address] = uvec4(job.node | job.side << nodeBits | job.flags << nodeBits + 2u, job.use | job.share.x << 16u | job.share.y - 1u << 24u,
                          packPair(job.ends), job.ring << 9u | job.segments);
}

Job jobAt(uint address) {
    const uvec4 words = work[address];
    return Job(words.x & (1u << nodeBits) - 1u, words.x >> nodeBits & 3u, words.x >> nodeBits + 2u, words.y & 0xFFFFu, unpackPair(words.z),
               words.w & 511u, uvec2(words.y >> 16u & 255u, (words.y >> 24u) + 1u), words.w >> 9u);
}
