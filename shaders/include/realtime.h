// What the real-time passes know of a scene, and keep while they lay out a frame.
// docs/realtime.md has the picture of the whole.
#ifndef PQTESS_REALTIME_H
#define PQTESS_REALTIME_H

#include "dispatch.h"
#include "layout.h"

BEGIN_SHARED

/// Patches are divided at whole marks. The product of two fits a word, so all that neighbours must
/// agree on is exact.
CONSTANT uint markBits = 15U;
CONSTANT uint wholeMarks = 1U << markBits;

CONSTANT uint mostRate = 256U; ///< Segments a direction, of one leaf.

// The scene's memory. It is read in vectors of four words, since a software driver pays for each
// access whatever its width, and an address counts those. Within a prototype it counts from the
// prototype's start, where its items are.

/// A device that binds only 128 MiB at once sees the scene through windows of that size.
CONSTANT uint windowBits = 23U;
CONSTANT uint mostWindows = 8U;

CONSTANT uint itemIsCurve = 1U; ///< Its side 0 is all that is drawn.
CONSTANT uint itemIsAbsent = 2U;
CONSTANT uint itemIsCell = 4U;     ///< The vector before its net has its normal.
CONSTANT uint itemIsFlat = 8U;     ///< A cell in a plane. Only its sides need segments.
CONSTANT uint itemIsClear = 16U;   ///< It is transparent.
CONSTANT uint itemHasUvs = 32U;    ///< The two vectors before its net have those of its corners.
CONSTANT uint itemIsGeneral = 64U; ///< It is above degree 3, and takes the slower kernels.
CONSTANT uint itemHasPole = 256U;  ///< This and the next are shifted by the number of the side.
CONSTANT uint itemDrawsSide = 4096U;

/// A side is named by 16 * item + 4 * side, plus these.
CONSTANT uint sideIsAgainst = 1U; ///< The side that it is compared with runs the other way.
CONSTANT uint sideIsGeneral = 2U; ///< Some item on its seam is, so all take the same kernel there.
CONSTANT uint sideIsInParts = 1U << 31U;

/// A patch or a curve. Its net is (origin, 32 m + n), (scales of du and dv), and then its classical
/// points around that origin, v fastest. Both degrees are at least 3.
struct Item {
    uint flags;
    uint net;
    uint source; ///< Its patch or face, counted within its prototype.
    uint fewest; ///< A byte each: the segments along u at no detail and at full detail, then along
                 ///< v.
    /// The one side that shares all of each, or itself if it is open. Any other has sideIsInParts,
    /// with the address of its first SeamUse.
    uint sides[4];
    uint corners[4];  ///< The addresses of their positions, by 2 * v + u.
    float survey[12]; ///< What survey.comp has found of its shape.
};
SIZE_IN_WORDS(Item, itemWords, 24U)

/// The part of a side that lies on one seam. Those of a side follow each other, in rising order.
struct SeamUse {
    uint side;  ///< It is against the owner, or not.
    uint marks; ///< Its ends on that side, as a pair.
    uint next;  ///< Round the seam. On an open side it is this use itself.
    uint padding;
    uint owner;      ///< The side that gives the seam its direction and its positions,
    uint ownerMarks; ///< between these.
    uint corners[2]; ///< At its ends in that direction; or `none`, for the point of that side.
};
SIZE_IN_WORDS(SeamUse, seamUseWords, 8U)

/// Triangles that are drawn for a prototype while it is small in view. It has several, the coarsest
/// first. A vertex is (position, source), (normal); a triangle or a line takes one vector.
struct StandInHeader {
    float error; ///< A bound on its distance from the surface.
    uint isLast;
    uint claimed; ///< The vertices whose room it takes, which has room for its indices too.
    uint vertices;
    uint triangles;
    uint opaque; ///< Those come first.
    uint lines;
    uint first; ///< Of the vertices, which the triangles and then the lines follow.
};
SIZE_IN_WORDS(StandInHeader, standInWords, 8U)

CONSTANT uint copyMirrors = 1U;
CONSTANT uint copyIsOpaque = 2U; ///< This and the next overrule its items.
CONSTANT uint copyIsClear = 4U;

/// A prototype in one place.
struct Copy {
    float centre[3]; ///< Of its box.
    uint prototype;
    /// From there to the box's sides. The first is negative if the box is not known, and else the
    /// second if the copy is hidden.
    float reach[3];
    uint firstSource; ///< Counted within its model.
    uint items;
    uint leastVertices;
    uint standIns; ///< Or `none`.
    uint flags;
    float rows[12]; ///< Of an affine map.
};
SIZE_IN_WORDS(Copy, copyWords, 24U)

/// What place.comp makes a copy from, for each instance of a model. The box is that of the
/// prototype, and the map leads to the model at rest, relative to its pivot.
struct Placing {
    Copy atRest;
    uint node; ///< Or `none`.
    uint padding[3];
};
SIZE_IN_WORDS(Placing, placingWords, 28U)

CONSTANT uint instancesAreForeign = 1U; ///< They are in a buffer of the program's.
CONSTANT uint movesAreForeign = 2U;

/// A model's copies come instance by instance, and each 64 are a cluster with a box of its own.
struct ModelEntry {
    uint firstCluster; ///< Counted over its table, which is searched by this.
    uint copies;
    uint firstCopy; ///< An address, as are the next, the placings and the parents.
    uint firstBox;
    uint firstSource;
    uint sources; ///< Of one instance.
    uint firstPlacing;
    uint placings;
    uint instances; ///< Three rows each in the scene, or four columns each in a foreign buffer.
    uint moves;     ///< The same for its nodes; or `none`.
    uint parents;
    uint flags;
    float pivot[4]; ///< Relative to the frame's origin.
};
SIZE_IN_WORDS(ModelEntry, modelEntryWords, 16U)

/// The items of one prototype, in a table that is searched as the one above.
struct ItemRange {
    uint firstItem;
    uint prototype;
    uint padding[2];
};

/// The push constants of the passes that go through such a table.
struct TableConstants {
    uint first;
    uint entries;
    uint count; ///< Of clusters or items in all.
};

// The work buffer. It starts with the Tally, and its other records are laid out in frame.glsl.

/// Of the tolerance, before any copy is dropped. Beyond 64 times, the largest would be boxes.
CONSTANT uint mostDoublings = 6U;
/// Of nodes below the roots. Each may halve a direction five times, which reaches every mark.
CONSTANT uint levels = 3U;
CONSTANT uint nodeBits = 24U;
CONSTANT uint standInShare = 64U; ///< The vertices of one job.

/// As VkDispatchIndirectCommand, with the count of what it is for.
struct Counter {
    uint groupsX;
    uint groupsY;
    uint groupsZ;
    uint count;
};

/// As VkDrawIndexedIndirectCommand.
struct Draw {
    uint indexCount;
    uint instanceCount;
    uint firstIndex;
    uint vertexOffset;
    uint firstInstance;
};

/// The lists of jobs, each for a kernel of its own. The first two are of bicubics.
CONSTANT uint sideJobs = 0U;
CONSTANT uint rowJobs = 1U;
CONSTANT uint generalJobs = 2U;
CONSTANT uint standInJobs = 3U;

/// The sums of one attempt at laying out the leaves.
CONSTANT uint sumOfVertices = 0U;
CONSTANT uint sumOfOpaque = 1U; ///< Triangles, as the next.
CONSTANT uint sumOfClear = 2U;
CONSTANT uint sumOfJobs = 3U;   ///< One for each of the first three lists.
CONSTANT uint sumOfGrowth = 6U; ///< What grows with the square of the detail, in units of 256.
CONSTANT uint sumOfWanted = 7U; ///< The vertices again, in those units, which cannot overflow.
CONSTANT uint sumKinds = 8U;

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
    float padding[2];
};
SIZE_IN_WORDS(ViewConstants, viewWords, 24U)

struct Tally {
    ViewConstants views[mostViews];
    uint lanes[4]; ///< The invocations that share a job of each list, as a power of two.
    Counter fills[4];
    Counter nearView;           ///< The clusters in view,
    Counter shown;              ///< and the copies.
    Counter weighing;           ///< The same, once it is known that some must be dropped.
    Counter nodes[levels + 1U]; ///< The roots, and those of each level below.
    /// The first attempt, and the one that follows if that overflows. They count finished groups.
    Counter layouts[2];
    uint sums[2U * sumKinds];
    uint ofStandIns[3]; ///< As the first three sums.
    uint detail;
    uint vertices;
    uint visible;
    uint limited;
    uint claimedVertices; ///< By the copies that are admitted, for their coarsest meshes.
    uint dropped;
    uint doublings;    ///< Of the tolerance, for the choice of stand-ins.
    uint round;        ///< Of admit.comp.
    uint firstRefused; ///< A rank, or `none`. Between the rounds, its bytes so far,
    uint room;         ///< and the weight that those before them have left.
    Draw triangleDraw;
    Draw opaqueDraw;
    Draw clearDraw;
    Draw lineDraw;
    uint bins[256];
};

/// The push constants of a frame's passes. Each `first` is in vectors.
struct FrameConstants {
    uint views;
    uint segments; ///< A fixed rate, or 0.
    uint firstModel;
    uint models;
    uint clusters;
    uint listsClusters; ///< Whether a pass of its own has culled them.
    uint mayNotFit;     ///< Whether the coarsest meshes, or the roots, of all copies are too many.
    uint blockBits;     ///< Roots are owned in blocks of two to this power.
    uint firstNear;
    uint firstShown;
    uint firstOwner;
    uint firstNode;
    uint firstJob;
    uint firstStandInJob;
    uint mostChildren;
    uint verticesOfChild; ///< The most that one adds to the coarsest mesh.
    uint mostVertices;
    uint fewestLanes; ///< That share a job, as a power of two.
    uint level;       ///< Of the nodes that divide.comp is to rate.
};

/// No mesh of an item has fewer.
CONSTANT uint verticesOfRoot = 4U;
/// A leaf has fewer than two triangles, or one line, for each vertex.
CONSTANT uint indicesPerVertex = 6U;

END_SHARED

#endif
