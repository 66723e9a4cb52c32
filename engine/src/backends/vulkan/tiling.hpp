#pragma once

// How a block of vertices or cells is cut into jobs, and how many invocations share each.
//
// Every invocation pays for the net and for each row, so it should have many vertices; but a GPU
// needs tens of thousands of invocations. The chunk's size settles between the two.

#include "plan/chunk.hpp"
#include "vulkan/kernel_choice.hpp"

namespace pqtess {

/// 1,024 workgroups give each SIMD of a large GPU several waves to switch between.
inline constexpr std::uint64_t fillingInvocations = std::uint64_t{1024} * gpu::groupSize;

struct Tiling {
    std::uint32_t columns;
    std::uint32_t rows;
    std::uint32_t lanes;
};

class Tiler {
public:
    Tiler(const Chunk& chunk, bool software)
        : software_(software),
          each_(software ? mostEach
                         : static_cast<std::uint32_t>(std::clamp<std::uint64_t>(
                               chunk.vertices / fillingInvocations, 1, mostEach))) {}

    bool isSoftware() const { return software_; }
    /// The samples of an edge job.
    std::uint32_t edgeSamples() const { return std::min(each_, mostInRow); }

    Tiling tile(Shader shader, std::uint32_t columns, std::uint32_t rows, size_t netPoints) const {
        if (shader == Shader::PaperGrid)
            return {paperLanes, 1, paperLanes};
        if (shader == Shader::WideGrid)
            return {evenly(columns, gpu::wideLanes * std::min(each_, mostInWideRow)), 1,
                    gpu::wideLanes};
        const std::uint32_t lanes = lanesFor(columns, netPoints);
        const std::uint32_t width = evenly(columns, std::min(lanes * each_, mostColumns));
        return {width, evenly(rows, each_ / gpu::divideUp(width, lanes)), lanes};
    }

private:
    /// Far from the 65,535 iterations at which lavapipe ends an invocation's loops.
    static constexpr std::uint32_t mostEach = 128;
    static constexpr std::uint32_t mostColumns = 256;
    static constexpr std::uint32_t mostInRow = 32;
    /// A vertex of high degree is slow, so even a few such patches must spread over a GPU.
    static constexpr std::uint32_t mostInWideRow = 4;
    static constexpr std::uint32_t paperLanes = 32;

    /// The size of the fewest equal parts of at most `most`.
    static std::uint32_t evenly(std::uint32_t all, std::uint32_t most) {
        return gpu::divideUp(all, gpu::divideUp(all, most));
    }

    /// More lanes make longer contiguous stores, but each repeats the work of the row.
    std::uint32_t lanesFor(std::uint32_t columns, size_t netPoints) const {
        // A software driver has nothing to coalesce, and pays dearly for each load.
        if (software_ && (netPoints > 16 || columns <= 12))
            return 1;
        return columns > 48 && netPoints <= 16 ? 8 : columns > 12 ? 4 : columns > 2 ? 3 : 1;
    }

    bool software_;
    std::uint32_t each_; ///< The most vertices for one invocation.
};

} // namespace pqtess
