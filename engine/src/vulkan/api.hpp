#pragma once

// Vulkan-Hpp in a namespace of our own, so that it cannot clash with a user's differently
// configured copy. Nothing links to the loader: it is opened at run time.

#define VK_NO_PROTOTYPES
#define VULKAN_HPP_NAMESPACE pqtess_vk
#define VULKAN_HPP_NO_CONSTRUCTORS
#define VULKAN_HPP_NO_SETTERS
#define VULKAN_HPP_NO_SMART_HANDLE
#define VULKAN_HPP_NO_SPACESHIP_OPERATOR
#define VULKAN_HPP_ENABLE_DYNAMIC_LOADER_TOOL 0

// Some of its releases spell out the default name.
namespace pqtess_vk {
namespace vk = pqtess_vk;
}
#include <vulkan/vulkan_raii.hpp>

#include <pqtess/error.hpp>

namespace pqtess {

namespace vk = pqtess_vk;

[[noreturn]] void failOnDevice(const vk::SystemError& error);

/// Runs `work`, and turns Vulkan's exceptions into ours.
template <class Work>
decltype(auto) onDevice(Work&& work) {
    try {
        return work();
    } catch (const vk::SystemError& error) {
        failOnDevice(error);
    }
}

} // namespace pqtess
