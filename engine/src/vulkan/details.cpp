// What a device says of itself.

#include "vulkan/gpu.hpp"

#include <fmt/ranges.h>

namespace pqtess {
namespace {

Figures limitsOf(const vk::PhysicalDeviceLimits& limits) {
#define LIMIT(name)                                                                                \
    { #name, static_cast<double>(limits.name) }
    return {LIMIT(maxStorageBufferRange),
            LIMIT(minStorageBufferOffsetAlignment),
            LIMIT(maxPerStageDescriptorStorageBuffers),
            LIMIT(maxPushConstantsSize),
            LIMIT(maxComputeSharedMemorySize),
            LIMIT(maxComputeWorkGroupInvocations),
            LIMIT(maxComputeWorkGroupCount[0]),
            LIMIT(maxComputeWorkGroupCount[1]),
            LIMIT(maxDrawIndexedIndexValue),
            LIMIT(maxMemoryAllocationCount),
            LIMIT(nonCoherentAtomSize),
            LIMIT(timestampComputeAndGraphics),
            LIMIT(timestampPeriod)};
#undef LIMIT
}

std::vector<MemoryType> memoryTypesOf(const vk::PhysicalDeviceMemoryProperties& memory) {
    using Flag = vk::MemoryPropertyFlagBits;
    std::vector<MemoryType> types;
    for (const vk::MemoryType& type : std::span(memory.memoryTypes).first(memory.memoryTypeCount)) {
        std::vector<const char*> words;
        for (const auto& [flag, word] : {std::pair{Flag::eDeviceLocal, "device-local"},
                                         {Flag::eHostVisible, "host-visible"},
                                         {Flag::eHostCoherent, "host-coherent"},
                                         {Flag::eHostCached, "host-cached"}})
            if (type.propertyFlags & flag)
                words.push_back(word);
        types.push_back({fmt::format("{}", fmt::join(words, " ")), type.heapIndex,
                         memory.memoryHeaps[type.heapIndex].size});
    }
    return types;
}

/// For a device, the loader lists the layers that are on, not those that are installed.
bool hasValidationLayer(const vk::raii::PhysicalDevice& physical) {
    return std::ranges::any_of(
        physical.enumerateDeviceLayerProperties(), [](const vk::LayerProperties& layer) {
            return layer.layerName.data() == std::string_view("VK_LAYER_KHRONOS_validation");
        });
}

std::optional<std::uint32_t> subgroupSizeOf(const vk::raii::PhysicalDevice& physical) {
    using Subgroups = vk::PhysicalDeviceSubgroupProperties;
    if (physical.getProperties().apiVersion < VK_API_VERSION_1_1)
        return std::nullopt;
    return physical.getProperties2<vk::PhysicalDeviceProperties2, Subgroups>()
        .get<Subgroups>()
        .subgroupSize;
}

} // namespace

DeviceDetails describeDevice(std::string_view request) {
    return onDevice([&] {
        const Gpu gpu(request);
        const vk::PhysicalDeviceProperties properties = gpu.properties();
        const std::uint32_t version = properties.apiVersion;
        return DeviceDetails{gpu.info(),
                             fmt::format("{}.{}.{}", VK_API_VERSION_MAJOR(version),
                                         VK_API_VERSION_MINOR(version),
                                         VK_API_VERSION_PATCH(version)),
                             properties.driverVersion,
                             properties.vendorID,
                             properties.deviceID,
                             subgroupSizeOf(gpu.physical()),
                             limitsOf(properties.limits),
                             memoryTypesOf(gpu.physical().getMemoryProperties()),
                             hasValidationLayer(gpu.physical())};
    });
}

} // namespace pqtess
