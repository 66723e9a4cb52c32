#pragma once

// A device of our own, in the part that a renderer plays: it submits frames and reads them back.

#include "vulkan/gpu.hpp"

#include <pqtess/vulkan.hpp>

namespace pqtess {

class Rig {
public:
    explicit Rig(std::string_view request);

    const DeviceInfo& info() const { return gpu_.info(); }
    VulkanDevice handles() const;
    /// A storage buffer with these bytes. It lasts until the next call.
    VkBuffer upload(std::span<const std::byte> bytes);
    FrameMesh runFrame(RealtimeTessellator& tessellator, std::uint32_t slot,
                       std::span<const View> views);

private:
    void run(const std::function<void()>& record);
    void download(VkBuffer from, VkDeviceSize offset, std::span<std::byte> bytes);

    Gpu gpu_;
    vk::raii::Queue queue_;
    vk::raii::CommandPool pool_;
    vk::raii::CommandBuffer commands_;
    vk::raii::Fence fence_;
    MirroredBuffer input_;
    Buffer staging_;
};

} // namespace pqtess
