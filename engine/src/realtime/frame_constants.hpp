#pragma once

// The sizes of a frame's work, and its view.

#include "realtime/scene.hpp"

#include <pqtess/vulkan.hpp>

namespace pqtess {

struct FrameLayout {
    gpu::FrameConstants constants{};
    gpu::Tally tally{}; ///< As each frame starts.
    std::uint64_t sceneBytes = 0;
    std::uint64_t workBytes = 0;
};

/// Requires that the coarsest mesh fits. Throws if a buffer would have over `mostBytes`.
FrameLayout layOutFrame(const Scene& scene, std::uint64_t instances, std::uint32_t mostVertices,
                        std::uint64_t mostBytes, bool software);

/// Throws if the view is not valid.
void setView(gpu::FrameConstants& constants, const View& view, const Vec3& origin);

} // namespace pqtess
