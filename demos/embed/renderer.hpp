#pragma once

// Stands in for the renderer that you already have: a device, a queue, two frames in flight, and a
// pass that draws one mesh to a picture. Nothing here is particular to pqtess but the vertex
// layout.

#define VULKAN_HPP_NO_CONSTRUCTORS
#include <vulkan/vulkan_raii.hpp>

#include <glm/mat4x4.hpp>

#include <string>

class Renderer {
public:
    static constexpr std::uint32_t framesInFlight = 2;
    static constexpr vk::Extent2D size{640, 360};

    Renderer();

    /// Waits for this frame's last turn, and starts its commands.
    const vk::raii::CommandBuffer& beginFrame(std::uint32_t frame) const;
    /// Begins the render pass, with a pipeline that takes pqtess::Vertex.
    void beginPass(const vk::raii::CommandBuffer& commands, const glm::mat4& viewProjection) const;
    /// Ends the pass, and submits the frame.
    void endFrame(std::uint32_t frame) const;
    /// The last frame as a PPM file, once the device is idle.
    std::string picture() const;

    vk::raii::Context loader;
    vk::raii::Instance instance = nullptr;
    vk::raii::PhysicalDevice physical = nullptr;
    vk::raii::Device device = nullptr;

private:
    void openDevice();
    void makeTarget();
    void makePipeline();
    vk::DeviceMemory allocate(const vk::MemoryRequirements& needs, vk::MemoryPropertyFlags flags);

    vk::raii::Queue queue_ = nullptr;
    vk::raii::CommandPool pool_ = nullptr;
    std::vector<vk::raii::CommandBuffer> commands_;
    std::vector<vk::raii::Fence> fences_;
    std::vector<vk::raii::DeviceMemory> memories_;
    vk::raii::Image image_ = nullptr;
    vk::raii::ImageView view_ = nullptr;
    vk::raii::Buffer pixels_ = nullptr;
    vk::raii::RenderPass pass_ = nullptr;
    vk::raii::Framebuffer target_ = nullptr;
    vk::raii::PipelineLayout layout_ = nullptr;
    vk::raii::Pipeline pipeline_ = nullptr;
};
