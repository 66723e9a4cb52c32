#pragma once

#include "viewer/context.hpp"

#include <optional>

namespace pqtess::viewer {

/// Shows finished images in a window, one frame at a time.
class Presenter {
public:
    /// Takes over the surface.
    Presenter(const Context& context, VkSurfaceKHR surface);

    /// Waits until the last frame's commands have run.
    void wait();
    /// Begins a frame and returns its size, or nothing while the window has no area.
    std::optional<vk::Extent2D> begin(vk::Extent2D windowSize);
    const vk::raii::CommandBuffer& commands() const { return commands_; }
    /// Copies an image of that size to the window, and submits the frame.
    void present(vk::Image image);

private:
    void rebuild(const vk::SurfaceCapabilitiesKHR& capabilities, vk::Extent2D size);

    const Context& context_;
    vk::raii::SurfaceKHR surface_;
    vk::raii::SwapchainKHR swapchain_ = nullptr;
    vk::Extent2D size_;
    std::vector<vk::Image> images_;
    /// One for each image: the frame's fence does not tell when presenting has used one.
    std::vector<vk::raii::Semaphore> drawn_;
    vk::raii::Semaphore acquired_;
    vk::raii::Fence finished_;
    vk::raii::CommandBuffer commands_;
    std::uint32_t image_ = 0;
    bool pending_ = false;
    bool stale_ = true;
};

} // namespace pqtess::viewer
