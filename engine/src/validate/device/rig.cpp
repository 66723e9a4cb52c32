#include "validate/device/rig.hpp"

#include "vulkan/loader.hpp"

#include <cstring>

namespace pqtess {

Rig::Rig(std::string_view request)
    : gpu_(request), queue_(gpu_.device().getQueue(gpu_.family(), 0)),
      pool_(gpu_.device().createCommandPool({.queueFamilyIndex = gpu_.family()})),
      commands_(std::move(gpu_.device().allocateCommandBuffers(
          {.commandPool = *pool_, .commandBufferCount = 1})[0])),
      fence_(gpu_.device().createFence({})) {}

VulkanDevice Rig::handles() const {
    return {*gpu_.instance(), *gpu_.physical(), *gpu_.device(), systemLoader()};
}

void Rig::run(const std::function<void()>& record) {
    pool_.reset();
    commands_.begin({});
    recordBarrier(commands_, transfers | kernels, transfers | kernels);
    record();
    recordBarrier(commands_, transfers, hostReads);
    commands_.end();
    gpu_.device().resetFences(*fence_);
    queue_.submit(vk::SubmitInfo{.commandBufferCount = 1, .pCommandBuffers = &*commands_}, *fence_);
    // Without a timeout the only other results are errors, and those throw.
    static_cast<void>(gpu_.device().waitForFences(*fence_, VK_TRUE, UINT64_MAX));
}

VkBuffer Rig::upload(std::span<const std::byte> bytes) {
    input_.reserve(gpu_, bytes.size(), bytes.size(), MemoryUse::Upload);
    run([&] { input_.upload(commands_, bytes); });
    return static_cast<VkBuffer>(input_.onDevice().handle());
}

void Rig::download(VkBuffer from, VkDeviceSize offset, std::span<std::byte> bytes) {
    if (staging_.size() < bytes.size())
        staging_ = Buffer(gpu_, bytes.size(), MemoryUse::Readback);
    run([&] {
        commands_.copyBuffer(vk::Buffer(from), staging_.handle(),
                             vk::BufferCopy{offset, 0, bytes.size()});
    });
    std::memcpy(bytes.data(), staging_.read(), bytes.size());
}

FrameMesh Rig::runFrame(RealtimeTessellator& tessellator, std::uint32_t slot,
                        std::span<const View> views) {
    FrameBuffers buffers{};
    run([&] { buffers = tessellator.recordViews(*commands_, slot, views); });
    return readFrame(buffers, tessellator.status(slot), std::bind_front(&Rig::download, this));
}

} // namespace pqtess
