#pragma once

#include "context.hpp"

#include <filesystem>
#include <optional>

namespace pqtess::viewer {

/// What a pipeline has to do with the caps of a section. A pixel shows one if, of the solids' faces
/// that are left behind it, more have their backs to the eye than their fronts.
enum class Caps { Avoids, Counts, Fills };

struct PipelineStyle {
    std::span<const std::uint32_t> vertexCode;
    std::span<const std::uint32_t> fragmentCode;
    vk::PrimitiveTopology topology = vk::PrimitiveTopology::eTriangleList;
    bool testsDepth = false;
    bool opaque = false; ///< Writes depth, and does not blend.
    vk::CullModeFlags cull = vk::CullModeFlagBits::eNone;
    bool pushedBack = false; ///< Loses every tie in depth.
    Caps caps = Caps::Avoids;
};

/// An antialiased image to draw on. Depth is reversed: 1 is near.
class Canvas {
public:
    explicit Canvas(const Context& context);

    /// Not while the device uses it.
    void resize(vk::Extent2D size);
    vk::Extent2D size() const { return size_; }
    vk::raii::Pipeline makePipeline(const Layout& layout, const PipelineStyle& style) const;

    void begin(const vk::raii::CommandBuffer& commands) const;
    /// After the render pass has ended, it is ready to be copied from.
    vk::Image result() const { return *images_.back().image; }
    /// JPEG if the extension says so, and else PNG. That of another kind of file is refused.
    void savePicture(const std::filesystem::path& path) const;

private:
    const Context& context_;
    vk::Format depthFormat_;
    vk::raii::RenderPass pass_;
    vk::Extent2D size_;
    std::vector<Image> images_; ///< Samples, their depths, and the result.
    vk::raii::Framebuffer framebuffer_ = nullptr;
};

} // namespace pqtess::viewer
