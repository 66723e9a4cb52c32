#pragma once

// Copies that move. Their instances are laid out once, at rest, and place.comp applies the matrices
// of each frame, whether those are in the program's buffers or were copied from the host.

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

/// Where the matrices of a model that moves come from.
struct Motion {
    std::optional<ForeignVectors> instances{}; ///< Otherwise the host has them.
    std::optional<ForeignVectors> nodes{};     ///< Otherwise these, if there are any:
    std::vector<Mat4> nodeMoves{};
    std::vector<std::uint32_t> parents{}; ///< Of each node, or `none`. Empty if no node moves.

    /// Otherwise it only saves the host time.
    bool needsDevice() const { return instances || !parents.empty(); }
};
using Motions = std::map<std::uint32_t, Motion>; ///< By model.

struct DevicePlacement {
    /// The placings of one model. Vectors without a buffer are in `matrices`.
    struct Run {
        std::uint32_t model;
        ForeignVectors instances, nodes;
        std::uint32_t first, count;
        std::uint32_t firstParent;
    };
    std::vector<Run> runs;
    std::vector<gpu::Placing> placings;
    std::vector<std::uint32_t> parents;
    std::vector<Vec4f> matrices;
};

/// With the identity for each transform of a model that moves.
Transforms atRest(Transforms transforms, const Motions& motions);

/// `instances` are those of instancesOf(), at rest. It leaves room for the host's matrices.
DevicePlacement placementFor(const Motions& motions, std::span<const Group> groups,
                             const Transforms& transforms, std::span<const gpu::Instance> instances,
                             std::uint32_t firstInstance);

/// Fills that room for one model.
void packMatrices(std::uint32_t model, std::span<const Mat4> instances,
                  std::span<const Mat4> nodeMoves, const Vec3& origin, DevicePlacement& placement);

} // namespace pqtess
