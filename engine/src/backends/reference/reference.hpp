#pragma once

// The mesh of a plan by the plainest double-precision code. It shares no evaluator with the back
// ends that it checks.

#include "plan/chunk.hpp"

#include <pqtess/validation.hpp>

namespace pqtess {

struct ExactVertex {
    Vec3 position{0}; ///< Relative to the mesh's origin.
    Vec3 normal{0};
    VertexPlace place;
    /// Whether float32 can be expected to find the normal. docs/guarantees.md states the rule.
    bool normalIsDefined = false;
};

std::vector<ExactVertex> referenceVertices(const Plan& plan, const Chunk& chunk,
                                           Algorithm algorithm);
std::vector<Triangle> referenceTriangles(const Plan& plan, const Chunk& chunk);

/// The vertices that the reference gets through in a few milliseconds.
std::uint64_t referencePieceSize(const Plan& plan);

} // namespace pqtess
