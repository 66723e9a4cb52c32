#pragma once

// Cuts a plan into consecutive pieces of the mesh, and those into jobs.

#include "plan/plan.hpp"

#include <optional>

namespace pqtess {

/// A place in the plan. Items are the patches, the faces, then the curves. A grid may be cut
/// between its rows, and its sides go with the last. A core may be cut between its bands, which
/// count as rows, and what its face lists goes with the last.
struct Cursor {
    size_t item = 0;
    std::uint32_t row = 0;

    auto operator<=>(const Cursor&) const = default;
};

struct Chunk {
    Cursor begin;
    Cursor end;
    std::uint64_t firstVertex = 0;
    std::uint64_t vertices = 0;
    std::uint64_t firstTriangle = 0;
    std::uint64_t triangles = 0;

    /// What is left once its front is taken off.
    Chunk after(const Chunk& front) const {
        return {front.end,
                end,
                firstVertex + front.vertices,
                vertices - front.vertices,
                firstTriangle + front.triangles,
                triangles - front.triangles};
    }
    /// The place in this chunk of a vertex or triangle that a job names.
    std::uint32_t vertexAt(std::uint32_t vertex) const {
        return vertex - static_cast<std::uint32_t>(firstVertex);
    }
    std::uint32_t triangleAt(std::uint32_t triangle) const {
        return triangle - static_cast<std::uint32_t>(firstTriangle);
    }
};

Chunk wholeMesh(const Plan& plan);

/// Roughly the work of one vertex, in bicubic vertices, where each runs the recurrence.
std::uint64_t costOfVertex(const SurfacePatch& patch, Algorithm algorithm);

struct ChunkLimits {
    std::uint64_t size; ///< Bounds the memory: in vertices, with nets and jobs counted as such.
    std::uint64_t work = UINT64_MAX; ///< Bounds the time: the sum of the costs of its vertices.
};

/// Takes the front off `rest`: about as much as the limits allow, but at least one row. Returns
/// nothing once all is taken.
std::optional<Chunk> takeChunk(const Plan& plan, Chunk& rest, ChunkLimits limits);

/// Once `rest` is used up, takes the next of the `later` ranges for it.
inline void moveOn(Chunk& rest, std::span<const Chunk>& later) {
    for (; rest.vertices == 0 && !later.empty(); later = later.subspan(1))
        rest = later[0];
}

/// All the chunks, in order.
std::vector<Chunk> cut(const Plan& plan, Chunk whole, ChunkLimits limits);

struct CurveJob {
    gpu::EdgeJob job;
    const SurfaceCurve* curve;
    size_t item;
};

/// Vertices of a face with a triangle list.
struct FaceJob {
    gpu::GridJob job; ///< Its `item` is the net.
    std::uint32_t item;
};

/// The work of one chunk. Edges are to be done after all other vertices, whose positions they
/// overwrite.
struct Jobs {
    std::vector<gpu::GridJob> grids;
    std::vector<FaceJob> blocks; ///< Of cores.
    std::vector<FaceJob> points; ///< Of one row and one column each.
    std::vector<CurveJob> edges;
    std::vector<gpu::CellJob> cells;
    std::vector<gpu::StripJob> strips;
    std::vector<size_t> lists; ///< Items whose triangles are copied.
};

Jobs jobsOf(const Plan& plan, const Chunk& chunk);
/// The same for those of its items that lie in [first, end), reusing the memory of `jobs`.
void jobsOf(const Plan& plan, const Chunk& chunk, size_t first, size_t end, Jobs& jobs);

/// The vertices of this and earlier chunks that later triangles use, in rising order.
std::vector<std::uint32_t> stillNeededAfter(const Plan& plan, const Chunk& chunk);

/// The surface's own parameters at a vertex of a block.
Vec2f uvInBlock(const Plan& plan, const FaceJob& block, std::uint32_t column, std::uint32_t row);

/// Writes the listed triangles of a face into those of a chunk, numbered as in the mesh.
void copyTriangleList(const Plan& plan, const Chunk& chunk, size_t item, std::span<Triangle> out);

} // namespace pqtess
