#include "realtime/frame.hpp"

namespace pqtess {
namespace {

const Kernel cullClusters{Shader::Cull, {1, 0}}, cullAndWeigh{Shader::Cull, {0, 0}},
    cullAndClaim{Shader::Cull, {0, 1}};
const Kernel rateRoots{Shader::Divide, {0, 0, 1}}, layOutFirst{Shader::Layout, {0}},
    layOutAgain{Shader::Layout, {1}};

Kernel divideKernel(bool bicubic, const RealtimeOptions& options) {
    return {Shader::Divide, {bicubic, options.parameters && options.exactParameters, 0}};
}

Kernel fillKernel(std::uint32_t list, std::uint32_t parameters) {
    return list == gpu::standInJobs
               ? Kernel{Shader::StandIns, {0, parameters}}
               : Kernel{Shader::Fill, {list != gpu::generalJobs, parameters, list}};
}

/// The four follow each other.
constexpr vk::DeviceSize firstDraw = offsetof(gpu::Tally, triangleDraw),
                         drawBytes = sizeof(gpu::Draw);
static_assert(drawBytes == sizeof(VkDrawIndexedIndirectCommand));

} // namespace

std::vector<Kernel> frameKernels(const RealtimeOptions& options, bool general) {
    std::vector<Kernel> all{
        cullClusters,    cullAndClaim,    cullAndWeigh, {Shader::Admit},
        {Shader::Weigh}, {Shader::Claim}, rateRoots,    divideKernel(true, options),
        layOutFirst,     layOutAgain};
    for (std::uint32_t parameters = 0; parameters <= (options.parameters ? 1 : 0); ++parameters)
        for (std::uint32_t list = 0; list <= gpu::standInJobs; ++list)
            if (list != gpu::generalJobs || general)
                all.push_back(fillKernel(list, parameters));
    if (general)
        all.push_back(divideKernel(false, options));
    return all;
}

Frame::Frame(const Gpu& gpu, Pipelines& pipelines, std::uint32_t mostVertices,
             const RealtimeOptions& options)
    : gpu_(&gpu), options_(options), recorder_(gpu, pipelines, options.profile),
      draws_(gpu, 4 * drawBytes, MemoryUse::Device),
      status_(gpu, sizeof(gpu::Tally), MemoryUse::Readback) {
    const auto forEachVertex = [&](std::uint64_t bytes, vk::BufferUsageFlags usage) {
        return Buffer(gpu, bytes * mostVertices, MemoryUse::Device,
                      vk::BufferUsageFlags(options.usage) | usage);
    };
    vertices_ = forEachVertex(sizeof(Vertex), vk::BufferUsageFlagBits::eVertexBuffer);
    indices_ = forEachVertex(gpu::indicesPerVertex * sizeof(std::uint32_t),
                             vk::BufferUsageFlagBits::eIndexBuffer);
    if (options.parameters)
        parameters_ =
            forEachVertex(sizeof(VertexParameters), vk::BufferUsageFlagBits::eVertexBuffer);
}

void Frame::recordMesh(const FrameLayout& layout, gpu::FrameConstants constants,
                       const SharedBuffer& work) {
    const auto run = [&](const Kernel& kernel, vk::DeviceSize counters, std::uint32_t which = 0) {
        recorder_.runIndirect(kernel, constants, *work, counters + which * sizeof(gpu::Counter));
    };
    recorder_.bind(vertices_.whole(), indices_.whole(), recorder_.use(work));
    const Kernel& cull = constants.mayNotFit != 0 ? cullAndWeigh : cullAndClaim;
    if (constants.listsClusters != 0) {
        recorder_.run(cullClusters, constants, constants.clusters);
        run(cull, offsetof(gpu::Tally, nearView));
    } else {
        recorder_.run(cull, constants, constants.clusters * gpu::groupSize);
    }
    if (constants.mayNotFit != 0) {
        recorder_.run({Shader::Admit}, constants, 1);
        for (size_t byte = 0; byte < sizeof(gpu::Tally::firstRefused); ++byte) {
            run({Shader::Weigh}, offsetof(gpu::Tally, weighing));
            recorder_.run({Shader::Admit}, constants, 1);
        }
        run({Shader::Claim}, offsetof(gpu::Tally, shown));
    }
    run(rateRoots, offsetof(gpu::Tally, nodes));
    while (constants.level++ < gpu::levels && constants.segments == 0)
        for (const bool bicubic : {true, false})
            if (bicubic || layout.hasGeneral)
                run(divideKernel(bicubic, options_), offsetof(gpu::Tally, nodes), constants.level);
    run(layOutFirst, offsetof(gpu::Tally, layouts), 0);
    run(layOutAgain, offsetof(gpu::Tally, layouts), 1);
    for (std::uint32_t parameters = 0; parameters <= (options_.parameters ? 1 : 0); ++parameters) {
        if (parameters != 0)
            recorder_.bind(parameters_.whole(), indices_.whole(), work->whole());
        for (std::uint32_t list = 0; list <= gpu::standInJobs; ++list)
            if (std::array{true, true, layout.hasGeneral, layout.hasStandIns}[list])
                run(fillKernel(list, parameters), offsetof(gpu::Tally, fills), list);
    }
}

FrameBuffers Frame::record(const vk::raii::CommandBuffer& commands, Scene& scene,
                           std::span<const View> views, SharedBuffer& work) {
    const gpu::Tally tally = tallyFor(views, scene.origin());
    const FrameLayout& layout = scene.record(commands, recorder_);
    if (!work || work->size() < layout.workBytes) {
        work.reset();
        work = std::make_shared<Buffer>(*gpu_, layout.workBytes + layout.workBytes / 16,
                                        MemoryUse::Device);
    }
    recorder_.use(work);
    commands.updateBuffer<gpu::Tally>(work->handle(), 0, tally);
    gpu::FrameConstants constants = layout.constants;
    constants.views = countOf(views);
    constants.segments = static_cast<std::uint32_t>(views[0].segments);
    if (constants.clusters > 0)
        recordMesh(layout, constants, work);
    recorder_.profiler().finish(commands);

    recordBarrier(commands, transfers | kernels, transfers);
    commands.copyBuffer(work->handle(), draws_.handle(),
                        vk::BufferCopy{firstDraw, 0, draws_.size()});
    commands.copyBuffer(work->handle(), status_.handle(), vk::BufferCopy{.size = sizeof(tally)});
    // For the program's reads, and for the next frame's writes to what all frames share.
    recordBarrier(commands, transfers | kernels,
                  hostReads |
                      Access{vk::PipelineStageFlagBits::eAllCommands,
                             vk::AccessFlagBits::eMemoryRead | vk::AccessFlagBits::eMemoryWrite});
    hasBeenRecorded_ = true;
    return {vertices_.handle(), indices_.handle(), parameters_.handle(), draws_.handle(), 0,
            3 * drawBytes,      drawBytes,         2 * drawBytes};
}

FrameStatus Frame::status() const {
    if (!hasBeenRecorded_)
        return {};
    gpu::Tally tally{};
    std::memcpy(&tally, status_.read(), sizeof(tally));
    // A rate goes with the root of the tolerance.
    const double detail = std::min(static_cast<double>(tally.detail) / gpu::fullDetail,
                                   std::exp2(-0.5 * tally.doublings));
    return {tally.vertices,
            tally.triangleDraw.indexCount / 3,
            tally.lineDraw.indexCount / 2,
            tally.visible,
            tally.limited,
            detail,
            tally.dropped,
            tally.clearDraw.indexCount / 3};
}

} // namespace pqtess
