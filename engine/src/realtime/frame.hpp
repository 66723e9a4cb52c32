#pragma once

#include "realtime/frame_constants.hpp"
#include "realtime/inputs.hpp"
#include "vulkan/pipelines.hpp"

namespace pqtess {

/// All that frames are made from. Each part has a version, so that a frame copies only what has
/// changed since its last turn.
struct FrameSource {
    struct Versions {
        std::uint64_t layout = 0, points = 0, matrices = 0, instances = 0;
    } versions;
    Scene scene;
    FrameLayout layout;
    std::vector<Vec4f> points;
    VkBuffer devicePoints = VK_NULL_HANDLE; ///< Replaces those, from this offset on.
    VkDeviceSize devicePointOffset = 0;
    std::vector<float> matrices;
    std::vector<gpu::Instance> instances;
};

/// Those that a frame of this scene runs.
std::array<Kernel, 8> frameKernels(const Scene& scene, bool parameters);

/// The buffers of one frame in flight, and the recording of its passes.
class FrameSlot {
public:
    FrameSlot(const Gpu& gpu, Pipelines& pipelines, std::uint32_t mostVertices, bool parameters);

    FrameBuffers record(const vk::raii::CommandBuffer& commands, const FrameSource& source);
    FrameStatus status() const;

private:
    void uploadScene(const vk::raii::CommandBuffer& commands, const FrameSource& source);
    void recordSealing(const vk::raii::CommandBuffer& commands, const FrameSource& source);
    void recordMesh(const vk::raii::CommandBuffer& commands, const FrameSource& source);

    const Gpu* gpu_;
    Pipelines* pipelines_;
    Bindings sealBindings_;
    Bindings meshBindings_;
    Bindings vertexBindings_;
    MirroredBuffer scene_;
    MirroredBuffer points_;
    MirroredBuffer matrices_;
    Buffer work_;
    Buffer vertices_;
    Buffer indices_;
    Buffer parameters_;
    Buffer status_;
    FrameSource::Versions seen_;
};

} // namespace pqtess
