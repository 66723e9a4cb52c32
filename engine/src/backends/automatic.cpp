#include "backends/automatic.hpp"

#include "support/diagnostics.hpp"

#include "support/fail.hpp"

#include <tbb/task_arena.h>

namespace pqtess {
namespace {

/// Loading a driver and its pipelines takes about 0.15 s, in which one thread makes this many.
constexpr std::uint64_t verticesWhileOpening = 15'000'000;

} // namespace

void AutomaticEvaluator::beginJob(NoteHandler onNote) {
    onNote_ = std::move(onNote);
    delivered_ = false;
}

void AutomaticEvaluator::run(const Plan& plan, const std::function<void(Evaluator&)>& work) {
    usedDevice_ = false;
    const auto threads = static_cast<std::uint64_t>(tbb::this_task_arena::max_concurrency());
    try {
        if (plan.info.vertices > verticesWhileOpening * threads) {
            if (open_)
                device_ = std::exchange(open_, {})();
            usedDevice_ = device_ != nullptr;
        }
        if (usedDevice_)
            return work(*device_);
    } catch (const Error& error) {
        // Two back ends round differently, so a mesh must not mix them.
        if (error.kind() != ErrorKind::Device || delivered_)
            throw;
        tell(onNote_, diagnostic(code::gpuFailed, 0,
                                 "going on with the cpu back end, since the GPU has failed: {}",
                                 error.what()));
        usedDevice_ = false;
        device_.reset();
    }
    work(*cpu_);
}

ChunkHandler AutomaticEvaluator::watching(const ChunkHandler& onChunk) {
    return [this, &onChunk](const Chunk& chunk, std::span<const Vertex> vertices,
                            std::span<const Triangle> triangles) {
        delivered_ = true;
        onChunk(chunk, vertices, triangles);
    };
}

void AutomaticEvaluator::stream(const Plan& plan, Wanted wanted, const ChunkHandler& onChunk) {
    run(plan, [&](Evaluator& chosen) { chosen.stream(plan, wanted, watching(onChunk)); });
}

void AutomaticEvaluator::fill(const Plan& plan, std::span<Vertex> vertices,
                              std::span<Triangle> triangles, Progress& progress) {
    run(plan, [&](Evaluator& chosen) { chosen.fill(plan, vertices, triangles, progress); });
}

Measurement AutomaticEvaluator::measure(const Plan& plan, const MeasureOptions& options,
                                        const ChunkHandler& onChunk) {
    Measurement result;
    run(plan,
        [&](Evaluator& chosen) { result = chosen.measure(plan, options, watching(onChunk)); });
    return result;
}

} // namespace pqtess
