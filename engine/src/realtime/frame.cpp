#include "realtime/frame.hpp"

namespace pqtess {
namespace {

vk::DeviceSize tallyAt(const gpu::FrameConstants& constants) {
    return constants.tally * sizeof(gpu::Tally);
}

} // namespace

FrameSlot::FrameSlot(const Gpu& gpu, Pipelines& pipelines, std::uint32_t mostVertices,
                     bool parameters)
    : gpu_(&gpu), pipelines_(&pipelines), bindings_(pipelines.makeBindings()),
      parameterBindings_(pipelines.makeBindings()),
      vertices_(gpu, mostVertices * sizeof(Vertex), MemoryUse::Device,
                vk::BufferUsageFlagBits::eVertexBuffer),
      indices_(gpu, sizeof(std::uint32_t) * mostVertices * gpu::indicesPerVertex, MemoryUse::Device,
               vk::BufferUsageFlagBits::eIndexBuffer),
      status_(gpu, sizeof(gpu::Tally), MemoryUse::Readback) {
    if (parameters)
        parameters_ = Buffer(gpu, mostVertices * sizeof(VertexParameters), MemoryUse::Device,
                             vk::BufferUsageFlagBits::eVertexBuffer);
}

void FrameSlot::upload(const vk::raii::CommandBuffer& commands, const Scene& scene,
                       const gpu::FrameConstants& constants) {
    const auto bytes = std::as_bytes(std::span(scene.model));
    model_.reserve(*gpu_, bytes.size(), bytes.size(), MemoryUse::Upload);
    if (const vk::DeviceSize size = constants.endWord * sizeof(std::uint32_t);
        work_.size() < size) {
        work_ = {};
        work_ = Buffer(*gpu_, size, MemoryUse::Device);
    }
    bindings_.point({&model_.onDevice(), &vertices_, &indices_, &work_});
    if (parameters_.size() > 0)
        parameterBindings_.point({&model_.onDevice(), &vertices_, &parameters_, &work_});
    model_.onHost().write(bytes);
    model_.recordUpload(commands, bytes.size());
}

void FrameSlot::recordLayout(const vk::raii::CommandBuffer& commands,
                             gpu::FrameConstants constants) {
    const gpu::JobList everyItem = gpu::jobList(0, constants.items, 1);
    const auto start = [&](Shader shader) {
        recordBarrier(commands, transfers | kernels, kernels);
        pipelines_->bind(commands, Kernel{shader}, constants);
    };
    start(Shader::Rate);
    commands.dispatch(everyItem.groupsX, everyItem.groupsY, 1);
    for (constants.attempt = 0; constants.attempt < gpu::attempts; ++constants.attempt) {
        start(Shader::Count);
        commands.dispatchIndirect(work_.handle(),
                                  tallyAt(constants) + offsetof(gpu::Tally, recount));
        start(Shader::Budget);
        commands.dispatch(1, 1, 1);
    }
    start(Shader::Emit);
    commands.dispatch(everyItem.groupsX, everyItem.groupsY, 1);
    recordBarrier(commands, kernels, kernels);
}

void FrameSlot::recordParameters(const vk::raii::CommandBuffer& commands, const Scene& scene,
                                 gpu::Launch launch) {
    pipelines_->bind(commands, parameterBindings_);
    for (std::uint32_t list = gpu::firstGridList; list < scene.lists; ++list) {
        const Dispatch dispatch{parametersKernel, list, scene.lanes};
        recordBarrier(commands, kernels, kernels);
        pipelines_->recordMesh(commands, {&dispatch, 1}, launch, work_);
    }
}

FrameBuffers FrameSlot::record(const vk::raii::CommandBuffer& commands, const Scene& scene,
                               std::uint64_t version, gpu::FrameConstants constants) {
    if (version_ != version) {
        upload(commands, scene, constants);
        version_ = version;
    }
    // The lists, the tally and the seams' rates all start at zero.
    commands.fillBuffer(work_.handle(), 0, constants.placements * sizeof(gpu::Placement), 0);
    if (scene.items > 0) {
        const gpu::Launch launch{0, 1, 0, 0, 0};
        pipelines_->bind(commands, bindings_);
        recordLayout(commands, constants);
        pipelines_->recordMesh(commands, scene.dispatches, launch, work_);
        if (parameters_.size() > 0)
            recordParameters(commands, scene, launch);
    }
    recordBarrier(commands, transfers | kernels,
                  {vk::PipelineStageFlagBits::eAllCommands, vk::AccessFlagBits::eMemoryRead});
    commands.copyBuffer(work_.handle(), status_.handle(),
                        vk::BufferCopy{tallyAt(constants), 0, sizeof(gpu::Tally)});
    recordBarrier(commands, transfers, hostReads);
    return {vertices_.handle(),
            indices_.handle(),
            parameters_.handle(),
            work_.handle(),
            tallyAt(constants) + offsetof(gpu::Tally, triangleDraw),
            tallyAt(constants) + offsetof(gpu::Tally, lineDraw)};
}

FrameStatus FrameSlot::status() const {
    gpu::Tally tally{};
    if (version_ > 0)
        std::memcpy(&tally, status_.read(), sizeof(tally));
    return {tally.vertices, tally.triangles,  tally.lines,
            tally.visible,  tally.atMostRate, tally.visible > 0 ? tally.detail : 1};
}

} // namespace pqtess
