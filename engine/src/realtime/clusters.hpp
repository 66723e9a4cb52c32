#pragma once

#include "realtime/placement.hpp"

namespace pqtess {

/// As few as hold all instances. One is never culled if the box of a member is not known, as when
/// the device places it. `firstInstance` is the index of the first in the scene's buffer.
std::vector<gpu::Cluster> clustersOf(std::span<const gpu::Instance> instances,
                                     const DevicePlacement& placement, std::uint32_t firstInstance);

} // namespace pqtess
