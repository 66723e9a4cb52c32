// What the real-time passes know of a model, and keep while they lay out a frame.
// docs/realtime.md has the picture of the whole.
#ifndef PQTESS_REALTIME_H
#define PQTESS_REALTIME_H

#include "dispatch.h"
#include "layout.h"

BEGIN_SHARED

/// Patches are divided at whole marks. They are coarser than ticks, so that the product of two
/// fits a word, and all that neighbours must agree on is exact.
CONSTANT uint markBits = 15U;
CONSTANT uint wholeMarks = 1U << markBits;
CONSTANT uint ticksPerMark = wholeTicks / wholeMarks;

CONSTANT uint mostRate = 256U;    ///< Segments a direction, of one leaf.
CONSTANT uint samplesAcross = 5U; ///< A node is rated from this many by this many points.
CONSTANT uint spanVertices = 64U; ///< About the most of one job.

/// How often a direction is halved before samples are trusted: until each part has about the
/// wiggles of a cubic.
FUNCTION uint firstHalvings(uint degree) {
    return degree > 15U ? 3U : degree > 7U ? 2U : degree > 3U ? 1U : 0U;
}

// The scene buffer. Each index counts in units of what it points to, from the buffer's start.
// A record with a size in words is read four words at a time, by records.glsl, so its fields are
// grouped by who needs them.

CONSTANT uint itemIsPatch = 0U;
CONSTANT uint itemIsCurve = 1U; ///< A net of one column, whose side 0 is all that is drawn.
CONSTANT uint itemIsAbsent = 2U;

CONSTANT uint itemIsCell = 1U; ///< Of a face. If it has a pole, that is side 0.
CONSTANT uint itemIsFlat = 2U; ///< It lies in a plane, so only its sides need segments.
CONSTANT uint itemIsPoor = 4U; ///< It folds over, or misses its surface.

CONSTANT uint itemDrawsSide = 8U; ///< As lines. It is shifted by the number of the side.

struct Item {
    uint kind;
    uint flags;
    uint poles;      ///< A bit for each side.
    uint net;        ///< In the work buffer, classical and sealed,
    uint degrees[2]; ///< where it has these, at least 3.
    uint fewest[2];  ///< Segments along u and v.
    uint uses[4];    ///< The first of each side. The others follow it, in rising order.
    uint twins[4];   ///< 4 * item + side, of the one side that shares all of each; itself if it is
                     ///< open; or `none` if there are parts or more sides.
    float normal[3]; ///< Of a cell: that of its face in its middle.
    uint source;     ///< Its patch or face, counted within its group.
    float uvs[8];    ///< What VertexParameters are to have at its corners.
    uint rims[4];    ///< Twice the rim of each side, plus 1 if the side runs against it.
    uint rimMatrices[4]; ///< From the rim's degree to the net's.
    uint firstPoint;     ///< In the buffer of control points,
    uint given[2];       ///< where it has these degrees.
    uint matrices[2];    ///< From those to the net's.
    uint padding[3];
};
SIZE_IN_WORDS(Item, itemWords, 44U)

/// The curve that one or more whole sides take their positions from: the mean of those sides. In
/// the work buffer it is (start, degree), (end, degree), then its points around the start.
struct Rim {
    uint curve;
    uint degree; ///< 0 for a pole.
    uint firstSide;
    uint sides;
    uint corners[2]; ///< Each is a count, then that many control points which are to coincide.
};

struct RimSide {
    uint firstPoint;
    uint stride;
    uint degree;
    uint matrix; ///< To the classical form at the rim's degree.
    uint reversed;
    float share; ///< In the mean. Those of a rim add up to 1.
};

/// The stretch of a side, between two marks, that lies on one seam. The seam has marks of its own.
struct SeamUse {
    uint item;
    uint side;
    uint from;
    uint to;
    uint reversed;
    uint next;  ///< Round the seam. On an open side it is this use itself.
    uint curve; ///< The seam is the part of this rim's curve between two of its marks.
    uint curveFrom;
    uint curveTo;
    uint startCorner; ///< Where the work buffer has each, or `none` for the point of the curve.
    uint endCorner;
};

/// The same as it is stored. A walk needs only its first half.
struct PackedSeamUse {
    uint side;  ///< 8 * item + 2 * side + reversed.
    uint marks; ///< Both, packed as by packPair(). So are those of the curve.
    uint next;
    uint curve;
    uint curveMarks;
    uint startCorner;
    uint endCorner;
    uint padding;
};
SIZE_IN_WORDS(PackedSeamUse, seamUseWords, 8U)

/// One copy of a group of consecutive items. It has the rows of an affine map, and of its inverse
/// transpose up to a positive factor.
struct Instance {
    float centre[3]; ///< Of its box, as placed.
    float reach[3];  ///< From there to the box's sides; the first is negative if the box is not
                     ///< known, and else the second if the instance is hidden.
    uint leastVertices;
    uint coarseMeshes; ///< The first of its group's, or `none`.
    uint firstItem;
    uint items;
    uint firstSource;
    uint mirrors;
    float rows[12];
    float normalRows[9];
    uint padding[3];
};
SIZE_IN_WORDS(Instance, instanceWords, 36U)

/// Instances that lie near each other, so that one test can cull them all. A workgroup has an
/// invocation for each.
struct Cluster {
    float centre[3]; ///< As in an instance.
    float reach[3];
    uint members[groupSize]; ///< Counted from the first instance; `none` after the last.
};

/// What an instance is made from if it moves.
struct Placing {
    uint instance;
    uint transform;
    uint node;       ///< Or `none`, if no node of its model moves.
    float centre[3]; ///< These three are as in the instance, under the identity.
    float reach[3];
    float rows[12];
};

/// Triangles that stand in for a body while it is small in view. A group has several, the coarsest
/// first. In the scene's words, a vertex is its position, its normal and its source.
struct CoarseMesh {
    float error; ///< A bound on its distance from the faces.
    uint isLast;
    uint claimed; ///< The vertices whose room it takes, which has room for its indices too.
    uint vertices;
    uint triangles;
    uint lines;
    uint firstVertexWord;
    uint firstIndexWord; ///< The triangles, and then the lines.
};
CONSTANT uint coarseVertexWords = 7U;

// The work buffer. It starts with the Tally.

/// What an instance in view asks for.
struct Demand {
    float tolerance; ///< In its own coordinates; not positive if no stand-in will do.
    uint rank; ///< How small it looks, in a byte, and then its index. The lowest are admitted.
};

/// Of the tolerance, before any instance is dropped. Beyond 64 times, the largest would be boxes.
CONSTANT uint mostDoublings = 6U;

/// The instance that a block of roots belongs to, and the first root of that instance.
struct RootOwner {
    uint instance;
    uint firstRoot;
};

/// A rectangle of one instance of an item. Roots come first: one for each item of each instance
/// that is in view.
struct TreeNode {
    uint root;
    uint from; ///< This pair of numbers and the next are packed as by packPair().
    uint size;
    uint state;
    uint firstVertex; ///< These four are for a leaf that is drawn.
    uint firstTriangle;
    uint inside;  ///< Its columns and rows of vertices.
    uint counted; ///< Its vertices on sides. A divided root has the bits of a state that the Tally
                  ///< has seen.
};
SIZE_IN_WORDS(TreeNode, treeNodeWords, 8U)

/// A state is 0 if the node is out of view. That of a leaf has its rates along u and v in 9 bits
/// each, then its fewest segments in 2 bits each. That of a divided node has its first child, then
/// its halvings in 2 bits each. Children run fastest along u.
CONSTANT uint isDivided = 1U << 31U;
CONSTANT uint isLeaf = 1U << 30U;
CONSTANT uint isLimited = 1U << 29U; ///< A leaf that may miss the tolerance.
CONSTANT uint childBits = 24U;

/// An instance that is drawn as a coarse mesh, and its place in the frame.
struct CoarseCopy {
    uint instance;
    uint mesh;
    uint firstVertex;
    uint firstIndex;
};

/// An equal share of a leaf's inside, and of the vertices on its sides.
struct VertexSpan {
    uint node;
    uint share; ///< Its number and how many there are, as a pair.
};

/// As VkDrawIndexedIndirectCommand.
struct Draw {
    uint indexCount;
    uint instanceCount;
    uint firstIndex;
    uint vertexOffset;
    uint firstInstance;
};

/// A factor on every rate, in these units.
CONSTANT uint fullDetail = 65536U;

CONSTANT uint mostViews = 8U;

struct ViewConstants {
    float rows[16]; ///< Of the matrix from the mesh's coordinates to clip space.
    float halfViewport[2];
    float pixelTolerance;
    float nearestW;
    float margin;
    float edgesPerTolerance; ///< The pixel tolerance over the longest edge in pixels; or 0.
};

struct Tally {
    JobList divisions; ///< Its count is that of the roots.
    JobList leaves;
    JobList spans;
    JobList copies;
    JobList nearView; ///< The clusters in view,
    JobList shown;    ///< and the instances.
    JobList weighing; ///< The same, once it is known that some must be dropped.
    Draw triangleDraw;
    Draw lineDraw;
    uint cells;      ///< The sums over leaves of the product of their rates, in sixteens,
    uint rates;      ///< and of the rates themselves.
    uint details[4]; ///< Falling candidates. The last is 0, which is known to fit.
    uint candidateVertices[4];
    uint candidateTriangles[4];
    uint overflows; ///< A bit for each candidate whose vertices have passed 2^32.
    uint detail;    ///< The first that fits.
    uint vertices;
    uint visible;
    uint limited;
    uint claimedVertices; ///< By the instances that are admitted, for their coarsest meshes.
    uint dropped;
    uint doublings;    ///< Of the tolerance, for the choice of stand-ins.
    uint round;        ///< Of weigh.comp.
    uint firstRefused; ///< A rank, or `none`. Between the rounds, its bytes so far,
    uint room;         ///< and the weight that those before them have left.
    uint bins[256];
    ViewConstants views[mostViews];
};

/// The push constants of the passes that seal the nets.
struct SealConstants {
    uint first; ///< Rim or item.
    uint count;
    uint lanes;       ///< The invocations that share one.
    uint pointOffset; ///< Of the first control point in its buffer.
    uint movesSides;  ///< 0 if the host has sealed them.
};

/// Those of the passes that read the program's buffers of cage vertices or transforms.
struct InputConstants {
    uint first;       ///< The first Placing; or the first term, in the table of stencils.
    uint count;       ///< Of placings, or of control points.
    uint offset;      ///< In the program's buffer, in vectors.
    uint nodeOffset;  ///< The same for the moves of nodes,
    uint firstParent; ///< and in words, for their parents.
};

/// The push constants of the other passes.
struct FrameConstants {
    uint views;
    uint segments; ///< A fixed rate, or 0.
    uint clusters;
    uint firstCluster;
    uint firstInstance;
    uint firstOwner;
    uint blockBits; ///< Roots are owned in blocks of two to this power.
    uint mostRoots;
    uint mayNotFit; ///< Whether the coarsest meshes, or the roots, of all instances are too many.
    uint verticesOfRoot; ///< What a root weighs; 0 if all fit.
    uint firstDemand;
    uint firstNode;
    uint mostChildren;
    uint verticesOfChild; ///< The most that one adds to the coarsest mesh.
    uint fewestGroups;    ///< Of divide.comp, if there are roots enough.
    uint mostRootsOfGroup;
    uint rounds; ///< The times that a workgroup may take a node for each invocation.
    uint mostVertices;
    uint lanes; ///< The invocations that share a span.
};

FUNCTION uint rootsFor(uint items, FrameConstants frame) {
    return divideUp(items, 1U << frame.blockBits) << frame.blockBits;
}

/// Instances fit, with their roots and a quarter of the budget left for detail, if their weights
/// add up to no more than the vertices of a frame. One alone always does.
FUNCTION uint weightOfItems(uint leastVertices, uint items, FrameConstants frame) {
    return min(
        max(leastVertices + leastVertices / 3U, rootsFor(items, frame) * frame.verticesOfRoot),
        frame.mostVertices);
}

/// A leaf has fewer than two triangles, or one line, for each vertex.
CONSTANT uint indicesPerVertex = 6U;

END_SHARED

#endif
