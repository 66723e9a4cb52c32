#include "meshing/curve_sampling.hpp"

#include "geometry/bernstein.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// How much of the budget the piece from one parameter to another uses; it grows with the square of
/// the length. The piece lies in the hulls of its quarters, and turns no more than their polygons.
double loadOf(const Net& curve, double from, double to, const ErrorBudget& budget) {
    constexpr int parts = 4;
    const Vec3 start = project(pointAt(curve.points, from));
    const Vec3 end = project(pointAt(curve.points, to));
    double distance = 0;
    double turn = 0;
    Vec3 last = start;
    Vec3 heading(0);
    for (int part = 0; part < parts; ++part) {
        const Net piece = restricted(curve, Direction::U, std::lerp(from, to, double(part) / parts),
                                     std::lerp(from, to, double(part + 1) / parts));
        for (const Vec4& point : std::span(piece.points).subspan(1)) {
            if (point.w <= 0)
                return 4;
            const Vec3 position = project(point);
            distance = std::max(distance, distanceToSegment(position, start, end));
            if (budget.angle > 0 && glm::distance(position, last) > 1e-6 * budget.distance) {
                turn += heading == Vec3(0) ? 0 : angleBetween(heading, position - last);
                heading = position - std::exchange(last, position);
            }
        }
    }
    const double share = std::max(budget.turnShare(turn, glm::distance(start, end)),
                                  glm::distance(start, end) / budget.longestEdge);
    return std::max(distance / budget.distance, share * share);
}

/// The longest step from a parameter that passes, to within a few per cent.
Tick longestStep(const Net& curve, Tick from, Tick guess, const ErrorBudget& budget) {
    Tick passes = 0;
    Tick fails = gpu::wholeTicks - from + 1;
    for (Tick step = std::min(guess, fails - 1);;) {
        const double load = loadOf(curve, parameterOf(from), parameterOf(from + step), budget);
        (load <= 1 ? passes : fails) = step;
        if (fails - passes <= 1 + passes / 64 || (load <= 1 && load > 0.97))
            return passes;
        const double aimed = step * 0.995 / std::sqrt(load + 1e-300);
        const double margin = (fails - passes) / 16.0;
        const bool toEnd = aimed >= fails - 1 && from + fails > gpu::wholeTicks;
        step =
            toEnd
                ? fails - 1
                : static_cast<Tick>(std::clamp(aimed, passes + 1 + std::min(margin, passes / 128.0),
                                               fails - 1 - std::floor(margin)));
    }
}

std::vector<Tick> sampleCurve(const SurfaceCurve& curve, const ErrorBudget& budget,
                              Progress& progress) {
    const Net net = classicalNet(curve);
    std::vector<Tick> ticks{0};
    for (Tick step = gpu::wholeTicks; ticks.back() < gpu::wholeTicks;) {
        progress.poll();
        step = longestStep(net, ticks.back(), step, budget);
        if (step == 0 || ticks.size() > maxSegments)
            fail(ErrorKind::Limit, "it needs more segments than the limit of {}", maxSegments);
        ticks.push_back(ticks.back() + step);
    }
    return ticks;
}

} // namespace

std::vector<std::vector<Tick>> sampleCurves(const MeshingTask& task) {
    const Complex& complex = task.complex;
    std::vector<std::vector<Tick>> curves(complex.curves.size());
    parallelFor(task.options.segments ? 0 : curves.size(), [&](size_t k) {
        curves[k] = inItem("curve", k, [&] {
            return sampleCurve(complex.curves[k], task.budgets[complex.faces.size() + k],
                               task.progress);
        });
    });
    return curves;
}

} // namespace pqtess
