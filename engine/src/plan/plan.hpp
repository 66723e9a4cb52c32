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

struct Plan {
    Surface surface;
    std::vector<Tick> ticks;
    std::vector<gpu::Samples> evenRuns; ///< All the runs in that table, if the grids are even.
    /// A degenerate patch has no segments. Triangle numbers wrap at 2^32, so only their
    /// differences within a chunk have meaning.
    std::vector<gpu::Layout> patches;
    std::vector<CurveLayout> curves;
    MeshInfo info; ///< Before welding.
    double diagonal = 0;
    Algorithm algorithm = Algorithm::Convex;
    bool flip = false;

    /// Adds parameters to the table.
    gpu::Samples add(std::span<const Tick> samples);
};

/// Checks the options, and refuses what is past a limit before allocating for it.
Plan makePlan(const Model& model, const MeshOptions& options, Progress& progress);

/// Zero unless the model lies so far out that float32 would lose its detail.
Vec3 originFor(const Bounds& bounds);

std::uint64_t verticesOf(const gpu::Layout& layout);
std::uint64_t trianglesOf(const gpu::Layout& layout);

} // namespace pqtess
