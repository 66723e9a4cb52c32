#include "realtime/frame.hpp"

#include <cstring>

namespace pqtess {
namespace {

/// The invocations that share a net, where a span has more than one. It keeps a net of degree 31
/// within lavapipe's loops.
constexpr std::uint32_t netLanes = 32;

const Kernel cullClusters{Shader::Cull, {0}}, cullMembers{Shader::Cull, {1}};
const Kernel weighFirst{Shader::Weigh, {1}}, weighAgain{Shader::Weigh, {0}};

Kernel divideKernel(const Scene& scene) {
    const bool glances = scene.isBicubic() && !scene.hasCells;
    return {Shader::Divide,
            {scene.isBicubic() ? 1U : 0U, scene.countsSliding ? 1U : 0U, glances ? 1U : 0U}};
}

Kernel verticesKernel(const Scene& scene, bool parameters) {
    return {Shader::Vertices, {scene.isBicubic() ? 1U : 0U, parameters ? 1U : 0U}};
}

Kernel coarseVerticesKernel(bool parameters) {
    return {Shader::Coarse, {1, parameters ? 1U : 0U}};
}

/// From the buffer's start, since an offset would have to suit the device's alignment.
vk::DescriptorBufferInfo rangeOf(const ForeignVectors& vectors) {
    return {vectors.buffer, 0, (vk::DeviceSize{vectors.first} + vectors.count) * sizeof(Vec4f)};
}

/// Returns the workgroups.
std::uint32_t dispatchFor(const vk::raii::CommandBuffer& commands, std::uint32_t invocations) {
    const gpu::JobList list = gpu::jobList(0, invocations, 1);
    commands.dispatch(list.groupsX, list.groupsY, 1);
    return list.groupsX * list.groupsY;
}

} // namespace

std::vector<Kernel> frameKernels(const Scene& scene, bool parameters) {
    std::vector<Kernel> all{weighFirst,
                            weighAgain,
                            {Shader::Admit},
                            {Shader::Rims},
                            {Shader::Nets},
                            cullClusters,
                            cullMembers,
                            {Shader::Claim},
                            divideKernel(scene),
                            {Shader::Count},
                            {Shader::Emit},
                            {Shader::Interior},
                            verticesKernel(scene, parameters)};
    if (scene.hasCoarseMeshes)
        all.insert(all.end(), {Kernel{Shader::Coarse, {0, 0}}, coarseVerticesKernel(parameters)});
    return all;
}

FrameSlot::FrameSlot(const Gpu& gpu, Pipelines& pipelines, std::uint32_t mostVertices,
                     const RealtimeOptions& options)
    : gpu_(&gpu), pipelines_(&pipelines), sealBindings_(pipelines.makeBindings()),
      meshBindings_(pipelines.makeBindings()), vertexBindings_(pipelines.makeBindings()),
      vertices_(gpu, mostVertices * sizeof(Vertex), MemoryUse::Device,
                vk::BufferUsageFlags(options.usage) | vk::BufferUsageFlagBits::eVertexBuffer),
      indices_(gpu, sizeof(std::uint32_t) * mostVertices * gpu::indicesPerVertex, MemoryUse::Device,
               vk::BufferUsageFlags(options.usage) | vk::BufferUsageFlagBits::eIndexBuffer),
      status_(gpu, sizeof(gpu::Tally), MemoryUse::Readback), profiler_(gpu, options.profile) {
    inputBindings_.push_back(pipelines.makeBindings());
    if (options.parameters)
        parameters_ =
            Buffer(gpu, mostVertices * sizeof(VertexParameters), MemoryUse::Device,
                   vk::BufferUsageFlags(options.usage) | vk::BufferUsageFlagBits::eVertexBuffer);
}

void FrameSlot::uploadScene(const vk::raii::CommandBuffer& commands, const FrameSource& source) {
    const FrameLayout& layout = source.layout;
    scene_.reserve(*gpu_, layout.sceneBytes, layout.sceneBytes, MemoryUse::Upload);
    if (work_.size() < layout.workBytes) {
        work_ = {};
        work_ = Buffer(*gpu_, layout.workBytes, MemoryUse::Device);
    }
    meshBindings_.point({&scene_.onDevice(), &vertices_, &indices_, &work_});
    vertexBindings_.point({&scene_.onDevice(), &vertices_,
                           parameters_.size() > 0 ? &parameters_ : &indices_, &work_});
    scene_.upload(commands, std::as_bytes(std::span(source.scene.words)));
}

void FrameSlot::upload(const vk::raii::CommandBuffer& commands, MirroredBuffer& buffer,
                       std::span<const std::byte> bytes) {
    buffer.reserve(*gpu_, bytes.size(), bytes.size(), MemoryUse::Upload);
    buffer.upload(commands, bytes);
}

/// Returns the control points.
vk::DescriptorBufferInfo FrameSlot::recordStencils(const vk::raii::CommandBuffer& commands,
                                                   const FrameSource& source,
                                                   const vk::DescriptorBufferInfo& cage,
                                                   std::uint32_t offset) {
    const std::uint32_t count = source.scene.firstPoints.back();
    if (std::exchange(stencilsSeen_, source.versions.stencils) != source.versions.stencils) {
        upload(commands, stencils_, std::as_bytes(std::span(source.stencils)));
        cagePoints_ = Buffer(*gpu_, count * sizeof(Vec4f), MemoryUse::Device);
    }
    inputBindings_[0].pointAt({stencils_.onDevice().whole(), cage, cage, cagePoints_.whole()});
    pipelines_->bind(commands, inputBindings_[0]);
    recordBarrier(commands, transfers | kernels, kernels);
    pipelines_->bind(commands, Kernel{Shader::Stencils},
                     gpu::InputConstants{firstTermAfter(count), count, offset, 0, 0});
    profiler_.endPass(commands, nameOf(Shader::Stencils), dispatchFor(commands, count));
    return cagePoints_.whole();
}

void FrameSlot::recordPlacing(const vk::raii::CommandBuffer& commands, const FrameSource& source) {
    const DevicePlacement& placement = source.placement;
    const std::span<const std::byte> placings = std::as_bytes(std::span(placement.placings)),
                                     parents = std::as_bytes(std::span(placement.parents));
    if (seen_.instances != source.versions.instances) {
        const size_t bytes = placings.size() + parents.size();
        placings_.reserve(*gpu_, bytes, bytes, MemoryUse::Upload);
        placings_.upload(commands, placings);
        if (!parents.empty())
            placings_.upload(commands, parents, placings.size());
    }
    if (seen_.motions != source.versions.motions && !placement.matrices.empty())
        upload(commands, motions_, std::as_bytes(std::span(placement.matrices)));
    const auto matricesAt = [&](const ForeignVectors& vectors) {
        return vectors.buffer ? rangeOf(vectors) : motions_.onDevice().whole();
    };
    std::uint64_t workgroups = 0;
    for (size_t k = 0; k < placement.runs.size(); ++k) {
        if (inputBindings_.size() == k + 1)
            inputBindings_.push_back(pipelines_->makeBindings());
        const auto& [model, instances, nodes, first, count, firstParent] = placement.runs[k];
        inputBindings_[k + 1].pointAt({scene_.onDevice().whole(), matricesAt(instances),
                                       placings_.onDevice().whole(),
                                       matricesAt(nodes.count > 0 ? nodes : instances)});
        pipelines_->bind(commands, inputBindings_[k + 1]);
        recordBarrier(commands, transfers | kernels, kernels);
        pipelines_->bind(
            commands, Kernel{Shader::Place},
            gpu::InputConstants{
                first, count, instances.first, nodes.first,
                static_cast<std::uint32_t>(placings.size() / sizeof(std::uint32_t)) + firstParent});
        workgroups += dispatchFor(commands, count);
    }
    profiler_.endPass(commands, nameOf(Shader::Place), workgroups);
}

void FrameSlot::recordSealing(const vk::raii::CommandBuffer& commands, const FrameSource& source) {
    if (seen_.points != source.versions.points && !source.devicePoints)
        upload(commands, points_, std::as_bytes(std::span(source.points)));
    if (seen_.matrices != source.versions.matrices)
        upload(commands, matrices_, std::as_bytes(std::span(source.matrices)));
    const Scene& scene = source.scene;
    std::uint32_t offset = source.devicePoints ? source.devicePoints->first : 0;
    vk::DescriptorBufferInfo points =
        source.devicePoints ? rangeOf(*source.devicePoints) : points_.onDevice().whole();
    if (source.followsCage)
        points = recordStencils(commands, source, points, std::exchange(offset, 0));
    sealBindings_.pointAt(
        {scene_.onDevice().whole(), points, matrices_.onDevice().whole(), work_.whole()});
    pipelines_->bind(commands, sealBindings_);

    const auto run = [&](Shader shader, std::uint32_t first, std::uint32_t count,
                         std::uint32_t lanes) {
        recordBarrier(commands, transfers | kernels, kernels);
        pipelines_->bind(commands, Kernel{shader},
                         gpu::SealConstants{first, count, lanes, offset, scene.isSealed ? 0U : 1U});
        profiler_.endPass(commands, nameOf(shader), dispatchFor(commands, count * lanes));
    };
    run(Shader::Rims, scene.firstRim, scene.rims, 1);
    run(Shader::Nets, 0, scene.items(), source.layout.constants.lanes > 1 ? netLanes : 1);
}

void FrameSlot::recordMesh(const vk::raii::CommandBuffer& commands, const FrameSource& source) {
    const gpu::FrameConstants& constants = source.layout.constants;
    const auto start = [&](const Kernel& kernel) {
        recordBarrier(commands, transfers | kernels, kernels);
        pipelines_->bind(commands, kernel, constants);
    };
    const auto run = [&](const Kernel& kernel, vk::DeviceSize list) {
        start(kernel);
        commands.dispatchIndirect(work_.handle(), list);
        profiler_.endIndirectPass(commands, nameOf(kernel.shader), list);
    };
    pipelines_->bind(commands, meshBindings_);
    start(cullClusters);
    profiler_.endPass(commands, nameOf(Shader::Cull), dispatchFor(commands, constants.clusters));
    run(cullMembers, offsetof(gpu::Tally, nearView));
    run(weighFirst, offsetof(gpu::Tally, shown));
    for (size_t round = 0; round <= sizeof(gpu::Demand::rank) && constants.mayNotFit != 0;
         ++round) {
        if (round > 0)
            run(weighAgain, offsetof(gpu::Tally, weighing));
        start({Shader::Admit});
        profiler_.endPass(commands, nameOf(Shader::Admit), dispatchFor(commands, 1));
    }
    run({Shader::Claim}, offsetof(gpu::Tally, shown));
    run(divideKernel(source.scene), offsetof(gpu::Tally, divisions));
    run({Shader::Count}, offsetof(gpu::Tally, leaves));
    run({Shader::Emit}, offsetof(gpu::Tally, leaves));
    run({Shader::Interior}, offsetof(gpu::Tally, spans));
    if (source.scene.hasCoarseMeshes)
        run({Shader::Coarse, {0, 0}}, offsetof(gpu::Tally, copies));
    pipelines_->bind(commands, vertexBindings_);
    if (source.scene.hasCoarseMeshes)
        run(coarseVerticesKernel(parameters_.size() > 0), offsetof(gpu::Tally, copies));
    run(verticesKernel(source.scene, parameters_.size() > 0), offsetof(gpu::Tally, spans));
}

FrameBuffers FrameSlot::record(const vk::raii::CommandBuffer& commands, const FrameSource& source) {
    const FrameSource::Versions& versions = source.versions;
    profiler_.start(commands);
    if (seen_.layout != versions.layout) {
        seen_ = {};
        uploadScene(commands, source);
    }
    if (seen_.instances != versions.instances) {
        scene_.upload(commands, std::as_bytes(std::span(source.instances)),
                      source.layout.constants.firstInstance * sizeof(gpu::Instance));
        scene_.upload(commands, std::as_bytes(std::span(source.clusters)),
                      source.layout.constants.firstCluster * sizeof(gpu::Cluster));
    }
    commands.updateBuffer<gpu::Tally>(work_.handle(), 0, source.layout.tally);
    profiler_.endPass(commands, "upload", 0);
    if (!source.instances.empty()) {
        if (source.devicePoints || seen_.points != versions.points ||
            seen_.matrices != versions.matrices)
            recordSealing(commands, source);
        if (!source.placement.runs.empty())
            recordPlacing(commands, source);
        recordMesh(commands, source);
    }
    seen_ = versions;
    recordBarrier(commands, transfers | kernels,
                  {vk::PipelineStageFlagBits::eAllCommands, vk::AccessFlagBits::eMemoryRead});
    commands.copyBuffer(work_.handle(), status_.handle(),
                        vk::BufferCopy{.size = sizeof(gpu::Tally)});
    recordBarrier(commands, transfers, hostReads);
    return {vertices_.handle(),
            indices_.handle(),
            parameters_.handle(),
            work_.handle(),
            offsetof(gpu::Tally, triangleDraw),
            offsetof(gpu::Tally, lineDraw)};
}

FrameStatus FrameSlot::status() const {
    if (seen_.layout == 0)
        return {};
    gpu::Tally tally{};
    std::memcpy(&tally, status_.read(), sizeof(tally));
    return {tally.vertices, tally.triangleDraw.indexCount / 3, tally.lineDraw.indexCount / 2,
            tally.visible, tally.limited,
            // A rate goes with the root of the tolerance.
            std::min(static_cast<double>(tally.detail) / gpu::fullDetail,
                     std::exp2(-0.5 * tally.doublings)),
            tally.dropped};
}

} // namespace pqtess
