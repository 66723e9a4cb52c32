// What the real-time passes know of a model, and keep while they lay out a frame.
#ifndef PQTESS_REALTIME_H
#define PQTESS_REALTIME_H

#include "dispatch.h"
#include "layout.h"

BEGIN_SHARED

CONSTANT uint mostRate = 256U; ///< Segments a direction.

/// Patches in a view are mostly small, so tiles are too.
CONSTANT uint frameTileColumns = 48U;
CONSTANT uint frameTileRows = 12U;

CONSTANT uint cellList = firstOtherList;
CONSTANT uint firstGridList = cellList + 1U;

CONSTANT uint linkReversed = 4U; ///< Beside the fewest segments of the seam, in the low two bits.
CONSTANT uint linkPole = 8U;

/// A patch or a curve.
struct Item {
    float centre[3];
    float halfSize[3];
    float plainSegments[2]; ///< For a distance of 1. Negative if there is nothing to draw.
    uint fewest[2];
    uint net;
    uint list;     ///< Of its grid kernel; `none` for a curve.
    uint seams[4]; ///< `none` for an open side.
    uint curves[4];
    uint links[4];
};
SIZE_IN_WORDS(Item, itemWords, 24U)

/// Amounts of everything that a frame has a limited room for, or places in that room.
struct Usage {
    uint vertices;
    uint primitives; ///< Triangles of a patch, lines of a curve.
    uint grids;
    uint cells;
    uint edges;
    uint strips;
};

struct Placement {
    float rates[2]; ///< Negative if the item is out of view.
    Usage first;
};
SIZE_IN_WORDS(Placement, placementWords, 8U)

/// As VkDrawIndexedIndirectCommand.
struct Draw {
    uint indexCount;
    uint instanceCount;
    uint firstIndex;
    uint vertexOffset;
    uint firstInstance;
};

struct Tally {
    JobList recount; ///< Empty once the frame fits.
    Draw triangleDraw;
    Draw lineDraw;
    float detail; ///< The factor on every rate.
    uint vertices;
    uint triangles;
    uint lines;
    uint overflowed; ///< Whether a sum has passed 2^32.
    uint visible;
    uint atMostRate;
};
SIZE_IN_WORDS(Tally, tallyWords, 22U)

/// Counting is tried this often, the last time with the coarsest mesh, which is known to fit.
CONSTANT uint attempts = 5U;

/// The push constants of the passes. Places in the work buffer count in their own units.
struct FrameConstants {
    float rows[16]; ///< Of the matrix from the mesh's coordinates to clip space.
    float toleranceAtUnitW;
    float nearestW;
    uint segments; ///< A fixed rate, or 0.
    uint items;
    uint lists;
    uint tally;
    uint seamRates;
    uint placements;
    uint repairs;
    uint jobWords;
    uint endWord;
    uint mostVertices;
    uint attempt;
    uint lanes; ///< The invocations that share a tile.
};
SIZE_IN_WORDS(FrameConstants, frameConstantsWords, 30U)

CONSTANT uint indicesPerVertex = 6U;

/// Completes a layout that holds only the rates that the view asks of the grid and of its seams.
FUNCTION Layout frameLayout(IN(Item) item, Layout rates) {
    Layout mesh = rates;
    mesh.u.segments = max(rates.u.segments, item.fewest[0]);
    mesh.v.segments = max(rates.v.segments, item.fewest[1]);
    EACH_SIDE(side) {
        const uint onSeam = max(rates.stitches[side].segments, item.links[side] & 3U);
        mesh.stitches[side].segments = item.seams[side] == none              ? 0U
                                       : (item.links[side] & linkPole) != 0U ? none
                                                                             : onSeam;
        mesh.stitches[side].ticks = evenTicksAt(max(onSeam, 1U));
    }
    mesh = withEvenKinds(mesh);
    mesh.u.ticks = evenTicksAt(mesh.u.segments);
    mesh.v.ticks = evenTicksAt(mesh.v.segments);
    return mesh;
}

FUNCTION uint frameTiles(uint columns, uint rows) {
    return divideUp(columns, frameTileColumns) * divideUp(rows, frameTileRows);
}

/// The layout must begin at vertex 0 and triangle 0.
FUNCTION Usage usageOf(IN(Layout) mesh) {
    Usage usage;
    usage.vertices = sideFirstVertex(mesh, 4U);
    usage.primitives = sideFirstTriangle(mesh, 4U);
    usage.grids = frameTiles(gridColumns(mesh), gridRows(mesh));
    usage.cells = frameTiles(gridColumns(mesh) - 1U, gridRows(mesh) - 1U);
    usage.edges = 0U;
    usage.strips = 0U;
    EACH_SIDE(side) {
        const uint own = sideVertices(mesh, side);
        usage.grids += runsAlongU(side) ? frameTiles(own, 1U) : frameTiles(1U, own);
        usage.edges += kindOf(mesh, side) == sideOpen ? 0U : 1U;
        usage.strips += inset(mesh, side);
    }
    return usage;
}

END_SHARED

#endif
