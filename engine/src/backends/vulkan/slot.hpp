#pragma once

#include "backends/vulkan/batch.hpp"
#include "vulkan/pipelines.hpp"

namespace pqtess {

/// The buffers and commands of one chunk in flight. With two, the device works while the host
/// reads.
class Slot {
public:
    /// Which steps a submission holds. Measuring takes them one at a time.
    struct Steps {
        bool upload = true;
        bool compute = true;
        bool readback = true;
        bool storeOnly = false; ///< Run store_only.comp in place of the real kernels.
    };

    Slot(const Gpu& gpu, Pipelines& pipelines);
    Slot(const Slot&) = delete;
    Slot& operator=(const Slot&) = delete;
    ~Slot() { abandon(); }

    /// Makes room for a chunk, and writes its nets and jobs where the upload will take them from.
    void load(const Chunk& chunk, Wanted wanted, Batch batch);
    void rewrite() const;
    void record(Steps steps);
    void submit();
    void wait();
    /// Waits, whatever has gone wrong, so that the buffers can be reused or freed.
    void abandon() noexcept;
    void freeBuffers();

    /// After a readback.
    void handOver(const ChunkHandler& onChunk) const;
    /// The time between the timestamps around the kernels, or 0 if the device has none.
    double kernelSeconds() const;

private:
    void recordKernels(bool storeOnly);

    const Gpu& gpu_;
    Pipelines& pipelines_;
    vk::raii::Queue queue_;
    vk::raii::CommandPool pool_;
    vk::raii::CommandBuffer commands_;
    vk::raii::Fence fence_;
    vk::raii::QueryPool timestamps_ = nullptr;
    Bindings bindings_;
    MirroredBuffer model_;
    MirroredBuffer work_;
    MirroredBuffer vertices_;
    MirroredBuffer triangles_;
    Chunk chunk_;
    Batch batch_;
    size_t vertexCount_ = 0;
    size_t triangleCount_ = 0;
    bool pending_ = false;
};

} // namespace pqtess
