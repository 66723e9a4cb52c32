#pragma once

#include "shaders/include/realtime.h"
#include "vulkan/api.hpp"
#include "vulkan/choice.hpp"

#include <span>

namespace pqtess {

inline constexpr vk::DeviceSize windowBytes = vk::DeviceSize{16} << gpu::windowBits;

/// A Vulkan device, ours or borrowed, and the few facts about it that matter here.
class Gpu {
public:
    /// Opens the device that findDevice() would find. `withStatistics` has its driver keep what it
    /// knows of compiled kernels, if it can.
    explicit Gpu(std::string_view request, bool withStatistics = false);
    /// Borrows a program's device.
    Gpu(PFN_vkGetInstanceProcAddr loader, VkInstance instance, VkPhysicalDevice physical,
        VkDevice device);
    Gpu(const Gpu&) = delete;
    Gpu& operator=(const Gpu&) = delete;
    ~Gpu();

    /// Of our own device.
    const DeviceInfo& info() const { return info_; }
    bool hasStatistics() const { return hasStatistics_; }
    const vk::raii::Instance& instance() const { return instance_; }
    const vk::raii::PhysicalDevice& physical() const { return physical_; }
    const vk::raii::Device& device() const { return device_; }
    /// Of our own device's queue.
    std::uint32_t family() const { return family_; }
    /// With PQTESS_VULKAN_FLOORS set, the limits that pqtess reads are the specification's least.
    const vk::PhysicalDeviceProperties& properties() const { return properties_; }
    /// The bindings through which a kernel can see one large buffer, and how large that may be.
    std::uint32_t windows() const;
    vk::DeviceSize mostBytesInWindows() const;
    /// Whether kernels and the host can share memory, and whether the kernels run on the host's
    /// cores. With PQTESS_VULKAN_STAGED set neither holds, as on a discrete GPU.
    bool sharesMemory() const;
    bool isSoftware() const;
    /// The alignment of host memory that the device can take as its own, or 0 if it cannot.
    vk::DeviceSize importAlignment() const;

private:
    vk::PhysicalDeviceProperties findProperties() const;

    vk::raii::Instance instance_;
    DeviceInfo info_;
    vk::raii::PhysicalDevice physical_;
    vk::PhysicalDeviceProperties properties_ = findProperties();
    bool hasStatistics_ = false;
    std::uint32_t family_ = 0;
    vk::raii::Device device_;
    bool borrowed_ = false;
};

/// A buffer with memory of its own, mapped unless it is for the device alone.
class Buffer {
public:
    Buffer() = default;
    Buffer(const Gpu& gpu, vk::DeviceSize size, MemoryUse use, vk::BufferUsageFlags usage = {});

    vk::Buffer handle() const { return *buffer_; }
    vk::DeviceSize size() const { return size_; }
    /// As much of it as the device can bind.
    vk::DescriptorBufferInfo whole() const;

    /// Copies them in, for the next submission to see.
    void write(std::span<const std::byte> bytes, vk::DeviceSize offset = 0) const;
    /// To fill it in place. flush() then does the rest of that.
    std::byte* mapped() const { return mapped_; }
    void flush() const;
    /// What finished submissions have written, given a barrier to host reads.
    const std::byte* read() const;

private:
    const Gpu* gpu_ = nullptr;
    vk::raii::DeviceMemory memory_ = nullptr;
    vk::raii::Buffer buffer_ = nullptr;
    vk::DeviceSize size_ = 0;
    std::byte* mapped_ = nullptr;
};

/// A buffer that kernels use and the host fills or reads: directly where they share memory, and
/// else through a second buffer.
class MirroredBuffer {
public:
    /// Grows if need be, losing the content. `hostUse` is Upload or Readback. The host touches only
    /// the first `hostSize` bytes.
    void reserve(const Gpu& gpu, vk::DeviceSize size, vk::DeviceSize hostSize, MemoryUse hostUse);

    const Buffer& onDevice() const { return device_; }
    const Buffer& onHost() const { return mirror_.size() > 0 ? mirror_ : device_; }

    /// Each records nothing where memory is shared.
    void recordUpload(const vk::raii::CommandBuffer& commands, vk::DeviceSize size,
                      vk::DeviceSize offset = 0) const;
    void recordReadback(const vk::raii::CommandBuffer& commands, vk::DeviceSize size) const;
    /// Writes the bytes, and records their upload.
    void upload(const vk::raii::CommandBuffer& commands, std::span<const std::byte> bytes,
                vk::DeviceSize offset = 0) const;

private:
    Buffer device_;
    Buffer mirror_;
};

struct Access {
    vk::PipelineStageFlags stages;
    vk::AccessFlags kinds;
};

inline constexpr Access transfers{vk::PipelineStageFlagBits::eTransfer,
                                  vk::AccessFlagBits::eTransferRead |
                                      vk::AccessFlagBits::eTransferWrite};
inline constexpr Access kernels{vk::PipelineStageFlagBits::eComputeShader |
                                    vk::PipelineStageFlagBits::eDrawIndirect,
                                vk::AccessFlagBits::eShaderRead | vk::AccessFlagBits::eShaderWrite |
                                    vk::AccessFlagBits::eIndirectCommandRead};
inline constexpr Access hostReads{vk::PipelineStageFlagBits::eHost, vk::AccessFlagBits::eHostRead};

inline Access operator|(Access a, Access b) {
    return {a.stages | b.stages, a.kinds | b.kinds};
}

inline void recordBarrier(const vk::raii::CommandBuffer& commands, Access before, Access after) {
    commands.pipelineBarrier(
        before.stages, after.stages, {},
        vk::MemoryBarrier{.srcAccessMask = before.kinds, .dstAccessMask = after.kinds}, {}, {});
}

} // namespace pqtess
