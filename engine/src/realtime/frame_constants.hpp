#pragma once

// The sizes of a frame's work, and its views.

#include "realtime/scene.hpp"

#include <pqtess/vulkan.hpp>

namespace pqtess {

struct FrameLayout {
    gpu::FrameConstants constants{};
    gpu::Tally tally{}; ///< As each frame starts.
    std::uint64_t sceneBytes = 0;
    std::uint64_t workBytes = 0;
};

/// Requires that the coarsest mesh of each instance fits. Throws if a buffer would have over
/// `mostBytes`.
FrameLayout layOutFrame(const Scene& scene, std::span<const gpu::Instance> instances,
                        std::uint32_t mostVertices, std::uint64_t mostBytes, bool software);

/// Throws if a view is not valid.
void setViews(FrameLayout& layout, const Scene& scene, std::span<const View> views,
              const Vec3& origin);

} // namespace pqtess
