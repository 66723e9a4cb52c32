#include "brep/joining.hpp"
#include "geometry/assembly.hpp"
#include "geometry/checks.hpp"
#include "realtime/state.hpp"
#include "support/fail.hpp"
#include "support/parallel.hpp"

namespace pqtess {
namespace {

static_assert(sizeof(gpu::Draw) == sizeof(VkDrawIndexedIndirectCommand));

/// A command buffer that the RAII layer may use but must not free.
class BorrowedCommands {
public:
    BorrowedCommands(const Gpu& gpu, VkCommandBuffer commands)
        : commands_(gpu.device(), commands, VK_NULL_HANDLE) {}
    BorrowedCommands(const BorrowedCommands&) = delete;
    BorrowedCommands& operator=(const BorrowedCommands&) = delete;
    ~BorrowedCommands() { commands_.release(); }

    const vk::raii::CommandBuffer& get() const { return commands_; }

private:
    vk::raii::CommandBuffer commands_;
};

Model withoutFaces(const Model& model) {
    return {.patches = model.patches,
            .curves = model.curves,
            .seamTolerance = model.seamTolerance,
            .subdivision = model.subdivision};
}

Joins joinsOf(const Model& nets, const SeamOptions& options) {
    return {join(nets, options, framesOf(nets), std::nullopt)};
}

} // namespace

RealtimeTessellator::RealtimeTessellator(const VulkanDevice& device,
                                         const RealtimeOptions& options) {
    if (!device.instance || !device.physicalDevice || !device.device)
        fail(ErrorKind::Input, "the Vulkan instance, physical device and device must all be given");
    if (options.framesInFlight < 1 || options.framesInFlight > 16)
        fail(ErrorKind::Input, "{} frames in flight are outside 1 to 16", options.framesInFlight);
    if (options.budgetBytes < 1024)
        fail(ErrorKind::Input, "a budget of {} bytes is below the least, 1024",
             options.budgetBytes);
    state_ = onDevice([&] { return std::make_unique<State>(device, options); });
    setModel({});
}

RealtimeTessellator::RealtimeTessellator(RealtimeTessellator&&) noexcept = default;
RealtimeTessellator& RealtimeTessellator::operator=(RealtimeTessellator&&) noexcept = default;
RealtimeTessellator::~RealtimeTessellator() = default;

void RealtimeTessellator::setModel(const Model& model) {
    State& state = *state_;
    const Model nets = withoutFaces(model);
    Joins joins = joinsOf(nets, state.options.seams);
    const Vec3 at = originFor(model.bounds());
    if (model.faces.empty() && state.contents.size() <= 1) {
        state.take(nets, joins, at);
        state.unsealed.diagnostics = model.diagnostics;
    } else {
        state.recompose(nets, joins, state.facesOf(model), at);
    }
    state.joins = std::move(joins);
    if (!state.motions.empty()) {
        // The nodes are others now, and a crowd may be far from the new origin.
        Motions kept = state.motions;
        kept[0] = {kept[0].instances};
        std::erase_if(kept, [](const auto& entry) { return !entry.second.needsDevice(); });
        state.place(state.transforms, std::move(kept));
    }
    state.shape.reset();
}

void RealtimeTessellator::updateModel(const Model& model) {
    State& state = *state_;
    if (model.patches.size() != state.unsealed.patches.size())
        fail(ErrorKind::Input,
             "the model has {} patches where the current one has {}; use setModel()",
             model.patches.size(), state.unsealed.patches.size());
    const std::optional<Ratios> ratios = state.ratiosForDevice(model);
    if (!model.faces.empty() || !state.contents.empty()) {
        state.recompose(withoutFaces(model), state.joins, state.facesOf(model), state.origin);
    } else if (ratios && state.isPlain &&
               packControlPoints(model, state.source.scene, state.origin, true,
                                 state.sparePoints)) {
        state.takeSparePoints(*ratios);
        parallelFor(model.patches.size(),
                    [&](size_t k) { state.unsealed.patches[k] = model.patches[k]; });
        state.unsealed.curves = model.curves;
        state.unsealed.subdivision = model.subdivision;
        state.groups[0].box = boxOfPlain(state.source.points, state.origin);
        state.place(state.transforms, state.motions);
    } else {
        state.take(model, state.joins, state.origin);
    }
    state.shape.reset();
}

void RealtimeTessellator::setShape(Shape u, Shape v) {
    State& state = *state_;
    checkShape(u);
    checkShape(v);
    // With weights or mixed degrees the device would seal otherwise than the host.
    if (state.isPlain || state.source.devicePoints || state.source.followsCage) {
        state.setRatios({u.ratio(), v.ratio()});
    } else {
        Model model = state.unsealed;
        model.setShape(u, v);
        if (state.contents.empty())
            state.take(model, state.joins, state.origin);
        else
            state.recompose(model, state.joins, *state.contents[0], state.origin);
    }
    state.shape = {u, v};
}

std::uint32_t RealtimeTessellator::addModel(const Model& model) {
    State& state = *state_;
    Contents all = state.contents;
    if (all.empty())
        all[0] = state.contentOf(state.current(), state.joins, state.facesOf(state.unsealed));
    const Model nets = withoutFaces(model);
    Joins joins = joinsOf(nets, state.options.seams);
    all[state.nextModel] = state.contentOf(nets, joins, state.facesOf(model));
    state.transforms[state.nextModel] = {Mat4(1)};
    state.compose(std::move(all), state.origin);
    return state.nextModel++;
}

void RealtimeTessellator::removeModel(std::uint32_t model) {
    State& state = *state_;
    state.checkModel(model);
    if (model == 0)
        return setModel({});
    Contents all = state.contents;
    all.erase(model);
    if (all.size() == 1 && all[0]->cells.bodies.empty())
        state.take(state.current(), state.joins, state.origin);
    else
        state.compose(std::move(all), state.origin);
    state.transforms.erase(model);
    state.motions.erase(model);
}

void RealtimeTessellator::setPoints(VkBuffer points, VkDeviceSize offset) {
    State& state = *state_;
    const ForeignVectors vectors = foreignVectors(
        points, offset, state.source.scene.firstPoints.back(), state.mostBytes(), "control points");
    state.leavePointsToDevice();
    state.source.devicePoints = vectors;
    state.source.followsCage = false;
}

void RealtimeTessellator::setCageVertices(std::span<const Vec3> vertices) {
    State& state = *state_;
    if (const size_t count = state.findStencils(); vertices.size() != count)
        fail(ErrorKind::Input, "{} vertices were given for a cage of {}", vertices.size(), count);
    state.leavePointsToDevice();
    state.source.points.resize(vertices.size());
    std::ranges::transform(vertices, state.source.points.begin(),
                           [&](const Vec3& vertex) { return Vec4f(vertex - state.origin, 1); });
    state.source.devicePoints.reset();
    state.source.followsCage = true;
}

void RealtimeTessellator::setCageVertices(VkBuffer vertices, VkDeviceSize offset) {
    State& state = *state_;
    const ForeignVectors vectors = foreignVectors(vertices, offset, state.findStencils(),
                                                  state.mostBytes(), "the vertices of a cage");
    state.leavePointsToDevice();
    state.source.devicePoints = vectors;
    state.source.followsCage = true;
}

void RealtimeTessellator::setInstances(std::span<const Mat4> transforms) {
    setInstancesOf(0, transforms);
}

void RealtimeTessellator::setInstancesOf(std::uint32_t model, std::span<const Mat4> transforms) {
    state_->placeModel(model, transforms, std::nullopt);
}

void RealtimeTessellator::setInstancesOf(std::uint32_t model, VkBuffer transforms,
                                         std::uint32_t count, VkDeviceSize offset) {
    const ForeignVectors vectors = foreignVectors(transforms, offset, std::uint64_t{4} * count,
                                                  state_->mostBytes(), "transforms");
    state_->placeModel(model, std::vector(count, Mat4(1)), vectors);
}

void RealtimeTessellator::moveNodes(std::uint32_t model, std::span<const Mat4> moves) {
    if (const size_t nodes = state_->nodesOf(model).size(); !moves.empty() && moves.size() != nodes)
        fail(ErrorKind::Input, "{} moves were given for {} nodes", moves.size(), nodes);
    for (size_t k = 0; k < moves.size(); ++k)
        if (!isOrdinary(moves[k]) && moves[k] != Mat4(0))
            inItem("node", k, [&] { return instanceFor(moves[k], origin()); });
    state_->moveNodes(model, moves, std::nullopt);
}

void RealtimeTessellator::moveNodes(std::uint32_t model, VkBuffer moves, VkDeviceSize offset) {
    state_->moveNodes(model, {},
                      foreignVectors(moves, offset, 4 * state_->nodesOf(model).size(),
                                     state_->mostBytes(), "the moves of nodes"));
}

std::vector<Diagnostic> RealtimeTessellator::diagnostics(std::uint32_t model) const {
    state_->checkModel(model);
    return state_->contents.empty() ? state_->unsealed.diagnostics
                                    : state_->contents[model]->cells.diagnostics;
}

std::uint32_t RealtimeTessellator::sources() const {
    return static_cast<std::uint32_t>(countSources(state_->groups, state_->transforms));
}

VertexSource RealtimeTessellator::sourceOf(std::uint32_t patch) const {
    return findSource(state_->groups, state_->transforms, patch);
}

Vec3 RealtimeTessellator::origin() const {
    return state_->origin;
}

FrameBuffers RealtimeTessellator::record(VkCommandBuffer commands, std::uint32_t frame,
                                         const View& view) {
    return recordViews(commands, frame, {&view, 1});
}

FrameBuffers RealtimeTessellator::recordViews(VkCommandBuffer commands, std::uint32_t frame,
                                              std::span<const View> views) {
    FrameSlot& slot = state_->slot(frame);
    setViews(state_->source.layout, state_->source.scene, views, origin());
    const BorrowedCommands borrowed(state_->gpu, commands);
    return onDevice([&] { return slot.record(borrowed.get(), state_->source); });
}

FrameStatus RealtimeTessellator::status(std::uint32_t frame) const {
    return onDevice([&] { return state_->slot(frame).status(); });
}

std::vector<PassProfile> RealtimeTessellator::passes(std::uint32_t frame) const {
    return onDevice([&] { return state_->slot(frame).passes(); });
}

} // namespace pqtess
