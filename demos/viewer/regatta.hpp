#pragma once

#include "canvas.hpp"
#include "viewer.hpp"

namespace pqtess::viewer {

/// The real-time path at work: a sea whose control points a compute shader writes, and a crowd of
/// instances whose q sweeps, seen from a flying camera. One frame is in flight.
class Regatta {
public:
    Regatta(const Context& context, const Canvas& canvas, const Options& options);

    /// Leaves the canvas's render pass open. Shading::Wireframe shows the level of detail.
    void begin(const vk::raii::CommandBuffer& commands, double seconds, const Look& look);
    /// Of the last frame, once it has finished.
    Statistics statistics() const;

    /// q/p of the crowd.
    static double ratioAt(double seconds);

private:
    void moveSea(const vk::raii::CommandBuffer& commands, double seconds) const;

    const Context& context_;
    const Canvas& canvas_;
    RealtimeTessellator sea_;
    RealtimeTessellator crowd_;
    std::uint32_t crowdPatches_;
    Buffer seaPoints_;
    Layout seaLayout_;
    vk::raii::DescriptorSet pointSet_;
    vk::raii::Pipeline seaMover_;
    Layout layout_;
    std::array<vk::raii::DescriptorSet, 2> meshSets_;
    vk::raii::Pipeline sky_;
    vk::raii::Pipeline surfaces_;
};

} // namespace pqtess::viewer
