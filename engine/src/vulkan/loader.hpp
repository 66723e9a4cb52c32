#pragma once

#include "vulkan/api.hpp"

#include <pqtess/device.hpp>

#include <optional>

namespace pqtess {

/// Opens the system's Vulkan loader, for the life of the process.
PFN_vkGetInstanceProcAddr systemLoader();

vk::raii::Instance makeInstance(const vk::raii::Context& context);

/// The first queue family that can compute, if there is one.
std::optional<std::uint32_t> computeFamily(const vk::raii::PhysicalDevice& device);

/// Those that can run pqtess. Throws if there is none.
std::vector<DeviceInfo> describeDevices(const vk::raii::Instance& instance);

} // namespace pqtess
