#pragma once

// The host's view of the grid layouts that shaders/include/layout.h defines.

#include "brep/sampler.hpp"
#include "shaders/include/layout.h"

#include <pqtess/mesh.hpp>

namespace pqtess {

/// The parameters that layouts refer to, run after run.
struct TickTable {
    std::vector<Tick> ticks;
    std::vector<gpu::Samples> evenRuns; ///< All the runs in the table, if it has only even ones.

    gpu::Samples add(std::span<const Tick> samples);
    /// Equal counts share one run. All even runs must be added before any other.
    gpu::Samples addEven(std::uint32_t segments);
};

std::uint64_t verticesOf(const gpu::Layout& layout);
std::uint64_t trianglesOf(const gpu::Layout& layout);

/// The next triangle of a strip, before any reversal of its winding. Moves the job on past it.
inline Triangle nextOfStrip(gpu::StripJob& job, std::span<const Tick> ticks) {
    const auto middleOf = [&](const gpu::Run& run, std::uint32_t k) {
        return k < run.segments ? ticks[run.ticks + k] + ticks[run.ticks + k + 1] : 0;
    };
    const gpu::StripStep next =
        gpu::stripStep(job, middleOf(job.outer, job.outerAt), middleOf(job.inner, job.innerAt));
    ++(next.takesOuter ? job.outerAt : job.innerAt);
    return std::to_array(next.vertices);
}

} // namespace pqtess
