#include "scene.hpp"

#include "explosion.hpp"
#include "viewer_shaders.hpp"

#include <glm/ext/matrix_transform.hpp>
#include <glm/packing.hpp>

#include <algorithm>
#include <bit>
#include <pqtess/cage.hpp>

namespace pqtess::viewer {
namespace {

constexpr vk::DescriptorType storage = vk::DescriptorType::eStorageBuffer;
/// The draw of the curves has four vertices, and gets its instances from the device.
constexpr std::array<std::uint32_t, firstErrorWord> extrasHeader{4, 0, 0, 0, 0};

bool operator==(const View& a, const View& b) {
    return a.viewProjection == b.viewProjection && a.width == b.width && a.height == b.height &&
           a.pixelTolerance == b.pixelTolerance && a.segments == b.segments;
}

RealtimeTessellator tessellatorFor(const Context& context, const Options& options) {
    return RealtimeTessellator(context.handles(),
                               {.framesInFlight = 1,
                                .budgetBytes = static_cast<std::uint64_t>(options.budgetMiB) << 20,
                                .parameters = true,
                                .seams = options.seams,
                                .keepGoing = true,
                                .edges = true,
                                .exactParameters = false});
}

} // namespace

Scene::Scene(const Context& context, const Canvas& canvas, const Options& options)
    : context_(context), canvas_(canvas), options_(options),
      tessellator_(tessellatorFor(context, options)),
      layout_(context, {storage, storage, storage, storage},
              vk::ShaderStageFlagBits::eVertex | vk::ShaderStageFlagBits::eFragment),
      meshSet_(layout_.makeSet()), netSet_(layout_.makeSet()),
      backdrop_(canvas.makePipeline(layout_, {spirv::backdrop_vert, spirv::backdrop_frag,
                                              vk::PrimitiveTopology::eTriangleStrip, false, true})),
      strokes_(canvas.makePipeline(layout_, {spirv::stroke_vert, spirv::stroke_frag,
                                             vk::PrimitiveTopology::eTriangleStrip, true})) {
    if (context.physical.getProperties().limits.timestampComputeAndGraphics)
        timestamps_ = context.device.createQueryPool(
            {.queryType = vk::QueryType::eTimestamp, .queryCount = 3});
    extras_.assign(context, std::as_bytes(std::span(extrasHeader)));
    zeros_.assign(context, std::as_bytes(std::span(extrasHeader)));
}

void Scene::setModel(Model model, bool sameSeams) {
    if (sameSeams)
        tessellator_.updateModel(model);
    else
        tessellator_.setModel(model);

    box_ = model.bounds();
    if (!sameSeams) {
        marks_ = {};
        explosion_.clear();
        exploded_ = 0;
    }
    model_ = std::move(model);
    drawn_ = drawn_ && sameSeams; // The last frame has other sources.
    isPainted_ =
        !model_.faces.empty() || std::ranges::any_of(model_.patches, [](const Patch& patch) {
            return patch.look().colour || patch.look().alpha < 1;
        });
    if (isPainted_)
        uploadColours();
    net_.reset();
    mapped_.reset();
}

void Scene::moveCage(std::shared_ptr<const Subdivision> moved) {
    // The device cannot smooth seams, so then only the net follows the pointer.
    if (options_.seams.mode == SeamMode::Seal)
        tessellator_.setCageVertices(moved->cage.vertices);
    model_.subdivision = std::move(moved);
    net_.reset();
}

void Scene::setSeamMode(SeamMode mode) {
    Options options = options_;
    options.seams.mode = mode;
    RealtimeTessellator next = tessellatorFor(context_, options);
    next.setModel(model_);
    tessellator_ = std::move(next);
    exploded_ = 0;
    drawn_ = false;
    options_ = options;
    net_.reset();
    mapped_.reset();
    if (isPainted_)
        uploadColours();
}

/// That of a ball an eighth as wide as the model.
double Scene::curvatureRange() const {
    return box_.diagonal() > 0 ? 16 / box_.diagonal() : 1;
}

/// One for each source, in the place of the errors, which only patches have.
void Scene::uploadColours() {
    std::vector words(extrasHeader.begin(), extrasHeader.end());
    const bool isClosed =
        std::ranges::count(tessellator_.diagnostics(), "open-surface", &Diagnostic::code) == 0;
    for (std::uint32_t k = 0, count = tessellator_.sources(); k < count; ++k) {
        const VertexSource source = tessellator_.sourceOf(k);
        const Face* face = source.isPatch ? nullptr : &model_.faces[source.index];
        std::optional<Colour> colour =
            face ? face->colour : model_.patches[source.index].look().colour;
        float alpha = face ? face->alpha : model_.patches[source.index].look().alpha;
        if (const Node* node = source.node ? &model_.nodes[*source.node] : nullptr;
            node && node->colour)
            std::tie(colour, alpha) = std::pair(node->colour, node->alpha);
        if (marks_.picked == source)
            colour = Colour(1, 0.91F, 0.25F);
        constexpr float faintest = 0.1F; // What is clearer still could not be found, nor picked.
        const std::uint32_t paint =
            glm::packUnorm4x8({colour.value_or(Colour(0)), std::max(alpha, faintest)}) &
            ~(paintIsOwn | paintIsSolid);
        const bool isSolid = face && (isClosed || (face->body && model_.bodies[*face->body].solid));
        words.push_back(isHidden(source)
                            ? hiddenPaint
                            : paint | (colour ? paintIsOwn : 0) | (isSolid ? paintIsSolid : 0));
    }
    extras_.assign(context_, std::as_bytes(std::span(words)));
}

void Scene::explode(float share) {
    if (std::exchange(exploded_, share) == share || model_.faces.empty())
        return;
    if (explosion_.empty())
        explosion_ = explosionOf(model_);
    std::vector<Mat4> moves;
    moves.reserve(explosion_.size());
    for (const Vec3& way : explosion_)
        moves.push_back(glm::translate(Mat4(1), double{share} * way));
    tessellator_.moveNodes(0, moves);
}

/// Vertices come in no fixed order, so the mesh that was read back is the one that must be drawn.
void Scene::mapErrors(const View& view) {
    if (mapped_ && *mapped_ == view)
        return;
    context_.runNow([&](const vk::raii::CommandBuffer& commands) {
        mesh_ = tessellator_.record(*commands, 0, view);
    });
    const std::size_t count = tessellator_.status(0).vertices;
    const std::vector<float> errors =
        errorsOf(toClassical(model_, options_.seams), tessellator_.origin(),
                 context_.download<Vertex>(mesh_.vertices, count),
                 context_.download<VertexParameters>(mesh_.parameters, count));
    std::vector words(extrasHeader.begin(), extrasHeader.end());
    largestError_ = 0;
    for (const float error : errors) {
        words.push_back(std::bit_cast<std::uint32_t>(error));
        largestError_ = std::max(largestError_, error);
    }
    extras_.assign(context_, std::as_bytes(std::span(words)));
    mapped_ = view;
}

void Scene::prepare(const vk::raii::CommandBuffer& commands, const Look& look) {
    const std::array<vk::BufferCopy, 2> toCurveDraw{
        {{mesh_.lineDraw + offsetof(VkDrawIndexedIndirectCommand, indexCount),
          offsetof(VkDrawIndirectCommand, instanceCount), 4},
         {mesh_.lineDraw + offsetof(VkDrawIndexedIndirectCommand, firstIndex),
          curveIndexWord * sizeof(std::uint32_t), 4}}};
    commands.copyBuffer(mesh_.draws, extras_.handle(), toCurveDraw);
    fullBarrier(commands);
    context_.point(*meshSet_, {mesh_.vertices, mesh_.indices, mesh_.parameters, extras_.handle()});
    if (look.net && !net_) {
        net_ = strokesOf(model_, origin());
        netVertices_.assign(context_, std::as_bytes(std::span(net_->vertices)));
        netIndices_.assign(context_, std::as_bytes(std::span(net_->indices)));
        context_.point(*netSet_, {netVertices_.handle(), netIndices_.handle(), zeros_.handle(),
                                  zeros_.handle()});
    }
}

void Scene::begin(const vk::raii::CommandBuffer& commands, const Camera& camera, const Look& look) {
    const View view{camera.viewProjection(), canvas_.size().width, canvas_.size().height,
                    look.pixels, look.segments};
    explode(look.explode);
    const bool hasFaces = !model_.faces.empty();
    if (look.shading == Shading::Error && !hasFaces)
        mapErrors(view);
    else if (std::exchange(mapped_, std::nullopt) && isPainted_)
        uploadColours();
    if (*timestamps_)
        commands.resetQueryPool(*timestamps_, 0, 3);
    stamp(commands, 0);
    if (!mapped_)
        mesh_ = tessellator_.record(*commands, 0, view);
    stamp(commands, 1);
    prepare(commands, look);

    SceneConstants constants{};
    constants.viewProjection = glm::translate(view.viewProjection, origin());
    constants.eye = camera.lightingEye() - origin();
    constants.up = camera.up();
    constants.shading = static_cast<std::uint32_t>(
        hasFaces && look.shading == Shading::Error ? Shading::Lit : look.shading);
    constants.hasColours = isPainted_ && !mapped_ ? 1 : 0;
    constants.viewport = camera.size;
    constants.cutAxis = static_cast<std::uint32_t>(look.sectionAxis);
    constants.cutAt = look.sectionAxis < 3
                          ? static_cast<float>(sectionPlace(look) - origin()[look.sectionAxis])
                          : 0;
    canvas_.begin(commands);
    commands.bindPipeline(vk::PipelineBindPoint::eGraphics, *backdrop_);
    commands.draw(4, 1, 0, 0);
    drawSurfaces(commands, constants, look);
    drawStrokes(commands, constants, camera, look);
}

void Scene::drawSurfaces(const vk::raii::CommandBuffer& commands, SceneConstants constants,
                         const Look& look) {
    constants.scale = look.shading != Shading::Error ? static_cast<float>(curvatureRange())
                      : largestError_ > 0            ? 1 / largestError_
                                                     : 0;
    const auto draw = [&](std::uint32_t layer, vk::CullModeFlagBits cull, VkDeviceSize triangles) {
        const std::tuple key(layer, static_cast<VkCullModeFlags>(cull));
        if (!surfaces_.contains(key))
            surfaces_.emplace(
                key,
                canvas_.makePipeline(
                    layout_, {spirv::surface_vert, spirv::surface_frag,
                              vk::PrimitiveTopology::eTriangleList, layer != countLayer,
                              layer != countLayer && layer != clearLayer, cull, layer == backLayer,
                              layer == countLayer ? Caps::Counts
                              : layer == capLayer ? Caps::Fills
                                                  : Caps::Avoids}));
        commands.bindPipeline(vk::PipelineBindPoint::eGraphics, *surfaces_.at(key));
        constants.colour = layer;
        layout_.bind(commands, *meshSet_, constants);
        // The draw of all triangles starts at index 0, so it also reads as a draw without indices.
        if (look.shading == Shading::Wireframe)
            commands.drawIndirect(mesh_.draws, mesh_.triangleDraw, 1, 0);
        else
            commands.drawIndexedIndirect(mesh_.draws, triangles, 1, 0);
    };
    using enum vk::CullModeFlagBits;
    commands.bindIndexBuffer(mesh_.indices, 0, vk::IndexType::eUint32);
    if (look.sectionAxis < 3 && constants.hasColours != 0) {
        draw(countLayer, eNone, mesh_.triangleDraw);
        draw(capLayer, eFront, mesh_.triangleDraw);
    }
    if (look.backFaces) {
        draw(solidLayer, eBack, mesh_.triangleDraw);
        draw(backLayer, eFront, mesh_.triangleDraw);
    } else if (look.shading != Shading::Lit || model_.faces.empty()) {
        draw(solidLayer, eNone, mesh_.triangleDraw);
    } else {
        draw(solidLayer, eNone, mesh_.opaqueDraw);
        draw(clearLayer, eFront, mesh_.transparentDraw);
        draw(clearLayer, eBack, mesh_.transparentDraw);
    }
}

void Scene::drawStrokes(const vk::raii::CommandBuffer& commands, SceneConstants constants,
                        const Camera& camera, const Look& look) const {
    const auto use = [&](vk::DescriptorSet set, std::uint32_t colour, float radius, float pull,
                         std::uint32_t firstIndex) {
        constants.colour = colour;
        constants.scale = radius;
        constants.pull = camera.orbit.orthographic
                             ? pull * static_cast<float>(camera.distance() / camera.depthRange())
                             : pull;
        constants.firstIndex = firstIndex;
        layout_.bind(commands, set, constants);
    };
    commands.bindPipeline(vk::PipelineBindPoint::eGraphics, *strokes_);
    // A face that slopes away hides its own edge, unless that is pulled out by a few pixels' depth.
    constexpr float edgePixels = 5;
    if (model_.faces.empty())
        use(*meshSet_, 0xFF5AAAF5, 1.6F, 0.002F, 0);
    else
        use(*meshSet_, 0xD0201812, 0.5F,
            edgePixels / (static_cast<float>(Camera::focalLength) * constants.viewport.y), 0);
    commands.drawIndirect(extras_.handle(), 0, 1, 0);
    if (!look.net || !net_)
        return;
    constants.hasColours = 0;
    // First faintly in front of everything, so that what the surface hides can still be picked.
    for (const bool ghost : {true, false}) {
        use(*netSet_, ghost ? 0x18FFD9A0 : 0xC0FFD9A0, 0.55F, ghost ? 1e6F : 0.002F, 0);
        commands.draw(4, net_->firstDot, 0, 0);
        use(*netSet_, ghost ? 0x30FFFFFF : 0xFFFFFFFF, net_->vertices.size() > 2000 ? 1.4F : 3.2F,
            ghost ? 1e6F : 0.006F, net_->firstDot);
        commands.draw(4, static_cast<std::uint32_t>(net_->indices.size()) - net_->firstDot, 0, 0);
    }
}

void Scene::end(const vk::raii::CommandBuffer& commands) {
    commands.endRenderPass();
    stamp(commands, 2);
    drawn_ = true;
}

void Scene::drawNow(const Camera& camera, const Look& look) {

    context_.runNow([&](const vk::raii::CommandBuffer& commands) {
        begin(commands, camera, look);
        end(commands);
    });
}

void Scene::stamp(const vk::raii::CommandBuffer& commands, std::uint32_t query) const {
    if (*timestamps_)
        commands.writeTimestamp(vk::PipelineStageFlagBits::eBottomOfPipe, *timestamps_, query);
}

Statistics Scene::statistics() const {
    const FrameStatus status = tessellator_.status(0);
    Statistics statistics{context_.info.name, status.triangles, status.lines, status.detail, 0, 0,
                          largestError_,      curvatureRange()};
    for (const Diagnostic& found : tessellator_.diagnostics())
        if (std::ranges::count(model_.diagnostics, found) == 0)
            statistics.diagnostics.push_back(found);
    if (status.dropped > 0)
        statistics.diagnostics.push_back(
            {"over-budget",
             Severity::Flaw,
             std::to_string(status.dropped) +
                 " parts in view did not fit the budget, and are not drawn; raise --budget",
             {},
             {},
             {},
             status.dropped});
    if (*timestamps_ && drawn_) {
        // The result is a pair in older headers and a struct in newer ones.
        const auto [result, ticks] = timestamps_.getResult<std::array<std::int64_t, 3>>(
            0, 3, 8, vk::QueryResultFlagBits::e64 | vk::QueryResultFlagBits::eWait);
        const double period = 1e-9 * context_.physical.getProperties().limits.timestampPeriod;
        statistics.tessellationSeconds =
            std::max(period * static_cast<double>(ticks[1] - ticks[0]), 0.0);
        statistics.drawingSeconds =
            std::max(period * static_cast<double>(ticks[2] - ticks[1]), 0.0);
    }
    return statistics;
}

} // namespace pqtess::viewer
