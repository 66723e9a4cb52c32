#include "vulkan/host_array.hpp"

namespace pqtess {
namespace {

/// Below this, pinning the pages takes longer than copying them.
constexpr size_t smallestImport = 1 << 20;
/// The least that Vulkan promises for one allocation.
constexpr size_t largestImport = 1 << 30;
/// Rounding out to more than a page could reach memory that is not mapped.
constexpr vk::DeviceSize smallestPage = 4096;

/// The types whose writes the host sees without mapping them.
std::uint32_t coherentTypes(const vk::PhysicalDeviceMemoryProperties& memory) {
    std::uint32_t types = 0;
    for (std::uint32_t k = 0; k < memory.memoryTypeCount; ++k)
        if (memory.memoryTypes[k].propertyFlags & vk::MemoryPropertyFlagBits::eHostCoherent)
            types |= 1U << k;
    return types;
}

} // namespace

bool HostArray::shareAPage(std::span<const std::byte> a, std::span<const std::byte> b) {
    const auto pageOf = [](const std::byte* at) {
        return reinterpret_cast<std::uintptr_t>(at) / smallestPage;
    };
    return !a.empty() && !b.empty() && pageOf(a.data()) <= pageOf(&b.back()) &&
           pageOf(b.data()) <= pageOf(&a.back());
}

std::optional<HostArray> HostArray::import(const Gpu& gpu, std::span<std::byte> bytes) {
    if (bytes.size() < smallestImport || bytes.size() > largestImport - 2 * smallestPage)
        return std::nullopt;
    const vk::DeviceSize page = gpu.importAlignment();
    if (page == 0 || page > smallestPage)
        return std::nullopt;
    constexpr auto kind = vk::ExternalMemoryHandleTypeFlagBits::eHostAllocationEXT;
    constexpr auto usage =
        vk::BufferUsageFlagBits::eStorageBuffer | vk::BufferUsageFlagBits::eTransferDst;
    if (!(gpu.physical()
              .getExternalBufferProperties({.usage = usage, .handleType = kind})
              .externalMemoryProperties.externalMemoryFeatures &
          vk::ExternalMemoryFeatureFlagBits::eImportable))
        return std::nullopt;
    HostArray array;
    array.offset_ = reinterpret_cast<std::uintptr_t>(bytes.data()) % page;
    std::byte* start = bytes.data() - array.offset_;
    const vk::DeviceSize size = (array.offset_ + bytes.size() + page - 1) / page * page;
    try {
        const vk::ExternalMemoryBufferCreateInfo external{.handleTypes = kind};
        array.buffer_ =
            gpu.device().createBuffer({.pNext = &external, .size = size, .usage = usage});
        const vk::MemoryRequirements needs = array.buffer_.getMemoryRequirements();
        const vk::PhysicalDeviceMemoryProperties memory = gpu.physical().getMemoryProperties();
        const std::uint32_t allowed =
            needs.memoryTypeBits & coherentTypes(memory) &
            gpu.device().getMemoryHostPointerPropertiesEXT(kind, start).memoryTypeBits;
        const auto type = chooseMemoryType(memory, allowed, MemoryUse::Readback);
        if (!type || needs.size > size)
            return std::nullopt;
        const vk::ImportMemoryHostPointerInfoEXT source{.handleType = kind, .pHostPointer = start};
        array.memory_ = gpu.device().allocateMemory(
            {.pNext = &source, .allocationSize = size, .memoryTypeIndex = *type});
        array.buffer_.bindMemory(*array.memory_, 0);
    } catch (const vk::SystemError&) {
        return std::nullopt;
    }
    return array;
}

} // namespace pqtess
