#pragma once

// The sizes of a frame's work, and its views.

#include "realtime/placement.hpp"

namespace pqtess {

struct FrameLayout {
    gpu::FrameConstants constants{};
    std::uint64_t workBytes = 0;
    bool hasGeneral = false, hasStandIns = false;
};

/// What the budget and the device allow.
std::uint32_t mostVerticesFor(const Gpu& gpu, const RealtimeOptions& options);

/// Throws if no frame could count that load, or hold a copy that has so many vertices at least.
void checkLoad(const Gpu& gpu, const RealtimeOptions& options, const Load& load,
               std::uint64_t leastVertices);

FrameLayout layOutFrame(const Gpu& gpu, std::uint32_t mostVertices, const Load& load,
                        const Extremes& extremes);

/// As a frame starts. Throws if a view is not valid.
gpu::Tally tallyFor(std::span<const View> views, const Vec3& origin);

} // namespace pqtess
