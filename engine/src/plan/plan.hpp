#pragma once

// A plan says which (patch, u, v) become the mesh. It is made once, in double precision, and every
// back end follows it.

#include "shaders/include/layout.h"
#include "support/progress.hpp"
#include "topology/sampler.hpp"

#include <pqtess/mesh.hpp>
#include <pqtess/options.hpp>

namespace pqtess {

struct CurveLayout {
    gpu::Samples samples;
    std::uint32_t firstVertex;
};

/// A vertex of an irregular mesh.
struct ListedVertex {
    std::uint32_t net;  ///< Into Surface::patches.
    std::uint32_t seam; ///< Into Surface::seams, if its position is taken from there; else `none`.
    Vec2f uv;
};

/// A patch or face that lists its own vertices and triangles.
struct Listing {
    std::vector<ListedVertex> vertices;
    std::vector<Triangle> triangles; ///< Counted from its first vertex, and wound as in the mesh.
    std::uint32_t ticks = 0;         ///< Three for each vertex: u, v, and t on its seam.
};

struct Plan {
    Surface surface;
    std::vector<Tick> ticks;
    std::vector<gpu::Samples> evenRuns; ///< All the runs in that table, if it has only even ones.
    /// For each patch, then for each face. Only a grid has segments. Triangle numbers wrap at 2^32,
    /// so only their differences within a chunk have meaning.
    std::vector<gpu::Layout> layouts;
    std::vector<Listing> listings; ///< For the same, or empty if all are grids.
    size_t modelPatches = 0;
    std::vector<CurveLayout> curves;
    MeshInfo info;        ///< Before welding, and before an assembly is placed.
    Vec3 placedOrigin{0}; ///< The origin for an assembly once it is placed.
    double diagonal = 0;
    Algorithm algorithm = Algorithm::Convex;
    std::uint64_t flawed = 0; ///< Triangles that a note has said may be null or face backwards.

    /// Adds parameters to the table.
    gpu::Samples add(std::span<const Tick> samples);

    /// Null for a grid, and for what is left out.
    const Listing* listingOf(size_t item) const {
        return item < listings.size() && !listings[item].triangles.empty() ? &listings[item]
                                                                           : nullptr;
    }
};

/// Checks the options, and refuses what is past a limit before allocating for it.
Plan makePlan(const Model& model, const MeshOptions& options, Progress& progress);

/// Zero unless the model lies so far out that float32 would lose its detail.
Vec3 originFor(const Bounds& bounds);

std::uint64_t verticesOf(const gpu::Layout& layout);
std::uint64_t trianglesOf(const gpu::Layout& layout);

} // namespace pqtess
