// The device can seal a model itself if all of it has one (p,q), and it does so just as the host
// does unless there are weights, or seams between different degrees. Any other model is sealed or
// smoothed here, and goes to the device as classical nets.

#include "geometry/checks.hpp"

#include "brep/joining.hpp"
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

void refuseFaces(const Model& model) {
    if (!model.faces.empty())
        fail(ErrorKind::Input,
             "the real-time path takes patches and curves, but this model has {} trimmed "
             "faces; mesh it with a Tessellator",
             model.faces.size());
}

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

    FrameLayout layoutFor(const Scene& scene, std::uint64_t instances) const {
        if (const std::uint64_t least = scene.leastVertices * instances; least > mostVertices)
            fail(ErrorKind::Limit,
                 "the coarsest mesh of this model needs a budget of {} bytes, and there are {}",
                 least * bytesPerVertex(options), mostVertices * bytesPerVertex(options));
        return layOutFrame(scene, instances, mostVertices,
                           gpu.properties().limits.maxStorageBufferRange, gpu.isSoftware());
    }

    static std::vector<gpu::Instance> instancesFor(std::span<const Mat4> all, const Vec3& origin) {
        std::vector<gpu::Instance> instances(all.size());
        for (size_t k = 0; k < all.size(); ++k)
            instances[k] = inItem("instance", k, [&] { return instanceFor(all[k], origin); });
        return instances;
    }

    /// The ratios, if the device would seal this model as the host does but for its nets.
    std::optional<Ratios> ratiosForDevice(const Model& model) const {
        return options.seams.mode == SeamMode::Seal ? commonRatios(model) : std::nullopt;
    }

    void setRatios(const Ratios& ratios) {
        source.matrices = matricesFor(source.scene, ratios);
        ++source.versions.matrices;
    }

    /// Makes the scene anew. The device seals it, at these ratios, if there are any. After an
    /// exception nothing has changed.
    void rebuild(const Model& model, Joins& with, const std::optional<Ratios>& ratios) {
        const Complex complex = with.sealedFor(model, options.seams);
        if (!with.stretches)
            with.stretches = findStretches(complex);
        const Model sealed = ratios ? Model() : sealedModel(complex, model);
        Scene scene = makeScene(ratios ? model : sealed, !ratios, complex, *with.stretches);
        const FrameLayout layout = layoutFor(scene, transforms.size());
        std::vector<gpu::Instance> instances = instancesFor(transforms, with.origin());
        for (const Kernel& kernel : frameKernels(scene, options.parameters))
            if (scene.items() > 0)
                onDevice([&] { pipelines.get(kernel); });
        packControlPoints(ratios ? model : sealed, scene, with.origin(), false, sparePoints);
        unsealed = ratios ? Model() : Model(model);

        source.scene = std::move(scene);
        source.layout = layout;
        source.instances = std::move(instances);
        ++source.versions.layout;
        ++source.versions.instances;
        takeSparePoints(ratios.value_or(Ratios{1, 1}));
    }

    void takeSparePoints(const Ratios& ratios) {
        std::swap(source.points, sparePoints);
        source.devicePoints = VK_NULL_HANDLE;
        ++source.versions.points;
        setRatios(ratios);
    }

    void take(const Model& model, Joins& with) {
        const bool plain =
            std::ranges::none_of(model.patches, &Patch::rational) && with.degreesAgree(model);
        rebuild(model, with, plain ? ratiosForDevice(model) : std::nullopt);
        isPlain = !source.scene.isSealed;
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
    Model unsealed; ///< Kept only while the host does the sealing.
    std::vector<Mat4> transforms{Mat4(1)};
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
    refuseFaces(model);
    Joins joins{join(model, state_->options.seams, model.bounds())};
    state_->take(model, joins);
    state_->joins = std::move(joins);
}

void RealtimeTessellator::updateModel(const Model& model) {
    State& state = *state_;
    refuseFaces(model);
    if (model.patches.size() != state.source.scene.patches)
        fail(ErrorKind::Input,
             "the model has {} patches where the current one has {}; use setModel()",
             model.patches.size(), state.source.scene.patches);
    const std::optional<Ratios> ratios = state.ratiosForDevice(model);
    if (ratios && state.isPlain &&
        packControlPoints(model, state.source.scene, state.joins.origin(), true, state.sparePoints))
        state.takeSparePoints(*ratios);
    else
        state.take(model, state.joins);
}

void RealtimeTessellator::setShape(Shape u, Shape v) {
    State& state = *state_;
    checkShape(u);
    checkShape(v);
    if (!state.source.scene.isSealed)
        return state.setRatios({u.ratio(), v.ratio()});
    Model model = state.unsealed;
    model.setShape(u, v);
    state.rebuild(model, state.joins, state.ratiosForDevice(model));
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
    if (state.source.scene.isSealed) {
        const std::optional<Ratios> ratios = state.ratiosForDevice(state.unsealed);
        if (!ratios)
            fail(ErrorKind::Input, "control points on the device need SeamMode::Seal, and one "
                                   "(p,q) for the whole model, as setShape() gives");
        state.rebuild(state.unsealed, state.joins, ratios);
    }
    state.source.devicePoints = points;
    state.source.devicePointOffset = offset;
}

void RealtimeTessellator::setInstances(std::span<const Mat4> transforms) {
    State& state = *state_;
    std::vector<gpu::Instance> instances = state.instancesFor(transforms, state.joins.origin());
    if (transforms.size() != state.transforms.size()) {
        state.source.layout = state.layoutFor(state.source.scene, transforms.size());
        ++state.source.versions.layout;
    }
    state.transforms.assign(transforms.begin(), transforms.end());
    state.source.instances = std::move(instances);
    ++state.source.versions.instances;
}

Vec3 RealtimeTessellator::origin() const {
    return state_->joins.origin();
}

FrameBuffers RealtimeTessellator::record(VkCommandBuffer commands, std::uint32_t frame,
                                         const View& view) {
    FrameSlot& slot = state_->slot(frame);
    setView(state_->source.layout.constants, view, origin());
    const BorrowedCommands borrowed(state_->gpu, commands);
    return onDevice([&] { return slot.record(borrowed.get(), state_->source); });
}

FrameStatus RealtimeTessellator::status(std::uint32_t frame) const {
    return onDevice([&] { return state_->slot(frame).status(); });
}

} // namespace pqtess
