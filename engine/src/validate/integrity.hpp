#pragma once

// The checks that no comparison within a limit can make. Both look at a back end's output alone.

#include "plan/chunk.hpp"

#include <unordered_map>

namespace pqtess {

/// A seam is closed only if all its sides have the same bits: one unit in the last place is a
/// crack.
class SeamCheck {
public:
    /// Returns how many of the chunk's vertices differ from their corner, or from an earlier side.
    std::uint64_t cracksIn(const Plan& plan, const Chunk& chunk, std::span<const Vertex> vertices);

private:
    std::unordered_map<std::uint64_t, Vec3f> seen_; ///< By seam and tick.
};

class FacingCheck {
public:
    /// Counts the triangles that face against all three of their normals. Chunks come in order.
    std::uint64_t backwardIn(const Plan& plan, const Chunk& chunk, std::span<const Vertex> vertices,
                             std::span<const Triangle> triangles);

private:
    std::unordered_map<std::uint32_t, Vertex> earlier_; ///< Those that later triangles use.
};

} // namespace pqtess
