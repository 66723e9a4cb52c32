#include "realtime/clusters.hpp"

#include "geometry/box_tree.hpp"

#include <glm/gtc/type_ptr.hpp>

namespace pqtess {
namespace {

/// Of its distance from the origin. It covers the rounding of the box, and the slack that the
/// device gives each member's.
constexpr float clusterSlack = 0x1p-18F;
/// Beyond it, the lengths that the device takes of a box would overflow.
constexpr float farthestBox = 1e18F;

void setBox(gpu::Cluster& cluster, const FloatBox& box) {
    const Vec3f centre = 0.5F * (box.min + box.max), reach = 0.5F * (box.max - box.min);
    for (int axis = 0; axis < 3; ++axis) {
        cluster.centre[axis] = centre[axis];
        cluster.reach[axis] =
            reach[axis] + clusterSlack * (glm::length(centre) + glm::length(reach));
    }
}

} // namespace

std::vector<gpu::Cluster> clustersOf(std::span<const gpu::Instance> instances,
                                     const DevicePlacement& placement,
                                     std::uint32_t firstInstance) {
    std::vector<bool> movesOnDevice(instances.size());
    for (const gpu::Placing& placing : placement.placings)
        movesOnDevice[placing.instance - firstInstance] = true;
    std::vector<FloatBox> boxes;
    std::vector<std::uint32_t> known, unknown;
    for (std::uint32_t k = 0; k < instances.size(); ++k) {
        const Vec3f centre = glm::make_vec3(instances[k].centre),
                    reach = glm::make_vec3(instances[k].reach);
        const bool isKnown = !movesOnDevice[k] && reach.x >= 0 &&
                             glm::length(centre) + glm::length(reach) < farthestBox;
        (isKnown ? known : unknown).push_back(k);
        if (isKnown)
            boxes.push_back({centre - reach, centre + reach});
    }

    const std::vector<std::uint32_t> order =
        boxes.empty() ? std::vector<std::uint32_t>() : BoxTree(boxes).order();
    std::vector<gpu::Cluster> clusters;
    for (size_t first = 0; first < instances.size(); first += gpu::groupSize) {
        const size_t end = std::min(first + gpu::groupSize, instances.size());
        gpu::Cluster& cluster = clusters.emplace_back(gpu::Cluster{{}, {-1, 0, 0}, {}});
        std::ranges::fill(cluster.members, gpu::none);
        for (size_t k = first; k < end; ++k)
            cluster.members[k - first] =
                k < known.size() ? known[order[k]] : unknown[k - known.size()];
        if (end > known.size())
            continue;
        FloatBox box = boxes[order[first]];
        for (size_t k = first; k < end; ++k)
            box = box.joinedWith(boxes[order[k]]);
        setBox(cluster, box);
    }
    return clusters;
}

} // namespace pqtess
