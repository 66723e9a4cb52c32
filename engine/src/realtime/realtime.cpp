#include "plan/plan.hpp"
#include "realtime/frame.hpp"
#include "support/fail.hpp"
#include "topology/smooth/smoother.hpp"
#include "vulkan/loader.hpp"

namespace pqtess {
namespace {

static_assert(sizeof(gpu::Draw) == sizeof(VkDrawIndexedIndirectCommand));

/// A vertex, its share of the indices, its place among the repairs and its share of the jobs.
std::uint64_t bytesPerVertex(const RealtimeOptions& options) {
    return sizeof(Vertex) + gpu::indicesPerVertex * sizeof(std::uint32_t) + sizeof(gpu::Repair) +
           2 + (options.parameters ? sizeof(VertexParameters) : 0);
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

} // namespace

struct RealtimeTessellator::State {
    State(const VulkanDevice& device, const RealtimeOptions& chosen)
        : options(chosen),
          gpu(device.getInstanceProcAddr ? device.getInstanceProcAddr : systemLoader(),
              device.instance, device.physicalDevice, device.device),
          pipelines(gpu, device.pipelineCache), mostVertices(mostVerticesFor(gpu, options)) {
        for (std::uint32_t frame = 0; frame < options.framesInFlight; ++frame)
            frames.emplace_back(gpu, pipelines, mostVertices, options.parameters);
        for (const Shader shader : {Shader::Rate, Shader::Count, Shader::Budget, Shader::Emit})
            pipelines.get({shader});
        if (options.parameters)
            pipelines.get(parametersKernel);
    }

    /// The smoother is made when it is first needed, and then serves every q.
    Surface surfaceOf(const Model& model, const Topology& seams,
                      std::unique_ptr<Smoother>& kept) const {
        if (options.seams.mode != SeamMode::Smooth || !isShaped(model))
            return seal(model, seams, options.seams.mode);
        if (!kept || !kept->suits(model))
            kept = std::make_unique<Smoother>(model, options.seams.tolerance);
        return seal(kept->smooth(model), seams, SeamMode::Seal);
    }

    void take(const Model& model, const Topology& seams, const Vec3& at,
              std::unique_ptr<Smoother>& kept) {
        if (!model.faces.empty())
            fail(ErrorKind::Input,
                 "the real-time path takes patches and curves, but this model has {} trimmed "
                 "faces; mesh it with a Tessellator",
                 model.faces.size());
        Scene next = makeScene(surfaceOf(model, seams, kept), seams, at, gpu.isSoftware());
        if (next.leastVertices > mostVertices)
            fail(ErrorKind::Limit,
                 "the coarsest mesh of this model needs a budget of {} bytes, and there are {}",
                 next.leastVertices * bytesPerVertex(options),
                 mostVertices * bytesPerVertex(options));
        const gpu::FrameConstants work =
            layOutWork(next, mostVertices, gpu.properties().limits.maxStorageBufferRange);
        for (const Dispatch& dispatch : next.dispatches)
            onDevice([&] { pipelines.get(dispatch.kernel); });
        scene = std::move(next);
        constants = work;
        origin = at;
        ++version;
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

    Topology topology;
    std::unique_ptr<Smoother> smoother;
    Scene scene;
    gpu::FrameConstants constants{};
    Vec3 origin{0};
    std::uint64_t version = 0;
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
    Topology topology = findTopology(model, state_->options.seams.tolerance);
    std::unique_ptr<Smoother> smoother;
    state_->take(model, topology, originFor(model.bounds()), smoother);
    state_->smoother = std::move(smoother);
    state_->topology = std::move(topology);
}

void RealtimeTessellator::updateModel(const Model& model) {
    if (model.patches.size() != state_->topology.degenerate.size())
        fail(ErrorKind::Input,
             "the model has {} patches where the current one has {}; use setModel()",
             model.patches.size(), state_->topology.degenerate.size());
    state_->take(model, state_->topology, state_->origin, state_->smoother);
}

Vec3 RealtimeTessellator::origin() const {
    return state_->origin;
}

FrameBuffers RealtimeTessellator::record(VkCommandBuffer commands, std::uint32_t frame,
                                         const View& view) {
    FrameSlot& slot = state_->slot(frame);
    setView(state_->constants, view, state_->origin);
    const BorrowedCommands borrowed(state_->gpu, commands);
    return onDevice([&] {
        return slot.record(borrowed.get(), state_->scene, state_->version, state_->constants);
    });
}

FrameStatus RealtimeTessellator::status(std::uint32_t frame) const {
    return onDevice([&] { return state_->slot(frame).status(); });
}

} // namespace pqtess
