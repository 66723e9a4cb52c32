#include "backends/vulkan/slot.hpp"

namespace pqtess {

Slot::Slot(const Gpu& gpu, Pipelines& pipelines)
    : gpu_(gpu), pipelines_(pipelines), queue_(gpu.device().getQueue(gpu.family(), 0)),
      pool_(gpu.device().createCommandPool({.queueFamilyIndex = gpu.family()})),
      commands_(std::move(gpu.device().allocateCommandBuffers(
          {.commandPool = *pool_, .commandBufferCount = 1})[0])),
      fence_(gpu.device().createFence({})), bindings_(pipelines.makeBindings()) {
    if (gpu.properties().limits.timestampComputeAndGraphics)
        timestamps_ =
            gpu.device().createQueryPool({.queryType = vk::QueryType::eTimestamp, .queryCount = 2});
}

void Slot::load(const Chunk& chunk, Wanted wanted, Batch batch) {
    chunk_ = chunk;
    batch_ = std::move(batch);
    vertexCount_ = wanted.vertices ? chunk.vertices : 0;
    triangleCount_ = wanted.triangles ? chunk.triangles : 0;
    const size_t modelBytes = std::span(batch_.model).size_bytes();
    model_.reserve(gpu_, modelBytes, modelBytes, MemoryUse::Upload);
    work_.reserve(gpu_, batch_.workBytes, std::span(batch_.work).size_bytes(), MemoryUse::Upload);
    vertices_.reserve(gpu_, vertexCount_ * sizeof(Vertex), vertexCount_ * sizeof(Vertex),
                      MemoryUse::Readback);
    triangles_.reserve(gpu_, triangleCount_ * sizeof(Triangle), triangleCount_ * sizeof(Triangle),
                       MemoryUse::Readback);
    bindings_.point(
        {&model_.onDevice(), &vertices_.onDevice(), &triangles_.onDevice(), &work_.onDevice()});
    rewrite();
}

void Slot::rewrite() const {
    model_.onHost().write(std::as_bytes(std::span(batch_.model)));
    work_.onHost().write(std::as_bytes(std::span(batch_.work)));
}

void Slot::record(Steps steps) {
    pool_.reset();
    commands_.begin({});
    recordBarrier(commands_, transfers | kernels, transfers | kernels);
    if (steps.upload) {
        model_.recordUpload(commands_, std::span(batch_.model).size_bytes());
        work_.recordUpload(commands_, std::span(batch_.work).size_bytes());
    } else if (steps.compute) {
        // A repeated run starts with no repairs, as the uploaded list did.
        commands_.updateBuffer<std::uint32_t>(work_.onDevice().handle(), 0,
                                              {sizeof(gpu::JobList) / 4, batch_.work.data()});
    }
    recordBarrier(commands_, transfers, kernels);
    if (steps.compute)
        recordKernels(steps.storeOnly);
    if (steps.readback) {
        recordBarrier(commands_, kernels, transfers);
        vertices_.recordReadback(commands_, vertexCount_ * sizeof(Vertex));
        triangles_.recordReadback(commands_, triangleCount_ * sizeof(Triangle));
        recordBarrier(commands_, transfers | kernels, hostReads);
    }
    commands_.end();
}

void Slot::recordKernels(bool storeOnly) {
    std::vector<Dispatch> dispatches;
    for (const Dispatch& dispatch : batch_.dispatches) {
        if (!storeOnly)
            dispatches.push_back(dispatch);
        else if (dispatch.kernel.shader == Shader::Grid ||
                 dispatch.kernel.shader == Shader::PaperGrid)
            dispatches.push_back({{Shader::StoreOnly}, dispatch.list, dispatch.lanes});
    }
    if (*timestamps_) {
        commands_.resetQueryPool(*timestamps_, 0, 2);
        commands_.writeTimestamp(vk::PipelineStageFlagBits::eTopOfPipe, *timestamps_, 0);
    }
    pipelines_.bind(commands_, bindings_);
    pipelines_.recordMesh(commands_, dispatches, batch_.launch, work_.onDevice());
    if (*timestamps_)
        commands_.writeTimestamp(vk::PipelineStageFlagBits::eBottomOfPipe, *timestamps_, 1);
}

void Slot::submit() {
    gpu_.device().resetFences(*fence_);
    queue_.submit(vk::SubmitInfo{.commandBufferCount = 1, .pCommandBuffers = &*commands_}, *fence_);
    pending_ = true;
}

void Slot::wait() {
    // Without a timeout the only other results are errors, and those throw.
    if (std::exchange(pending_, false))
        static_cast<void>(gpu_.device().waitForFences(*fence_, VK_TRUE, UINT64_MAX));
}

void Slot::abandon() noexcept {
    try {
        wait();
    } catch (const std::exception&) {
        return; // A lost device has finished too.
    }
}

void Slot::freeBuffers() {
    model_ = {};
    work_ = {};
    vertices_ = {};
    triangles_ = {};
}

void Slot::handOver(const ChunkHandler& onChunk) const {
    onChunk(chunk_, {reinterpret_cast<const Vertex*>(vertices_.onHost().read()), vertexCount_},
            {reinterpret_cast<const Triangle*>(triangles_.onHost().read()), triangleCount_});
}

double Slot::kernelSeconds() const {
    if (!*timestamps_)
        return 0;
    const auto [result, ticks] = timestamps_.getResult<std::array<std::uint64_t, 2>>(
        0, 2, sizeof(std::uint64_t), vk::QueryResultFlagBits::e64 | vk::QueryResultFlagBits::eWait);
    return ticks[1] > ticks[0] ? static_cast<double>(ticks[1] - ticks[0]) *
                                     gpu_.properties().limits.timestampPeriod * 1e-9
                               : 0;
}

} // namespace pqtess
