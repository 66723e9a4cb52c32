#pragma once

#include "backends/evaluator.hpp"

namespace pqtess {

/// What the back ends that run on the host share: cutting the work up for threads, and overlapping
/// it with its consumer. A vertex never depends on how the work was cut.
class HostEvaluator : public Evaluator {
public:
    void stream(const Plan& plan, std::span<const Chunk> ranges, Wanted wanted,
                const ChunkHandler& onChunk) final;
    void fill(const Plan& plan, std::span<Vertex> vertices, std::span<Triangle> triangles,
              Progress& progress) final;
    Measurement measure(const Plan& plan, const MeasureOptions& options,
                        const ChunkHandler& onChunk) final;

protected:
    /// Called before the first piece of a plan. Returns the vertices that make a good piece.
    virtual std::uint64_t begin(const Plan& plan) = 0;
    /// Fills the arrays of a piece, either of which may be empty. Pieces run at once.
    virtual void compute(const Plan& plan, const Chunk& piece, std::span<Vertex> vertices,
                         std::span<Triangle> triangles) = 0;

private:
    void computeInPieces(const Plan& plan, const Chunk& chunk, std::uint64_t pieceSize,
                         std::span<Vertex> vertices, std::span<Triangle> triangles,
                         Progress* progress = nullptr);
};

} // namespace pqtess
