#pragma once

#include "realtime/scene.hpp"

#include <pqtess/vulkan.hpp>

namespace pqtess {

/// Lays out the work buffer, which may have `mostBytes`, and leaves the view empty. Throws if the
/// scene's coarsest mesh does not fit.
///
///     lists | tally | seam rates | placements | repairs | jobs
gpu::FrameConstants layOutWork(const Scene& scene, std::uint32_t mostVertices,
                               std::uint64_t mostBytes);

/// Checks a view, and fills in what the passes need of it.
void setView(gpu::FrameConstants& constants, const View& view, const Vec3& origin);

} // namespace pqtess
