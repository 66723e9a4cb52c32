#pragma once

// The program's own Vulkan device, and thin helpers on it.

#define VK_NO_PROTOTYPES
#define VULKAN_HPP_NO_CONSTRUCTORS
#define VULKAN_HPP_NO_SETTERS
#define VULKAN_HPP_NO_SMART_HANDLE
#define VULKAN_HPP_NO_SPACESHIP_OPERATOR
#include <vulkan/vulkan_raii.hpp>

#include <pqtess/device.hpp>
#include <pqtess/vulkan.hpp>

#include <cstring>
#include <functional>
#include <span>

namespace pqtess::viewer {

/// Runs `work`, and turns Vulkan's exceptions into pqtess's.
template <class Work>
decltype(auto) onDevice(const Work& work) {
    try {
        return work();
    } catch (const vk::SystemError& error) {
        throw Error(ErrorKind::Device, std::string("Vulkan failed in ") + error.what());
    }
}

enum class Memory { Device, Host };

/// A device with one queue for graphics and compute.
class Context {
public:
    /// `request` is as for findDevice(). With instance extensions, the device can also present.
    explicit Context(const std::string& request,
                     std::span<const char* const> surfaceExtensions = {});

    VulkanDevice handles() const;
    vk::raii::DeviceMemory allocate(const vk::MemoryRequirements& needs, Memory memory) const;
    vk::raii::ShaderModule shader(std::span<const std::uint32_t> code) const;
    vk::raii::CommandBuffer makeCommands() const;
    /// Points the first bindings of a set at whole storage buffers.
    void point(vk::DescriptorSet set, std::initializer_list<vk::Buffer> buffers) const;

    void point(vk::DescriptorSet set, std::uint32_t binding, vk::Sampler sampler,
               vk::ImageView image) const;
    vk::raii::Pipeline computePipeline(vk::PipelineLayout layout,
                                       std::span<const std::uint32_t> code) const;

    using Recorder = std::function<void(const vk::raii::CommandBuffer&)>;
    /// Commands that are ordered after all earlier work, and visible to the host.
    vk::raii::CommandBuffer recorded(const Recorder& record) const;
    void submitAndWait(const vk::raii::CommandBuffer& commands) const;
    void runNow(const Recorder& record) const { submitAndWait(recorded(record)); }
    /// Has `copy` fill a buffer as large as `bytes`, and reads that.
    void
    readBack(std::span<std::byte> bytes,
             const std::function<void(const vk::raii::CommandBuffer&, vk::Buffer)>& copy) const;

    template <class T>
    std::vector<T> download(vk::Buffer buffer, std::size_t count) const {
        std::vector<T> elements(count);
        readBack(std::as_writable_bytes(std::span(elements)),
                 [&](const vk::raii::CommandBuffer& commands, vk::Buffer to) {
                     commands.copyBuffer(buffer, to, vk::BufferCopy{.size = count * sizeof(T)});
                 });
        return elements;
    }

    DeviceInfo info;
    vk::raii::Context loader;
    vk::raii::Instance instance;
    vk::raii::PhysicalDevice physical;
    vk::PhysicalDeviceFeatures features; ///< Those that are enabled.
    std::uint32_t family;
    vk::raii::Device device;
    vk::raii::Queue queue;
    vk::raii::CommandPool commandPool;
    vk::raii::PipelineCache pipelineCache; ///< For all tessellators on the device.
};

class Buffer {
public:
    Buffer() = default;
    Buffer(const Context& context, vk::DeviceSize size, Memory memory);

    /// Makes this a host buffer that begins with these bytes. Not while the device uses it.
    void assign(const Context& context, std::span<const std::byte> bytes);
    vk::Buffer handle() const { return *buffer_; }
    const std::byte* data() const { return mapped_; }

private:
    vk::raii::DeviceMemory memory_ = nullptr;
    vk::raii::Buffer buffer_ = nullptr;
    vk::DeviceSize size_ = 0;
    std::byte* mapped_ = nullptr;
};

struct Image {
    Image(const Context& context, vk::Extent2D size, vk::Format format, vk::ImageUsageFlags usage,
          vk::SampleCountFlagBits samples = vk::SampleCountFlagBits::e1);

    /// Leaves it ready for shaders to read.
    void fill(const Context& context, vk::Extent2D size, std::span<const std::byte> texels) const;

    vk::raii::DeviceMemory memory = nullptr;
    vk::raii::Image image;
    vk::raii::ImageView view = nullptr;
};

/// One descriptor set, 128 bytes of push constants, and a pool for two such sets.
class Layout {
public:
    Layout(const Context& context, std::initializer_list<vk::DescriptorType> bindings,
           vk::ShaderStageFlags stages);

    vk::PipelineLayout handle() const { return *layout_; }
    vk::raii::DescriptorSet makeSet() const;

    template <class Constants>
    void bind(const vk::raii::CommandBuffer& commands, vk::DescriptorSet set,
              const Constants& constants,
              vk::PipelineBindPoint point = vk::PipelineBindPoint::eGraphics) const {
        commands.bindDescriptorSets(point, *layout_, 0, set, {});
        commands.pushConstants<Constants>(*layout_, stages_, 0, constants);
    }

private:
    const Context& context_;
    vk::ShaderStageFlags stages_;
    vk::raii::DescriptorSetLayout setLayout_ = nullptr;
    vk::raii::PipelineLayout layout_ = nullptr;
    vk::raii::DescriptorPool pool_ = nullptr;
};

/// Orders everything before against everything after, the host's reads included.
void fullBarrier(const vk::raii::CommandBuffer& commands);
void changeLayout(const vk::raii::CommandBuffer& commands, vk::Image image, vk::ImageLayout from,
                  vk::ImageLayout to);

inline constexpr vk::ImageSubresourceLayers colourLayer{vk::ImageAspectFlagBits::eColor, 0, 0, 1};

} // namespace pqtess::viewer
