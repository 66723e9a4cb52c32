#pragma once

#include "realtime/frame_constants.hpp"
#include "realtime/inputs.hpp"
#include "realtime/placement.hpp"
#include "vulkan/pipelines.hpp"
#include "vulkan/profiler.hpp"

namespace pqtess {

/// All that frames are made from. Each part has a version, so that a frame copies only what has
/// changed since its last turn.
struct FrameSource {
    struct Versions {
        std::uint64_t layout = 0, points = 0, matrices = 0, instances = 0, motions = 0,
                      stencils = 0;
    } versions;
    Scene scene;
    FrameLayout layout;
    /// The control points; or the vertices of a cage, which the stencils turn into those.
    std::vector<Vec4f> points;
    std::optional<ForeignVectors> devicePoints; ///< Replaces those.
    bool followsCage = false;
    std::vector<std::uint32_t> stencils; ///< As stencils.comp reads them.
    std::vector<float> matrices;
    std::vector<gpu::Instance> instances;
    std::vector<gpu::Cluster> clusters;
    DevicePlacement placement;
};

/// Those that a frame of this scene runs.
std::vector<Kernel> frameKernels(const Scene& scene, bool parameters);

/// The buffers of one frame in flight, and the recording of its passes.
class FrameSlot {
public:
    FrameSlot(const Gpu& gpu, Pipelines& pipelines, std::uint32_t mostVertices,
              const RealtimeOptions& options);

    FrameBuffers record(const vk::raii::CommandBuffer& commands, const FrameSource& source);
    FrameStatus status() const;
    std::vector<PassProfile> passes() const { return profiler_.read(status_); }

private:
    void uploadScene(const vk::raii::CommandBuffer& commands, const FrameSource& source);
    vk::DescriptorBufferInfo recordStencils(const vk::raii::CommandBuffer& commands,
                                            const FrameSource& source,
                                            const vk::DescriptorBufferInfo& cage,
                                            std::uint32_t offset);
    void recordPlacing(const vk::raii::CommandBuffer& commands, const FrameSource& source);
    void upload(const vk::raii::CommandBuffer& commands, MirroredBuffer& buffer,
                std::span<const std::byte> bytes);
    void recordSealing(const vk::raii::CommandBuffer& commands, const FrameSource& source);
    void recordMesh(const vk::raii::CommandBuffer& commands, const FrameSource& source);

    const Gpu* gpu_;
    Pipelines* pipelines_;
    Bindings sealBindings_;
    Bindings meshBindings_;
    Bindings vertexBindings_;
    std::vector<Bindings> inputBindings_; ///< For the cage, and then for each buffer of transforms.
    MirroredBuffer scene_;
    MirroredBuffer points_;
    MirroredBuffer matrices_;
    MirroredBuffer stencils_;
    MirroredBuffer placings_; ///< And after them the parents of nodes.
    MirroredBuffer motions_;
    Buffer cagePoints_;
    Buffer work_;
    Buffer vertices_;
    Buffer indices_;
    Buffer parameters_;
    Buffer status_;
    Profiler profiler_;
    FrameSource::Versions seen_;
    std::uint64_t stencilsSeen_ = 0; ///< Apart, since a frame may pass them over.
};

} // namespace pqtess
