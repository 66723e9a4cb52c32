#include "geometry/checks.hpp"
#include "realtime/frame.hpp"
#include "support/fail.hpp"
#include "vulkan/loader.hpp"

#include <pqtess/cage.hpp>

namespace pqtess {
namespace {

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

} // namespace

struct RealtimeTessellator::State {
    State(const VulkanDevice& device, const RealtimeOptions& chosen)
        : options(chosen),
          gpu(device.getInstanceProcAddr ? device.getInstanceProcAddr : systemLoader(),
              device.instance, device.physicalDevice, device.device),
          pipelines(gpu, device.pipelineCache, gpu.windows()), scene(gpu, options) {
        for (std::uint32_t frame = 0; frame < options.framesInFlight; ++frame)
            frames.emplace_back(gpu, pipelines, scene.mostVertices(), options);
    }

    /// Makes a change, and compiles what the scene then needs, so that record() never has to.
    template <class Change>
    void change(const Change& apply) {
        try {
            apply();
        } catch (const Error&) {
            compile(); // A deformer may have been made all the same.
            throw;
        }
        compile();
    }

    void compile() {
        const std::tuple needs(scene.hasHadGeneral(), scene.hasHadDeformer(), scene.windows());
        const auto [general, deforming, windows] = needs;
        if (std::exchange(compiledFor, needs) == needs)
            return;
        for (const auto& kernels :
             {sceneKernels(options, general, deforming), frameKernels(options, general)})
            for (const Kernel& kernel : kernels)
                onDevice([&] { pipelines.get(inWindows(kernel, scene.windows())); });
    }

    /// Throws unless the device can read them. `what` names them in the plural.
    ForeignVectors foreign(VkBuffer buffer, VkDeviceSize offset, std::uint64_t count,
                           const char* what) const {
        const std::uint64_t mostBytes = gpu.properties().limits.maxStorageBufferRange;
        if (!buffer || offset % sizeof(Words) != 0 || offset > mostBytes ||
            count * sizeof(Words) > mostBytes - offset)
            fail(ErrorKind::Input,
                 "{} need a buffer, and an offset that is a multiple of 16 with which they end "
                 "within {} MiB",
                 what, mostBytes >> 20);
        return {buffer, static_cast<std::uint32_t>(offset / sizeof(Words)),
                static_cast<std::uint32_t>(count)};
    }

    void deform(std::uint32_t model, const std::function<void(Deformer&, const Model&)>& apply) {
        change([&] { scene.deform(model, apply); });
    }

    Frame& frameAt(std::uint32_t frame) {
        if (frame >= frames.size())
            fail(ErrorKind::Input, "frame {} is not below the {} in flight", frame, frames.size());
        return frames[frame];
    }

    RealtimeOptions options;
    Gpu gpu;
    Pipelines pipelines;
    Scene scene;
    std::vector<Frame> frames;
    SharedBuffer work;
    std::uint32_t nextModel = 1;
    std::tuple<bool, bool, std::uint32_t> compiledFor;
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
}

RealtimeTessellator::RealtimeTessellator(RealtimeTessellator&&) noexcept = default;
RealtimeTessellator& RealtimeTessellator::operator=(RealtimeTessellator&&) noexcept = default;
RealtimeTessellator::~RealtimeTessellator() = default;

void RealtimeTessellator::setModel(const Model& model) {
    state_->change([&] { state_->scene.setModel(0, model); });
}

std::uint32_t RealtimeTessellator::addModel(const Model& model) {
    state_->change([&] { state_->scene.setModel(state_->nextModel, model); });
    return state_->nextModel++;
}

void RealtimeTessellator::removeModel(std::uint32_t model) {
    return model == 0 ? setModel({}) : state_->scene.removeModel(model);
}

void RealtimeTessellator::updateModelOf(std::uint32_t model, const Model& changed) {
    state_->change([&] { state_->scene.updateModel(model, changed); });
}

void RealtimeTessellator::setShapeOf(std::uint32_t model, Shape u, Shape v) {
    checkShape(u);
    checkShape(v);
    state_->change([&] { state_->scene.setShape(model, u, v); });
}

void RealtimeTessellator::setPointsOf(std::uint32_t model, VkBuffer points, VkDeviceSize offset) {
    state_->deform(model, [&](Deformer& deformer, const Model&) {
        deformer.takePoints(state_->foreign(points, offset, deformer.points(), "control points"),
                            false);
    });
}

void RealtimeTessellator::setCageVerticesOf(std::uint32_t model, std::span<const Vec3> vertices) {
    state_->deform(model, [&](Deformer& deformer, const Model& own) {
        deformer.prepareCage(own);
        if (const size_t count = own.subdivision->cage.vertices.size(); vertices.size() != count)
            fail(ErrorKind::Input, "{} vertices were given for a cage of {}", vertices.size(),
                 count);
        deformer.takeCage(vertices);
    });
}

void RealtimeTessellator::setCageVerticesOf(std::uint32_t model, VkBuffer vertices,
                                            VkDeviceSize offset) {
    state_->deform(model, [&](Deformer& deformer, const Model& own) {
        deformer.prepareCage(own);
        deformer.takePoints(state_->foreign(vertices, offset, own.subdivision->cage.vertices.size(),
                                            "the vertices of a cage"),
                            true);
    });
}

void RealtimeTessellator::setInstancesOf(std::uint32_t model, std::span<const Mat4> transforms) {
    checkMatrices(transforms, "instance", false);
    state_->change([&] { state_->scene.setInstances(model, transforms, std::nullopt); });
}

void RealtimeTessellator::setInstancesOf(std::uint32_t model, VkBuffer transforms,
                                         std::uint32_t count, VkDeviceSize offset) {
    const ForeignVectors vectors =
        state_->foreign(transforms, offset, std::uint64_t{4} * count, "transforms");
    state_->change([&] { state_->scene.setInstances(model, {}, vectors); });
}

void RealtimeTessellator::moveNodes(std::uint32_t model, std::span<const Mat4> moves) {
    if (const size_t nodes = state_->scene.nodesOf(model); !moves.empty() && moves.size() != nodes)
        fail(ErrorKind::Input, "{} moves were given for {} nodes", moves.size(), nodes);
    checkMatrices(moves, "node", true);
    state_->change([&] { state_->scene.setMoves(model, moves, std::nullopt); });
}

void RealtimeTessellator::moveNodes(std::uint32_t model, VkBuffer moves, VkDeviceSize offset) {
    state_->scene.setMoves(
        model, {},
        state_->foreign(moves, offset, 4 * state_->scene.nodesOf(model), "the moves of nodes"));
}

std::vector<Diagnostic> RealtimeTessellator::diagnostics(std::uint32_t model) const {
    return state_->scene.diagnosticsOf(model);
}

std::uint32_t RealtimeTessellator::sources() const {
    return state_->scene.sources();
}

VertexSource RealtimeTessellator::sourceOf(std::uint32_t patch) const {
    return state_->scene.sourceOf(patch);
}

Vec3 RealtimeTessellator::origin() const {
    return state_->scene.origin();
}

FrameBuffers RealtimeTessellator::recordViews(VkCommandBuffer commands, std::uint32_t frame,
                                              std::span<const View> views) {
    Frame& own = state_->frameAt(frame);
    const BorrowedCommands borrowed(state_->gpu, commands);
    return onDevice([&] { return own.record(borrowed.get(), state_->scene, views, state_->work); });
}

FrameStatus RealtimeTessellator::status(std::uint32_t frame) const {
    return onDevice([&] { return state_->frameAt(frame).status(); });
}

std::vector<PassProfile> RealtimeTessellator::passes(std::uint32_t frame) const {
    return onDevice([&] { return state_->frameAt(frame).passes(); });
}

} // namespace pqtess
