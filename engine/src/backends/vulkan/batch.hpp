#pragma once

// One chunk as the device wants it: the content of the model and work buffers, and the dispatches.

#include "backends/evaluator.hpp"
#include "backends/float_net.hpp"
#include "vulkan/kernel_choice.hpp"

namespace pqtess {

struct Batch {
    Chunk chunk;
    std::vector<Vec4f> model;        ///< Nets, then ticks.
    std::vector<std::uint32_t> work; ///< Lists, then jobs.
    std::uint64_t workBytes = 0;     ///< With room for the repairs that kernels ask for.
    std::vector<Dispatch> dispatches;
    gpu::Launch launch{};
};

/// What all the batches of a mesh have in common.
struct BatchRecipe {
    Wanted wanted;
    Kernel edges;
    bool software;
};

/// Reuses the memory of `batch`.
void makeBatch(const Plan& plan, const Chunk& chunk, const BatchRecipe& recipe, Batch& batch);

} // namespace pqtess
