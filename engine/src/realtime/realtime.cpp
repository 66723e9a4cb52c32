// The device can seal a model itself if all of it has one (p,q), and it does so just as the host
// does unless there are weights, or seams between different degrees. Any other model is sealed or
// smoothed here, and goes to the device as classical nets. So does a scene of several models, or
// one with faces: its parts are merged into one list of nets.

#include "geometry/checks.hpp"

#include "brep/joining.hpp"
#include "geometry/assembly.hpp"
#include "realtime/content.hpp"
#include "realtime/frame.hpp"
#include "realtime/joins.hpp"
#include "support/fail.hpp"
#include "vulkan/loader.hpp"

namespace pqtess {
namespace {

static_assert(sizeof(gpu::Draw) == sizeof(VkDrawIndexedIndirectCommand));

std::uint64_t bytesPerVertex(const RealtimeOptions& options) {
    constexpr std::uint64_t scratch = 3; // Its share of the nodes and spans.
    return sizeof(Vertex) + gpu::indicesPerVertex * sizeof(std::uint32_t) + scratch +
           (options.parameters ? sizeof(VertexParameters) : 0);
}

std::uint32_t mostVerticesFor(const Gpu& gpu, const RealtimeOptions& options) {
    // Larger indices are an optional feature, which the program may not have enabled.
    return static_cast<std::uint32_t>(std::min<std::uint64_t>(
        {options.budgetBytes / bytesPerVertex(options),
         gpu.properties().limits.maxStorageBufferRange / sizeof(Vertex), 1 << 24}));
}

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
    return {.patches = model.patches, .curves = model.curves, .seamTolerance = model.seamTolerance};
}

Joins joinsOf(const Model& nets, const SeamOptions& options) {
    return {join(nets, options, nets.bounds())};
}

using Contents = std::map<std::uint32_t, std::shared_ptr<const Content>>;

} // namespace

struct RealtimeTessellator::State {
    State(const VulkanDevice& device, const RealtimeOptions& chosen)
        : options(chosen),
          gpu(device.getInstanceProcAddr ? device.getInstanceProcAddr : systemLoader(),
              device.instance, device.physicalDevice, device.device),
          pipelines(gpu, device.pipelineCache), mostVertices(mostVerticesFor(gpu, options)) {
        for (std::uint32_t frame = 0; frame < options.framesInFlight; ++frame)
            frames.emplace_back(gpu, pipelines, mostVertices, options.parameters);
    }

    FrameLayout layoutFor(const Scene& scene, std::span<const gpu::Instance> instances) const {
        for (const gpu::Instance& instance : instances)
            if (const std::uint64_t least = instance.leastVertices; least > mostVertices)
                fail(ErrorKind::Limit,
                     "the coarsest mesh of this model needs a budget of {} bytes, and there are {}",
                     least * bytesPerVertex(options), mostVertices * bytesPerVertex(options));
        return layOutFrame(scene, instances, mostVertices,
                           gpu.properties().limits.maxStorageBufferRange, gpu.isSoftware());
    }

    /// Every function that changes the state does all that can throw before it changes anything.
    void place(Transforms all) {
        std::vector<gpu::Instance> instances = instancesOf(groups, all, source.scene, origin);
        if (!std::ranges::equal(instances, source.instances, {}, &gpu::Instance::firstItem,
                                &gpu::Instance::firstItem)) {
            source.layout = layoutFor(source.scene, instances);
            ++source.versions.layout;
        }
        transforms = std::move(all);
        source.instances = std::move(instances);
        ++source.versions.instances;
    }

    void install(const Model& nets, Scene scene, std::vector<Group> parts, const Vec3& at,
                 const Ratios& ratios) {
        scene.countsSliding = options.parameters && options.exactParameters;
        std::vector<gpu::Instance> instances = instancesOf(parts, transforms, scene, at);
        const FrameLayout layout = layoutFor(scene, instances);
        for (const Kernel& kernel : frameKernels(scene, options.parameters))
            if (scene.items() > 0)
                onDevice([&] { pipelines.get(kernel); });
        packControlPoints(nets, scene, at, false, sparePoints);
        if (options.uv)
            useTextures(nets, scene);
        origin = at;
        groups = std::move(parts);
        source.scene = std::move(scene);
        source.layout = layout;
        source.instances = std::move(instances);
        ++source.versions.layout;
        ++source.versions.instances;
        takeSparePoints(ratios);
    }

    /// `like` has the cells and the nodes.
    std::shared_ptr<const Content> contentOf(const Model& nets, Joins& with, Content like) const {
        like.joins = with.sealedFor(nets, options.seams);
        if (!with.stretches)
            with.stretches = findStretches(like.joins);
        like.stretches = *with.stretches;
        like.nets = sealedModel(like.joins, nets);
        return std::make_shared<const Content>(std::move(like));
    }

    Content facesOf(const Model& model) const {
        if (model.faces.empty())
            return {.cells = {{}, model.diagnostics}};
        return {.cells = cellsOf(model, options), .nodes = shownNodes(model)};
    }

    void compose(Contents all, const Vec3& at) {
        MergedContent merged = merge(all, at);
        install(merged.nets, std::move(merged.scene), std::move(merged.groups), at, {1, 1});
        contents = std::move(all);
        isPlain = false;
    }

    /// Replaces model 0 in a composed scene.
    void recompose(const Model& nets, Joins& with, Content like, const Vec3& at) {
        Contents all = contents;
        all[0] = contentOf(nets, with, std::move(like));
        compose(std::move(all), at);
        unsealed = nets;
    }

    /// Model 0 as it now is, when the device has been changing its shape.
    Model current() const {
        Model model = unsealed;
        if (shape)
            model.setShape(shape->first, shape->second);
        return model;
    }

    /// The ratios, if the device would seal this model as the host does but for its nets.
    std::optional<Ratios> ratiosForDevice(const Model& model) const {
        return options.seams.mode == SeamMode::Seal ? commonRatios(model) : std::nullopt;
    }

    void setRatios(const Ratios& ratios) {
        source.matrices = matricesFor(source.scene, ratios);
        ++source.versions.matrices;
    }

    /// Makes the scene of a single model of patches anew. The device seals it, at these ratios, if
    /// there are any.
    void rebuild(const Model& model, Joins& with, const std::optional<Ratios>& ratios,
                 const Vec3& at) {
        const Complex complex = with.sealedFor(model, options.seams);
        if (!with.stretches)
            with.stretches = findStretches(complex);
        const Model sealed = ratios ? Model() : sealedModel(complex, model);
        const Model& nets = ratios ? model : sealed;
        Scene scene = makeScene(nets, !ratios, complex, *with.stretches);
        const Group all{0, 0, scene.items(), scene.patches, {}, hullOf(nets)};
        install(nets, std::move(scene), {all}, at, ratios.value_or(Ratios{1, 1}));
        unsealed = model;
        contents.clear();
    }

    void takeSparePoints(const Ratios& ratios) {
        std::swap(source.points, sparePoints);
        source.devicePoints = VK_NULL_HANDLE;
        ++source.versions.points;
        setRatios(ratios);
    }

    void take(const Model& model, Joins& with, const Vec3& at) {
        const bool plain =
            std::ranges::none_of(model.patches, &Patch::rational) && with.degreesAgree(model);
        rebuild(model, with, plain ? ratiosForDevice(model) : std::nullopt, at);
        isPlain = !source.scene.isSealed;
    }

    void checkModel(std::uint32_t model) const {
        if (model != 0 && !contents.contains(model))
            fail(ErrorKind::Input, "there is no model {}", model);
    }

    FrameSlot& slot(std::uint32_t frame) {
        if (frame >= frames.size())
            fail(ErrorKind::Input, "frame {} is not below the {} in flight", frame, frames.size());
        return frames[frame];
    }

    RealtimeOptions options;
    Gpu gpu;
    Pipelines pipelines;
    std::uint32_t mostVertices;
    std::vector<FrameSlot> frames;
    Joins joins;
    bool isPlain =
        false;      ///< Whether updateModel() may leave new points of these degrees to the device.
    Model unsealed; ///< The patches and curves of model 0,
    std::optional<std::pair<Shape, Shape>>
        shape;         ///< and the shape that setShape() has given them since.
    Contents contents; ///< Empty unless the scene is composed.
    std::uint32_t nextModel = 1;
    Transforms transforms{{0, {Mat4(1)}}};
    std::vector<Group> groups;
    Vec3 origin{0};
    std::vector<Vec4f> sparePoints;
    FrameSource source;
};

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
        state.unsealed = model;
        state.groups[0].box = hullOf(model);
        state.place(state.transforms);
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
    if (state.isPlain || state.source.devicePoints) {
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
}

void RealtimeTessellator::setPoints(VkBuffer points, VkDeviceSize offset) {
    State& state = *state_;
    const std::uint64_t mostBytes = state.gpu.properties().limits.maxStorageBufferRange;
    if (!points || offset % sizeof(Vec4f) != 0 ||
        offset > mostBytes - state.source.scene.firstPoints.back() * sizeof(Vec4f))
        fail(ErrorKind::Input,
             "control points need a buffer, and an offset that is a multiple of 16 with which they "
             "end within {} MiB",
             mostBytes >> 20);
    if (!state.contents.empty())
        fail(ErrorKind::Input, "control points on the device need a single model, without faces");
    if (state.source.scene.isSealed) {
        const std::optional<Ratios> ratios = state.ratiosForDevice(state.unsealed);
        if (!ratios)
            fail(ErrorKind::Input, "control points on the device need SeamMode::Seal, and one "
                                   "(p,q) for the whole model, as setShape() gives");
        state.rebuild(state.unsealed, state.joins, ratios, state.origin);
    }
    if (std::exchange(state.groups[0].box, std::nullopt))
        state.place(state.transforms);
    state.source.devicePoints = points;
    state.source.devicePointOffset = offset;
}

void RealtimeTessellator::setInstances(std::span<const Mat4> transforms) {
    setInstancesOf(0, transforms);
}

void RealtimeTessellator::setInstancesOf(std::uint32_t model, std::span<const Mat4> transforms) {
    state_->checkModel(model);
    Transforms all = state_->transforms;
    all[model].assign(transforms.begin(), transforms.end());
    state_->place(std::move(all));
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

} // namespace pqtess
