#pragma once

#include "backends/vulkan/batch.hpp"
#include "backends/vulkan/output.hpp"
#include "vulkan/pipelines.hpp"

namespace pqtess {

/// The arrays of a whole mesh that the device is to fill itself; either may be null.
struct Destination {
    const HostArray* vertices = nullptr;
    const HostArray* triangles = nullptr;
};

/// The buffers and commands of one chunk in flight.
class Slot {
public:
    /// Which steps a submission holds. Measuring takes them one at a time.
    struct Steps {
        bool upload = false;
        bool compute = false;
        /// A slot whose kernels were submitted earlier. Its copies run beside this one's kernels.
        const Slot* readback = nullptr;
        bool storeOnly = false; ///< Run store_only.comp in place of the real kernels.
    };

    Slot(const Gpu& gpu, Pipelines& pipelines);
    Slot(const Slot&) = delete;
    Slot& operator=(const Slot&) = delete;
    ~Slot() { abandon(); }

    /// Makes room for a chunk, and writes its nets and jobs where the upload will take them from.
    /// Leaves the slot's old batch in place of the new, for its memory.
    void load(Batch& batch, Wanted wanted, Destination destination);
    void rewrite() const;
    void record(Steps steps);
    void submit();
    void wait();
    /// Waits, whatever has gone wrong, so that the buffers can be reused or freed.
    void abandon() noexcept;
    void freeBuffers();

    /// After a readback. What went to a Destination is not handed over.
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
    Output vertices_{sizeof(Vertex)};
    Output triangles_{sizeof(Triangle)};

    Batch batch_;

    bool pending_ = false;
};

} // namespace pqtess
