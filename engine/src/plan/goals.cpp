#include "plan/goals.hpp"

#include "sampling/grid/estimate.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"

#include <algorithm>
#include <numeric>

namespace pqtess {
namespace {

/// To two digits, so that the printed figure is itself enough.
double roundedUp(double value) {
    const double unit = std::pow(10.0, std::floor(std::log10(value)) - 1);
    return std::ceil(value / unit * (1 + 1e-9)) * unit;
}

/// The vertices that the patches will need. The second-derivative bound is cheap and always too
/// high; if it passes the limit, estimates for a few patches tell by how much it is too high.
double expectedVertices(const Surface& surface, const std::vector<Goal>& goals) {
    constexpr size_t mostEstimates = 64;
    std::vector<double> upper(surface.patches.size());
    parallelFor(upper.size(), [&](size_t k) {
        const SurfacePatch& patch = surface.patches[k];
        const auto [u, v] =
            segmentsByHessian(derivativeBounds(classicalNet(patch, middleOf(patch.net))));
        const double least = 2 + (goals[k].angle > 0 ? 4 / goals[k].angle : 0);
        const double scale = 1 / std::sqrt(goals[k].distance);
        upper[k] = patch.degenerate ? 0 : (u * scale + least) * (v * scale + least);
    });
    const double total = std::accumulate(upper.begin(), upper.end(), 0.0);
    if (total <= maxVertices)
        return total;

    // Patches are picked in proportion to their upper counts.
    std::vector<std::pair<size_t, double>> picks;
    double passed = 0;
    for (size_t k = 0; k < upper.size(); ++k) {
        const double before = std::round(passed / total * mostEstimates);
        passed += upper[k];
        if (const double times = std::round(passed / total * mostEstimates) - before; times > 0)
            picks.emplace_back(k, times);
    }
    std::vector<double> shares(picks.size());
    parallelFor(picks.size(), [&](size_t pick) {
        const auto [k, times] = picks[pick];
        GridCertifier certifier(surface.patches[k], goals[k]);
        const Grid grid = inItem(
            "patch", k, [&] { return estimateGrid(certifier, surface.patches[k].fewestSegments); });
        shares[pick] =
            times * (grid.along[0].segments() + 1.0) * (grid.along[1].segments() + 1.0) / upper[k];
    });
    return total * std::accumulate(shares.begin(), shares.end(), 0.0) / mostEstimates;
}

} // namespace

double roundingAllowance(const Net& net, const Vec3& origin) {
    const Vec3 middle = middleOf(net);
    Net local = net;
    for (Vec4& point : local.points)
        point = relativeTo(point, middle);
    const double steps =
        (4.0 * static_cast<double>(net.m + net.n) + 8) * (hasWeights(net.points) ? 2 : 1);
    return 0x1p-24 * (glm::distance(middle, origin) + steps * radiusOf(local)) +
           0x1p-50 * glm::length(middle);
}

std::vector<Goal> goalsFor(const Plan& plan, const Accuracy& accuracy) {
    const Surface& surface = plan.surface;
    const size_t patches = surface.patches.size();
    std::vector<double> lost(patches + surface.curves.size());
    parallelFor(lost.size(), [&](size_t k) {
        lost[k] = k < patches ? roundingAllowance(surface.patches[k].net, plan.info.origin) +
                                    surface.patches[k].slack
                              : roundingAllowance(netOf(surface.curves[k - patches].points),
                                                  plan.info.origin);
    });
    const auto worst = std::max_element(lost.begin(), lost.end());
    const double floor = lost.empty() ? 0 : 2 * *worst;
    const double tolerance = std::max(accuracy.tolerance, floor);
    std::vector<Goal> goals;
    goals.reserve(lost.size());
    for (const double part : lost)
        goals.push_back({tolerance - part - accuracy.reserved, accuracy.angle});

    if (const double vertices = expectedVertices(surface, goals); vertices > maxVertices) {
        if (accuracy.angle > 0)
            fail(ErrorKind::Limit,
                 "this tolerance and angle need about {:.2g} vertices, past the limit of {}",
                 vertices, maxVertices);
        fail(ErrorKind::Limit,
             "the tolerance {} needs more vertices than the limit of {}; the smallest that would "
             "work is about {:.2g}",
             accuracy.tolerance, maxVertices, roundedUp(1.2 * tolerance * vertices / maxVertices));
    }
    if (accuracy.tolerance < floor) {
        const auto item = static_cast<size_t>(worst - lost.begin());
        const bool gaps = item < patches && 2 * surface.patches[item].slack > *worst;
        fail(ErrorKind::Limit,
             "the tolerance {} is finer than {}; the smallest that would work is {:.2g}",
             accuracy.tolerance,
             gaps ? "the gaps that are closed at this model's seams"
                  : "float32 can honour for this model",
             roundedUp(floor));
    }
    return goals;
}

} // namespace pqtess
