#include "realtime/placement.hpp"

#include "support/fail.hpp"

namespace pqtess {

ForeignVectors foreignVectors(VkBuffer buffer, VkDeviceSize offset, std::uint64_t count,
                              std::uint64_t mostBytes, const char* what) {
    if (!buffer || offset % sizeof(Vec4f) != 0 || offset > mostBytes ||
        count * sizeof(Vec4f) > mostBytes - offset)
        fail(ErrorKind::Input,
             "{} need a buffer, and an offset that is a multiple of 16 with which they end within "
             "{} MiB",
             what, mostBytes >> 20);
    return {buffer, static_cast<std::uint32_t>(offset / sizeof(Vec4f)),
            static_cast<std::uint32_t>(count)};
}

DevicePlacement placementFor(const DeviceTransforms& models, std::span<const Group> groups,
                             const Transforms& transforms, std::span<const gpu::Instance> instances,
                             std::uint32_t firstInstance) {
    DevicePlacement placement;
    for (const auto& [model, vectors] : models) {
        const auto first = static_cast<std::uint32_t>(placement.placings.size());
        std::uint32_t start = 0;
        for (const Group& group : groups) {
            const auto places =
                static_cast<std::uint32_t>(group.items > 0 ? group.places.size() : 0);
            const auto count =
                static_cast<std::uint32_t>(places * transforms.at(group.model).size());
            for (std::uint32_t k = 0; k < count && group.model == model; ++k) {
                gpu::Placing& placing = placement.placings.emplace_back(
                    gpu::Placing{firstInstance + start + k, k / places, {}, {}, {}});
                std::ranges::copy(instances[start + k].centre, placing.centre);
                std::ranges::copy(instances[start + k].reach, placing.reach);
                std::ranges::copy(instances[start + k].rows, placing.rows);
            }
            start += count;
        }
        if (const auto count = static_cast<std::uint32_t>(placement.placings.size()) - first;
            count > 0)
            placement.runs.push_back({vectors, first, count});
    }
    return placement;
}

} // namespace pqtess
