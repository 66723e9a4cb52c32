#pragma once

#include "camera.hpp"
#include "canvas.hpp"
#include "overlays.hpp"

#include "demos/scene.h"

#include <map>
#include <set>

namespace pqtess::viewer {

/// A part is a node of an assembly, or a body in a model that has no nodes.
struct Marks {
    std::set<std::size_t> hidden;
    std::optional<VertexSource> picked;

    bool operator==(const Marks&) const = default;
};

/// Tessellates a model and draws it. One frame is in flight: wait for it before any further call.
class Scene {
public:
    Scene(const Context& context, const Canvas& canvas, const Options& options);

    /// Throws, and keeps the old one, if it cannot be drawn. `sameSeams` skips looking for them.
    void setModel(Model model, bool sameSeams = false);
    /// Shows the same cage with its vertices elsewhere, until the next setModel().
    void moveCage(std::shared_ptr<const Subdivision> moved);
    const Model& model() const { return model_; }
    const SeamOptions& seams() const { return options_.seams; }
    void setSeamMode(SeamMode mode);

    std::optional<std::size_t> partOf(const VertexSource& source) const;
    const Marks& marks() const { return marks_; }
    void setMarks(Marks marks);
    /// What the last frame shows at a pixel.
    std::optional<VertexSource> pick(const Camera& camera, const Look& look,
                                     glm::dvec2 pixel) const;
    /// Leaves the canvas's render pass open, for a panel to be drawn on top.
    void begin(const vk::raii::CommandBuffer& commands, const Camera& camera, const Look& look);
    void end(const vk::raii::CommandBuffer& commands);
    /// Both at once, waited for.
    void drawNow(const Camera& camera, const Look& look);
    /// Of the last frame.
    Statistics statistics() const;

private:
    Vec3 origin() const { return tessellator_.origin(); }
    double curvatureRange() const;
    void uploadColours();
    void explode(float share);
    bool isHidden(const VertexSource& source) const;
    double sectionPlace(const Look& look) const;
    void mapErrors(const View& view);
    void prepare(const vk::raii::CommandBuffer& commands, const Look& look);
    void drawSurfaces(const vk::raii::CommandBuffer& commands, SceneConstants constants,
                      const Look& look);
    void drawStrokes(const vk::raii::CommandBuffer& commands, SceneConstants constants,
                     const Camera& camera, const Look& look) const;
    void stamp(const vk::raii::CommandBuffer& commands, std::uint32_t query) const;

    const Context& context_;
    const Canvas& canvas_;
    Options options_;
    RealtimeTessellator tessellator_;
    Model model_;
    Bounds box_;
    Marks marks_;
    std::vector<Vec3> explosion_; ///< Found when it is first needed.
    float exploded_ = 0;
    bool isPainted_ = false; ///< Whether extras_ has colours, whenever it has no errors.
    FrameBuffers mesh_{};
    Layout layout_;
    vk::raii::DescriptorSet meshSet_;
    vk::raii::DescriptorSet netSet_;
    vk::raii::Pipeline backdrop_;
    vk::raii::Pipeline strokes_;
    std::map<std::tuple<std::uint32_t, VkCullModeFlags>, vk::raii::Pipeline>
        surfaces_; ///< By layer and culling.
    vk::raii::QueryPool timestamps_ = nullptr;
    bool drawn_ = false;

    Buffer extras_;
    Buffer zeros_;
    std::optional<NetStrokes> net_;
    Buffer netVertices_;
    Buffer netIndices_;
    std::optional<View> mapped_; ///< The view that the errors in extras_ belong to.
    float largestError_ = 0;
};

} // namespace pqtess::viewer
