#pragma once

#include "viewer/canvas.hpp"

struct GLFWwindow;

namespace pqtess::viewer {

/// Dear ImGui on a window and a canvas. Its own Vulkan back end would link the program to the
/// loader, and the program must start without one.
class Gui {
public:
    Gui(const Context& context, const Canvas& canvas, GLFWwindow* window);
    Gui(const Gui&) = delete;
    Gui& operator=(const Gui&) = delete;
    ~Gui();

    /// A length of the layout, at the screen's content scale.
    static float scaled(float length);

    static void beginFrame();
    /// Draws what ImGui::Render() has left, inside the canvas's render pass.
    void draw(const vk::raii::CommandBuffer& commands);

private:
    void uploadFont(float contentScale);

    const Context& context_;
    const Canvas& canvas_;
    Layout layout_;
    vk::raii::DescriptorSet set_;
    vk::raii::Pipeline pipeline_;
    vk::raii::Sampler sampler_;
    std::optional<Image> font_;
    Buffer vertices_;
    Buffer indices_;
};

} // namespace pqtess::viewer
