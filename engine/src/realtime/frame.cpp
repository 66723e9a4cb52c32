#include "realtime/frame.hpp"

#include <cstring>

namespace pqtess {
namespace {

/// The invocations that share a net, where a span has more than one. It keeps a net of degree 31
/// within lavapipe's loops.
constexpr std::uint32_t netLanes = 32;

Kernel divideKernel(const Scene& scene) {
    return {Shader::Divide, {scene.isBicubic() ? 1U : 0U, scene.countsSliding ? 1U : 0U}};
}

Kernel verticesKernel(const Scene& scene, bool parameters) {
    return {Shader::Vertices, {scene.isBicubic() ? 1U : 0U, parameters ? 1U : 0U}};
}

void dispatchFor(const vk::raii::CommandBuffer& commands, std::uint32_t invocations) {
    const gpu::JobList list = gpu::jobList(0, invocations, 1);
    commands.dispatch(list.groupsX, list.groupsY, 1);
}

} // namespace

std::array<Kernel, 8> frameKernels(const Scene& scene, bool parameters) {
    return {{{Shader::Rims},
             {Shader::Nets},
             {Shader::Cull},
             divideKernel(scene),
             {Shader::Count},
             {Shader::Emit},
             {Shader::Interior},
             verticesKernel(scene, parameters)}};
}

FrameSlot::FrameSlot(const Gpu& gpu, Pipelines& pipelines, std::uint32_t mostVertices,
                     bool parameters)
    : gpu_(&gpu), pipelines_(&pipelines), sealBindings_(pipelines.makeBindings()),
      meshBindings_(pipelines.makeBindings()), vertexBindings_(pipelines.makeBindings()),
      vertices_(gpu, mostVertices * sizeof(Vertex), MemoryUse::Device,
                vk::BufferUsageFlagBits::eVertexBuffer),
      indices_(gpu, sizeof(std::uint32_t) * mostVertices * gpu::indicesPerVertex, MemoryUse::Device,
               vk::BufferUsageFlagBits::eIndexBuffer),
      status_(gpu, sizeof(gpu::Tally), MemoryUse::Readback) {
    if (parameters)
        parameters_ = Buffer(gpu, mostVertices * sizeof(VertexParameters), MemoryUse::Device,
                             vk::BufferUsageFlagBits::eVertexBuffer);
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

void FrameSlot::recordSealing(const vk::raii::CommandBuffer& commands, const FrameSource& source) {
    const auto upload = [&](MirroredBuffer& buffer, std::span<const std::byte> bytes) {
        buffer.reserve(*gpu_, bytes.size(), bytes.size(), MemoryUse::Upload);
        buffer.upload(commands, bytes);
    };
    if (seen_.points != source.versions.points && !source.devicePoints)
        upload(points_, std::as_bytes(std::span(source.points)));
    if (seen_.matrices != source.versions.matrices)
        upload(matrices_, std::as_bytes(std::span(source.matrices)));
    const Scene& scene = source.scene;
    const vk::DeviceSize offset = source.devicePoints ? source.devicePointOffset : 0;
    const vk::DescriptorBufferInfo points{source.devicePoints ? vk::Buffer(source.devicePoints)
                                                              : points_.onDevice().handle(),
                                          0, offset + scene.firstPoints.back() * sizeof(Vec4f)};
    sealBindings_.pointAt(
        {scene_.onDevice().whole(), points, matrices_.onDevice().whole(), work_.whole()});
    pipelines_->bind(commands, sealBindings_);

    const auto run = [&](Shader shader, std::uint32_t first, std::uint32_t count,
                         std::uint32_t lanes) {
        recordBarrier(commands, transfers | kernels, kernels);
        pipelines_->bind(commands, Kernel{shader},
                         gpu::SealConstants{first, count, lanes,
                                            static_cast<std::uint32_t>(offset / sizeof(Vec4f)),
                                            scene.isSealed ? 0U : 1U});
        dispatchFor(commands, count * lanes);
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
    };
    pipelines_->bind(commands, meshBindings_);
    start({Shader::Cull});
    dispatchFor(commands, constants.instances);
    run(divideKernel(source.scene), offsetof(gpu::Tally, divisions));
    run({Shader::Count}, offsetof(gpu::Tally, leaves));
    run({Shader::Emit}, offsetof(gpu::Tally, leaves));
    run({Shader::Interior}, offsetof(gpu::Tally, spans));
    pipelines_->bind(commands, vertexBindings_);
    run(verticesKernel(source.scene, parameters_.size() > 0), offsetof(gpu::Tally, spans));
}

FrameBuffers FrameSlot::record(const vk::raii::CommandBuffer& commands, const FrameSource& source) {
    const FrameSource::Versions& versions = source.versions;
    if (seen_.layout != versions.layout) {
        seen_ = {};
        uploadScene(commands, source);
    }
    if (seen_.instances != versions.instances)
        scene_.upload(commands, std::as_bytes(std::span(source.instances)),
                      source.layout.constants.firstInstance * sizeof(gpu::Instance));
    commands.updateBuffer<gpu::Tally>(work_.handle(), 0, source.layout.tally);
    if (source.layout.constants.instances > 0) {
        if (source.devicePoints || seen_.points != versions.points ||
            seen_.matrices != versions.matrices)
            recordSealing(commands, source);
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
    return {tally.vertices,
            tally.triangleDraw.indexCount / 3,
            tally.lineDraw.indexCount / 2,
            tally.visible,
            tally.limited,
            static_cast<double>(tally.detail) / gpu::fullDetail,
            tally.dropped};
}

} // namespace pqtess
