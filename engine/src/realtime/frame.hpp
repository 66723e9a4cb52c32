#pragma once

#include "realtime/scene.hpp"

namespace pqtess {

/// Those that make a mesh: for bicubics, and if `general` for higher degrees too.
std::vector<Kernel> frameKernels(const RealtimeOptions& options, bool general);

/// The mesh of one frame in flight, and the recording of the passes that make it.
class Frame {
public:
    Frame(const Gpu& gpu, Pipelines& pipelines, std::uint32_t mostVertices,
          const RealtimeOptions& options);

    /// All frames share `work`, which grows if need be.
    FrameBuffers record(const vk::raii::CommandBuffer& commands, Scene& scene,
                        std::span<const View> views, SharedBuffer& work);
    FrameStatus status() const;
    std::vector<PassProfile> passes() { return recorder_.profiler().read(status_); }

private:
    void recordMesh(const FrameLayout& layout, gpu::FrameConstants constants,
                    const SharedBuffer& work);

    const Gpu* gpu_;
    RealtimeOptions options_;
    Recorder recorder_;
    Buffer vertices_, indices_, parameters_, draws_, status_;
    bool hasBeenRecorded_ = false;
};

} // namespace pqtess
