#include "backends/vulkan/feed.hpp"

#include "backends/vulkan/tiling.hpp"
#include "support/parallel.hpp"

#include <tbb/task_arena.h>

namespace pqtess {
namespace {

/// Keeps every buffer far below the 128 MiB that all devices can bind.
constexpr std::uint64_t largestChunk = 1 << 20;
constexpr std::uint64_t smallestChunk = 1 << 10;

/// In bicubic vertices, of about 150 instructions each. Each is some 25 ms on the slowest of its
/// kind: a GPU of 200 billion instructions a second, or two cores. Watchdogs allow 2 s.
constexpr std::uint64_t hardwareWork = 1 << 25;
constexpr std::uint64_t softwareWork = 1 << 20;

/// A batch of many small patches takes 7 MB.
constexpr int mostBatchesAhead = 8;

} // namespace

Feed::Feed(const Plan& plan, std::span<const Chunk> ranges, Wanted wanted, bool software,
           std::vector<Batch>& spare)
    : plan_(plan), recipe_{wanted, edgeKernel(plan.surface, plan.algorithm), software},
      later_(ranges), limits_{largestChunk, software ? softwareWork : hardwareWork},
      batches_(spare) {
    moveOn(rest_, later_);
    batches_.resize(
        static_cast<size_t>(std::min(tbb::this_task_arena::max_concurrency(), mostBatchesAhead)));
}

Chunk Feed::chunkAt(const Chunk& rest) const {
    Chunk left = rest;
    const Chunk chunk = takeChunk(plan_, left, limits_).value();
    if (left.vertices == 0 || left.vertices >= fillingInvocations || limits_.size < largestChunk)
        return chunk;
    // A remainder that could not fill the device goes along, if it takes no longer than a chunk.
    takeChunk(plan_, left, limits_);
    return left.vertices == 0 ? rest : chunk;
}

Batch& Feed::front() {
    if (next_ == chunks_.size()) {
        chunks_.clear();
        next_ = 0;
        for (Chunk rest = rest_; rest.vertices > 0 && chunks_.size() < batches_.size();)
            rest = rest.after(chunks_.emplace_back(chunkAt(rest)));
        parallelFor(chunks_.size(),
                    [&](size_t k) { makeBatch(plan_, chunks_[k], recipe_, batches_[k]); });
    }
    return batches_[next_];
}

void Feed::pop() {
    rest_ = rest_.after(chunks_.at(next_++));
    moveOn(rest_, later_);
}

bool Feed::shrink() {
    next_ = chunks_.size();
    limits_.size /= 4;
    return limits_.size >= smallestChunk;
}

} // namespace pqtess
