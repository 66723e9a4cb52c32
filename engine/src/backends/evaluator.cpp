#include "backends/evaluator.hpp"

#include <algorithm>

namespace pqtess {

std::uint64_t costOfVertex(const Plan& plan) {
    size_t steps = 0;
    for (const SurfacePatch& patch : plan.surface.patches) {
        const size_t order = std::max(patch.net.m, patch.net.n) + 1;
        steps = std::max(steps, plan.algorithm == Algorithm::Convex
                                    ? order * order
                                    : 16 * order * patch.net.points.size());
    }
    for (const SurfaceCurve& curve : plan.surface.curves)
        steps = std::max(steps, curve.points.size() * curve.points.size());
    return std::max<size_t>(steps / 16, 1);
}

} // namespace pqtess
