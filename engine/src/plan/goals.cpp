#include "plan/goals.hpp"

#include "geometry/poles.hpp"

#include "sampling/grid/estimate.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"

#include <algorithm>
#include <numeric>

namespace pqtess {
namespace {

/// The vertices that the patches will need. The second-derivative bound is cheap and always too
/// high; if it passes the limit, estimates for a few patches tell by how much it is too high.
double expectedVertices(const JoinedModel& joined, const std::vector<Goal>& goals) {
    const Surface& surface = joined.surface;
    constexpr size_t mostEstimates = 64;
    std::vector<double> upper(surface.patches.size());
    parallelFor(upper.size(), [&](size_t k) {
        const SurfacePatch& patch = surface.patches[k];
        if (patch.degenerate || needsIrregular(joined, k))
            return;
        const auto [u, v] =
            segmentsByHessian(derivativeBounds(classicalNet(patch, middleOf(patch.net))));
        const double least = 2 + (goals[k].angle > 0 ? 4 / goals[k].angle : 0);
        const double scale = 1 / std::sqrt(goals[k].distance);
        upper[k] = (u * scale + least) * (v * scale + least);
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

/// Edges count too, since they give the vertices on them their positions.
double lostOnFace(const Complex& complex, size_t item, const Accuracy& accuracy) {
    const Vec3& origin = accuracy.origin;
    const ComplexFace& face = complex.faces[item];
    if (!face.chart || !face.fault.empty())
        return 0;
    const Net& net = face.chart->nets()[0];
    double lost = roundingAllowance(face.chart->box(), net.m + net.n, origin, accuracy.largestNet) +
                  face.chart->slack();
    for (const std::vector<Use>& loop : face.loops) {
        for (const Use& use : loop) {
            const Path& path = complex.edges[use.edge].path;
            lost = std::max(lost,
                            roundingAllowance(path.box(), path.spans[0].size(), origin, HUGE_VAL));
        }
    }
    return lost;
}

} // namespace

bool needsIrregular(const JoinedModel& joined, size_t patch) {
    constexpr double wildRatio = 30; // From about here, grids take seconds to find and are poor.
    const SurfacePatch& own = joined.surface.patches[patch];
    for (unsigned side = 0; side < 4; ++side)
        if (own.sides[side].pole && coneAtRepeatedPole(classicalNet(own, middleOf(own.net)), side))
            return true;
    if (!own.rational || own.degenerate || joined.sewn[patch])
        return joined.sewn[patch];
    const auto [lightest, heaviest] =
        std::ranges::minmax(own.net.points, {}, [](const Vec4& point) { return point.w; });
    return lightest.w > 0 && heaviest.w > wildRatio * lightest.w;
}

std::vector<Goal> goalsFor(const JoinedModel& joined, size_t faces, const Accuracy& accuracy) {
    const Surface& surface = joined.surface;
    const size_t patches = surface.patches.size();
    std::vector<double> lost(patches + faces + surface.curves.size());
    parallelFor(lost.size(), [&](size_t k) {
        lost[k] = accuracy.stretch *
                  (k < patches ? roundingAllowance(surface.patches[k].net, accuracy.origin) +
                                     surface.patches[k].slack
                   : k < patches + faces
                       ? lostOnFace(joined.complex, k, accuracy)
                       : roundingAllowance(netOf(surface.curves[k - patches - faces].points),
                                           accuracy.origin));
    });
    const auto worst = std::max_element(lost.begin(), lost.end());
    const double floor = lost.empty() ? 0 : std::max(2 * *worst, 4 * accuracy.reserved);
    const double tolerance = std::max(accuracy.tolerance, floor);
    std::vector<Goal> goals;
    goals.reserve(lost.size());
    for (const double part : lost)
        goals.push_back({(tolerance - part - accuracy.reserved) / accuracy.stretch, accuracy.angle,
                         accuracy.resolution});

    if (const double vertices = expectedVertices(joined, goals); vertices > maxVertices) {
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
