#pragma once

#include "backends/evaluator.hpp"

namespace pqtess {

/// The back end that is never the slow choice. It opens a hardware GPU only where that and the
/// way back over the bus take less than the CPU would, and goes on with the CPU if the device fails
/// in time.
class AutomaticEvaluator final : public Evaluator {
public:
    /// Returns null if there is no device worth using.
    using Opener = std::function<std::unique_ptr<Evaluator>()>;

    explicit AutomaticEvaluator(Opener open) : open_(std::move(open)) {}

    /// Must come before each new plan.
    void beginJob(NoteHandler onNote);
    /// Whether the latest job ran on the device.
    bool usedDevice() const { return usedDevice_; }

    std::string device() const override { return (usedDevice_ ? device_ : cpu_)->device(); }
    void stream(const Plan& plan, std::span<const Chunk> ranges, Wanted wanted,
                const ChunkHandler& onChunk) override;
    void fill(const Plan& plan, std::span<Vertex> vertices, std::span<Triangle> triangles,
              Progress& progress) override;
    Measurement measure(const Plan& plan, const MeasureOptions& options,
                        const ChunkHandler& onChunk) override;

private:
    void run(const Plan& plan, const std::function<void(Evaluator&)>& work);
    ChunkHandler watching(const ChunkHandler& onChunk);

    Opener open_; ///< Empty once it has been tried.
    std::unique_ptr<Evaluator> cpu_ = makeCpuEvaluator();
    std::unique_ptr<Evaluator> device_;
    NoteHandler onNote_;
    bool usedDevice_ = false;
    bool delivered_ = false; ///< Whether any of this job's mesh has left.
};

} // namespace pqtess
