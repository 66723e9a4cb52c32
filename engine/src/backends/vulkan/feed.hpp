#pragma once

// Cuts a plan into the chunks that a device gets, one submission each, and makes their batches:
// several at a time, on as many threads, so that the host keeps ahead of a fast device.

#include "backends/vulkan/batch.hpp"

namespace pqtess {

class Feed {
public:
    /// `ranges` may be any runs of the plan's chunks, and must outlive it. `spare` keeps the
    /// batches' memory between jobs.
    Feed(const Plan& plan, std::span<const Chunk> ranges, Wanted wanted, bool software,
         std::vector<Batch>& spare);

    bool done() const { return rest_.vertices == 0; }
    /// The next batch. The caller may swap it for an old one, and must then pop() or shrink().
    Batch& front();
    void pop();
    /// Starts again at the front in smaller chunks, for a device that is short of memory. Returns
    /// false if they are at their smallest.
    bool shrink();

private:
    Chunk chunkAt(const Chunk& rest) const;

    const Plan& plan_;
    BatchRecipe recipe_;
    Chunk rest_;
    std::span<const Chunk> later_;
    ChunkLimits limits_;
    std::vector<Batch>& batches_;
    std::vector<Chunk> chunks_; ///< Of the batches that are made.
    size_t next_ = 0;
};

} // namespace pqtess
