#pragma once

// The choices among what a machine offers, as pure functions of its tables.

#include <pqtess/device.hpp>

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <optional>

namespace pqtess {

/// As findDevice().
DeviceInfo chooseDevice(const std::vector<DeviceInfo>& devices, std::string_view request);

enum class MemoryUse {
    Device,   ///< Only kernels touch it.
    Upload,   ///< The host writes it.
    Readback, ///< The host reads it, which is very slow unless it is cached.
    Shared    ///< Both at full speed, so that nothing need be copied. Only some devices have this.
};

/// The best of the types whose bits are set in `allowed`.
std::optional<std::uint32_t> chooseMemoryType(const VkPhysicalDeviceMemoryProperties& memory,
                                              std::uint32_t allowed, MemoryUse use);

} // namespace pqtess
