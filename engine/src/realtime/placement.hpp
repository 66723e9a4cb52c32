#pragma once

// Instances whose transforms are in the program's buffers, and are applied by place.comp.

#include "realtime/content.hpp"

namespace pqtess {

/// Some vectors of four floats in one of the program's buffers.
struct ForeignVectors {
    VkBuffer buffer;
    std::uint32_t first, count;
};

/// Throws unless a device that binds `mostBytes` can read them. `what` names them in the plural.
ForeignVectors foreignVectors(VkBuffer buffer, VkDeviceSize offset, std::uint64_t count,
                              std::uint64_t mostBytes, const char* what);

using DeviceTransforms = std::map<std::uint32_t, ForeignVectors>; ///< By model.

struct DevicePlacement {
    /// The placings of one model.
    struct Run {
        ForeignVectors transforms;
        std::uint32_t first, count;
    };
    std::vector<Run> runs;
    std::vector<gpu::Placing> placings;
};

/// `instances` are those of instancesOf(), where these models have the identity for each transform.
DevicePlacement placementFor(const DeviceTransforms& models, std::span<const Group> groups,
                             const Transforms& transforms, std::span<const gpu::Instance> instances,
                             std::uint32_t firstInstance);

} // namespace pqtess
