#pragma once

// A back end: it turns a plan into vertices and triangles.

#include "plan/chunk.hpp"

#include <pqtess/validation.hpp>

#include <functional>
#include <memory>

namespace pqtess {

/// Which arrays of the mesh to make.
struct Wanted {
    bool vertices = false;
    bool attributes = false; ///< The uvs and colours.
    bool triangles = false;
    bool lines = false;
};

/// An array that was not wanted is empty. The spans last until the handler returns.
using ChunkHandler =
    std::function<void(const Chunk&, std::span<const Vertex>, std::span<const Triangle>)>;

class Evaluator {
public:
    virtual ~Evaluator() = default;

    virtual std::string device() const = 0;

    /// Hands the chunks of these ranges over in order, on the calling thread, while the next one is
    /// computed. No chunk has parts of two ranges.
    virtual void stream(const Plan& plan, std::span<const Chunk> ranges, Wanted wanted,
                        const ChunkHandler& onChunk) = 0;

    /// Makes the whole mesh in arrays of the plan's sizes.
    virtual void fill(const Plan& plan, std::span<Vertex> vertices, std::span<Triangle> triangles,
                      Progress& progress) = 0;

    /// Times the plan, and hands over the output that was timed.
    virtual Measurement measure(const Plan& plan, const MeasureOptions& options,
                                const ChunkHandler& onChunk) = 0;
};

std::unique_ptr<Evaluator> makeReferenceEvaluator();
std::unique_ptr<Evaluator> makeCpuEvaluator();
/// `device` is as for findDevice().
std::unique_ptr<Evaluator> makeVulkanEvaluator(std::string_view device);

/// A measurement keeps up to this many vertices in memory at once: more than any cache holds.
inline constexpr std::uint64_t mostMeasuredAtOnce = 1 << 24;

/// Calls `run` for a while to warm up and then `runs` times, and adds the median of each time to
/// `total`.
void addMedians(int runs, Measurement& total, const std::function<Measurement()>& run);

} // namespace pqtess
