#pragma once

#include "realtime/frame_constants.hpp"
#include "vulkan/pipelines.hpp"

namespace pqtess {

inline constexpr Kernel parametersKernel{.shader = Shader::Parameters, .evenSamples = 1};

/// The buffers of one frame in flight, and the recording of its passes.
class FrameSlot {
public:
    FrameSlot(const Gpu& gpu, Pipelines& pipelines, std::uint32_t mostVertices, bool parameters);

    /// Uploads the scene first if this slot has not seen its version.
    FrameBuffers record(const vk::raii::CommandBuffer& commands, const Scene& scene,
                        std::uint64_t version, gpu::FrameConstants constants);
    FrameStatus status() const;

private:
    void upload(const vk::raii::CommandBuffer& commands, const Scene& scene,
                const gpu::FrameConstants& constants);
    void recordLayout(const vk::raii::CommandBuffer& commands, gpu::FrameConstants constants);
    void recordParameters(const vk::raii::CommandBuffer& commands, const Scene& scene,
                          gpu::Launch launch);

    const Gpu* gpu_;
    Pipelines* pipelines_;
    Bindings bindings_;
    Bindings parameterBindings_;
    MirroredBuffer model_;
    Buffer work_;
    Buffer vertices_;
    Buffer indices_;
    Buffer parameters_;
    Buffer status_;
    std::uint64_t version_ = 0;
};

} // namespace pqtess
