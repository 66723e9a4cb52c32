#include "vulkan/choice.hpp"

#include "support/fail.hpp"
#include "support/text.hpp"

#include <bit>

namespace pqtess {

DeviceInfo chooseDevice(const std::vector<DeviceInfo>& devices, std::string_view request) {
    const bool byIndex = !request.empty() && request.size() < 3 &&
                         request.find_first_not_of("0123456789") == std::string_view::npos;
    const DeviceInfo* best = nullptr;
    std::string known;
    for (const DeviceInfo& device : devices) {
        const bool fits =
            byIndex ? std::to_string(device.index) == request
                    : lowerCase(device.name).find(lowerCase(request)) != std::string::npos;
        if (fits && (!best || device.type < best->type))
            best = &device;
        known += fmt::format("{}{} ({})", known.empty() ? "" : ", ", device.index, device.name);
    }
    if (!best)
        fail(ErrorKind::Device, "no Vulkan device matches '{}'; this machine has {}", request,
             known);
    return *best;
}

std::optional<std::uint32_t> chooseMemoryType(const VkPhysicalDeviceMemoryProperties& memory,
                                              std::uint32_t allowed, MemoryUse use) {
    constexpr VkMemoryPropertyFlags local = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
    constexpr VkMemoryPropertyFlags visible = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT;
    constexpr VkMemoryPropertyFlags cached = VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    constexpr VkMemoryPropertyFlags ordinary =
        local | visible | cached | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    const VkMemoryPropertyFlags required = use == MemoryUse::Device   ? 0
                                           : use == MemoryUse::Shared ? local | visible | cached
                                                                      : visible;
    const VkMemoryPropertyFlags preferred = use == MemoryUse::Device     ? local
                                            : use == MemoryUse::Readback ? cached
                                                                         : 0;
    // Device memory that the host can see is often a small window, best left to those who need it.
    const VkMemoryPropertyFlags avoided = use == MemoryUse::Device ? visible : local;

    std::optional<std::uint32_t> best;
    int bestScore = 0;
    for (std::uint32_t type = 0; type < memory.memoryTypeCount; ++type) {
        const VkMemoryPropertyFlags flags = memory.memoryTypes[type].propertyFlags;
        const int score = 2 * std::popcount(flags & preferred) - std::popcount(flags & avoided);
        const bool usable = (allowed >> type & 1) != 0 && (flags & required) == required &&
                            (flags & ~ordinary) == 0;
        if (usable && (!best || score > bestScore)) {
            best = type;
            bestScore = score;
        }
    }
    return best;
}

} // namespace pqtess
