#pragma once

// A model as the real-time passes want it.

#include "backends/float_net.hpp"
#include "shaders/include/realtime.h"
#include "vulkan/kernel_choice.hpp"

namespace pqtess {

struct Scene {
    std::vector<Vec4f> model; ///< The model buffer: items, then nets.
    std::uint32_t items = 0;
    std::uint32_t seams = 0;
    std::uint32_t lanes = 1;
    std::uint32_t lists = gpu::firstGridList;
    std::vector<Dispatch> dispatches;

    /// What the coarsest mesh takes with everything in view. Indices count as vertices.
    std::uint64_t leastVertices = 0;
    std::uint64_t leastJobWords = 0;
};

Scene makeScene(const Surface& surface, const Topology& topology, const Vec3& origin,
                bool software);

} // namespace pqtess
