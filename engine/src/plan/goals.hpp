#pragma once

// How much of a tolerance is left for the sampling, and whether the tolerance can be kept at all.

#include "certify/allowance.hpp"
#include "plan/plan.hpp"
#include "sampling/grid/certifier.hpp"
#include "topology/complex.hpp"

namespace pqtess {

struct Accuracy {
    double tolerance;
    double stretch;    ///< The most that an assembly enlarges any part.
    double reserved;   ///< For rounding after the mesh is made.
    double angle;      ///< In radians; 0 if there is none.
    double resolution; ///< As in a Goal.
    Vec3 origin;
    double largestNet; ///< The diagonal above which the span of a face is evaluated in parts.
};

/// The goal of each patch, then of each face, then of each curve. Throws, with the smallest
/// tolerance that would work, if rounding would take over half of this one or the mesh would pass
/// the vertex limit.
std::vector<Goal> goalsFor(const JoinedModel& joined, size_t faces, const Accuracy& accuracy);

/// Whether a patch can have no grid: it shares a side in part, its weights are wild, or
/// several of its rows collapse into a pole.
bool needsIrregular(const JoinedModel& joined, size_t patch);

} // namespace pqtess
