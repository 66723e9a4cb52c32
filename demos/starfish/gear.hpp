#pragma once

// The plain Vulkan that the demo needs beside the viewer's. Nothing here is particular to pqtess.

#include "viewer/canvas.hpp"

namespace starfish {

using namespace pqtess::viewer;

/// A compute shader with its one set of bindings.
struct Pass {
    Pass(const Context& context, std::span<const std::uint32_t> code,
         std::initializer_list<vk::DescriptorType> bindings);

    /// With a barrier after it.
    void run(const vk::raii::CommandBuffer& commands, std::uint32_t invocations,
             std::uint32_t constant = 0) const;

    Layout layout;
    vk::raii::DescriptorSet set;
    vk::raii::Pipeline pipeline = nullptr;
};

/// An image for shaders to read.
struct Texture {
    Texture(const Context& context, std::uint32_t size, vk::Format format,
            vk::ImageUsageFlags usage, vk::Filter filter);

    /// Requires a format of one byte.
    void fill(const Context& context, std::span<const std::uint8_t> texels) const;
    void point(const Context& context, vk::DescriptorSet set, std::uint32_t binding) const;

    vk::Extent2D extent;
    Image image;
    vk::raii::Sampler sampler;
};

/// Depths as the light sees them, with 1 near.
class ShadowMap {
public:
    static constexpr std::uint32_t size = 1024;

    ShadowMap(const Context& context, const Layout& layout,
              std::span<const std::uint32_t> vertexCode);

    /// Begins its render pass, with its pipeline bound.
    void begin(const vk::raii::CommandBuffer& commands) const;

    Texture depths;

private:
    vk::raii::RenderPass pass_ = nullptr;
    vk::raii::Framebuffer target_ = nullptr;
    vk::raii::Pipeline pipeline_ = nullptr;
};

} // namespace starfish
