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

void Slot::load(Batch& batch, Wanted wanted, Destination destination) {
    std::swap(batch_, batch);
    const Chunk& chunk = batch_.chunk;
    const size_t modelBytes = std::span(batch_.model).size_bytes();
    model_.reserve(gpu_, modelBytes, modelBytes, MemoryUse::Upload);
    work_.reserve(gpu_, batch_.workBytes, std::span(batch_.work).size_bytes(), MemoryUse::Upload);
    vertices_.prepare(gpu_, chunk.firstVertex, wanted.vertices ? chunk.vertices : 0,
                      destination.vertices);
    triangles_.prepare(gpu_, chunk.firstTriangle, wanted.triangles ? chunk.triangles : 0,
                       destination.triangles);
    batch_.launch.firstVertex = vertices_.firstBound();
    batch_.launch.firstTriangle = triangles_.firstBound();
    bindings_.pointAt({model_.onDevice().whole(), vertices_.binding(), triangles_.binding(),
                       work_.onDevice().whole()});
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
    if (steps.readback != nullptr) {
        steps.readback->vertices_.recordReadback(commands_);
        steps.readback->triangles_.recordReadback(commands_);
    }
    if (steps.compute)
        recordKernels(steps.storeOnly);
    recordBarrier(commands_, transfers | kernels, hostReads);
    commands_.end();
}

void Slot::recordKernels(bool storeOnly) {
    std::vector<Dispatch> dispatches;
    for (const Dispatch& dispatch : batch_.dispatches) {
        if (!storeOnly)
            dispatches.push_back(dispatch);
        else if (isGrid(dispatch.kernel.shader))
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
    vertices_.free();
    triangles_.free();
}

void Slot::handOver(const ChunkHandler& onChunk) const {
    onChunk(batch_.chunk, vertices_.read<Vertex>(), triangles_.read<Triangle>());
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
