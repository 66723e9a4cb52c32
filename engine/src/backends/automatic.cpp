#include "backends/automatic.hpp"

#include "support/diagnostics.hpp"

#include "support/fail.hpp"

#include <tbb/task_arena.h>

namespace pqtess {
namespace {

constexpr double secondsToOpen = 0.15; ///< A driver and its pipelines.
/// A vertex and its two triangles have 48 bytes, and PCIe 4 carries about 24 GB a second. The
/// kernels hide behind that, and no number of threads makes it faster.
constexpr double secondsOnBus = 2e-9;
/// Of one thread for a vertex, and for each control point of its patch: a fit to what `bench` gives
/// as "model to host memory" at degrees 3 to 31.
constexpr double secondsOfVertex = 1.8e-9, secondsOfPoint = 8.5e-12;

/// What a GPU that is open would save, until the mesh is in the host's memory. Mostly that is
/// negative.
double secondsSaved(const Plan& plan) {
    double points = 0;
    for (const SurfacePatch& patch : plan.surface.patches)
        points += static_cast<double>(patch.net.points.size()) /
                  static_cast<double>(plan.surface.patches.size());
    const double onHost =
        (secondsOfVertex + points * secondsOfPoint) / tbb::this_task_arena::max_concurrency();
    return static_cast<double>(plan.info.vertices) * (onHost - secondsOnBus);
}

} // namespace

void AutomaticEvaluator::beginJob(NoteHandler onNote) {
    onNote_ = std::move(onNote);
    delivered_ = false;
}

void AutomaticEvaluator::run(const Plan& plan, const std::function<void(Evaluator&)>& work) {
    usedDevice_ = false;
    try {
        if (secondsSaved(plan) > secondsToOpen) {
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

void AutomaticEvaluator::stream(const Plan& plan, std::span<const Chunk> ranges, Wanted wanted,
                                const ChunkHandler& onChunk) {
    run(plan, [&](Evaluator& chosen) { chosen.stream(plan, ranges, wanted, watching(onChunk)); });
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
