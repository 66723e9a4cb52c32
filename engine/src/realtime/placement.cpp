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

Transforms atRest(Transforms transforms, const Motions& motions) {
    for (const auto& [model, motion] : motions)
        std::ranges::fill(transforms.at(model), Mat4(1));
    return transforms;
}

DevicePlacement placementFor(const Motions& motions, std::span<const Group> groups,
                             const Transforms& transforms, std::span<const gpu::Instance> instances,
                             std::uint32_t firstInstance) {
    DevicePlacement placement;
    const auto vectorsFor = [&](const std::optional<ForeignVectors>& foreign,
                                std::uint32_t matrices) {
        const ForeignVectors vectors = foreign.value_or(
            ForeignVectors{VK_NULL_HANDLE, countOf(placement.matrices), 4 * matrices});
        placement.matrices.resize(placement.matrices.size() + (foreign ? 0 : vectors.count));
        return vectors;
    };
    for (const auto& [model, motion] : motions) {
        const std::uint32_t first = countOf(placement.placings);
        std::uint32_t start = 0;
        for (const Group& group : groups) {
            const std::uint32_t places = group.items > 0 ? countOf(group.places) : 0,
                                count = places * countOf(transforms.at(group.model));
            for (std::uint32_t k = 0; k < count && group.model == model; ++k) {
                const size_t node = group.places[k % places].second.value_or(gpu::none);
                gpu::Placing& placing = placement.placings.emplace_back(gpu::Placing{
                    firstInstance + start + k,
                    k / places,
                    node < motion.parents.size() ? static_cast<std::uint32_t>(node) : gpu::none,
                    {},
                    {},
                    {}});
                std::ranges::copy(instances[start + k].centre, placing.centre);
                std::ranges::copy(instances[start + k].reach, placing.reach);
                std::ranges::copy(instances[start + k].rows, placing.rows);
            }
            start += count;
        }
        if (countOf(placement.placings) == first)
            continue;
        placement.runs.push_back({model,
                                  vectorsFor(motion.instances, countOf(transforms.at(model))),
                                  vectorsFor(motion.nodes, countOf(motion.nodeMoves)), first,
                                  countOf(placement.placings) - first, countOf(placement.parents)});
        placement.parents.insert(placement.parents.end(), motion.parents.begin(),
                                 motion.parents.end());
    }
    return placement;
}

void packMatrices(std::uint32_t model, std::span<const Mat4> instances,
                  std::span<const Mat4> nodeMoves, const Vec3& origin, DevicePlacement& placement) {
    const auto pack = [&](std::span<const Mat4> matrices, const ForeignVectors& to) {
        for (size_t k = 0; k < matrices.size() && !to.buffer; ++k) {
            const Mat4& matrix = matrices[k];
            Vec4f* columns = &placement.matrices[to.first + 4 * k];
            for (int column = 0; column < 3; ++column)
                columns[column] = matrix[column];
            columns[3] = matrix * Vec4(origin, 1) - Vec4(origin, 0);
        }
    };
    for (const DevicePlacement::Run& run : placement.runs) {
        if (run.model == model) {
            pack(instances, run.instances);
            pack(nodeMoves, run.nodes);
        }
    }
}

} // namespace pqtess
