#pragma once

// How much of a tolerance is left for the sampling, and whether the tolerance can be kept at all.

#include "plan/plan.hpp"
#include "sampling/grid/certifier.hpp"

namespace pqtess {

struct Accuracy {
    double tolerance;
    double reserved; ///< For rounding after the mesh is made.
    double angle;    ///< In radians; 0 if there is none.
};

/// What float32 may add to the error of a vertex that a back end computes from this net.
double roundingAllowance(const Net& net, const Vec3& origin);

/// The goal of each patch, then of each curve. Throws, with the smallest tolerance that would
/// work, if rounding would take over half of this one or the mesh would pass the vertex limit.
std::vector<Goal> goalsFor(const Plan& plan, const Accuracy& accuracy);

} // namespace pqtess
