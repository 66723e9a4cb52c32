#include "backends/evaluator.hpp"

#include <algorithm>

namespace pqtess {

void addMedians(int runs, Measurement& total, const std::function<Measurement()>& run) {
    run();
    std::vector<Measurement> all(static_cast<size_t>(runs));
    std::ranges::generate(all, run);
    for (const auto time :
         {&Measurement::seconds, &Measurement::kernelSeconds, &Measurement::storeOnlySeconds,
          &Measurement::uploadSeconds, &Measurement::readbackSeconds}) {
        std::ranges::sort(all, {}, time);
        total.*time += all[all.size() / 2].*time;
    }
}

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
