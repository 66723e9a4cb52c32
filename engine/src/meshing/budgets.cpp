#include "meshing/budgets.hpp"

#include "certify/allowance.hpp"
#include "geometry/assembly.hpp"
#include "meshing/grid/estimate.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"

#include <algorithm>
#include <glm/trigonometric.hpp>
#include <numeric>

namespace pqtess {
namespace {

/// Of a body's own diagonal: a screw then looks round from as near as one would look at it alone.
constexpr double bodyTolerance = 1.0 / 500;
/// A length that is only this many times the rounding is too near to it to be asked for.
constexpr double roomyFactor = 16;
/// Between a twelfth and an eleventh of a turn, with room for the bound on a chord to overshoot.
constexpr double twelveSides = 0.56;
/// Of the diagonal. Nets above this many tolerances round enough to matter, and are quartered;
/// but no further than where the rounding of their places outweighs their own.
constexpr double tolerancesInNet = 20'000;
constexpr double smallestNet = 1.0 / 256;

/// The vertices that the patches will need. The second-derivative bound is cheap and always too
/// high; if it passes the limit, estimates for a few patches tell by how much it is too high.
double expectedVertices(const MeshingTask& task) {
    const std::vector<ComplexFace>& faces = task.complex.faces;
    const std::span<const ErrorBudget> budgets = task.budgets;
    constexpr size_t mostEstimates = 64;
    std::vector<double> upper(faces.size());
    parallelFor(upper.size(), [&](size_t k) {
        if (!suitsGrid(task, k))
            return;
        const SurfacePatch& patch = *faces[k].net;
        const auto [u, v] =
            segmentsByHessian(derivativeBounds(classicalNet(patch, middleOf(patch.net))));
        const double least = 2 + (budgets[k].angle > 0 ? 4 / budgets[k].angle : 0) +
                             2 * boxOf(patch.net.points).diagonal() / budgets[k].longestEdge;
        const double scale = 1 / std::sqrt(budgets[k].distance);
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
        GridCertifier certifier(*faces[k].net, budgets[k]);
        const Grid grid = inItem("patch", faces[k].source.index, [&] {
            return estimateGrid(certifier, faces[k].net->fewestSegments);
        });
        shares[pick] =
            times * (grid.along[0].segments() + 1.0) * (grid.along[1].segments() + 1.0) / upper[k];
    });
    return total * std::accumulate(shares.begin(), shares.end(), 0.0) / mostEstimates;
}

/// Edges count too, since they give the vertices on them their positions.
double lostOnFace(const Complex& complex, const ComplexFace& face, const Accuracy& accuracy) {
    const Vec3& origin = accuracy.origin;
    if (face.net)
        return roundingAllowance(face.net->net, origin) + face.net->slack;
    if (!face.chart)
        return 0;
    const Net& net = face.chart->nets()[0];
    double lost = roundingAllowance(face.chart->box(), net.m + net.n, origin, accuracy.largestNet) +
                  face.chart->slack();
    for (const std::vector<Use>& loop : face.loops) {
        for (const Use& use : loop) {
            const Path& path = complex.edges[use.edge].path;
            lost = std::max(lost, roundingAllowance(path.box(), path.spans[0].size(), origin,
                                                    complex.edges[use.edge].isLinked()
                                                        ? HUGE_VAL
                                                        : accuracy.largestNet));
        }
    }
    return lost;
}

/// A body near the origin is stored finely, however large the others are.
std::vector<Accuracy::Rounding> roundingsOf(const Model& model, const Complex& complex,
                                            double stretch, double absolute) {
    const BodyFrames& frames = complex.frames;
    std::vector<Bounds> boxes = frames.boxes.bodies, placed(boxes.size(), emptyBox);
    const std::vector<Node> nodes = nodesFor(model, frames);
    const std::vector<Mat4> worlds = worldTransforms(nodes);
    for (size_t k = 0; k < nodes.size(); ++k)
        for (const size_t body : nodes[k].bodies)
            include(placed[body], transformed(worlds[k], boxes[body]));
    boxes.push_back(complex.box);
    placed.push_back(nodes.empty() ? emptyBox : frames.placed);
    std::vector<Accuracy::Rounding> roundings;
    for (size_t k = 0; k < boxes.size(); ++k) {
        const double reserved = resolutionIn(placed[k], originFor(frames.placed)) + absolute;
        const double own =
            resolutionIn(holdsAny(boxes[k]) ? boxes[k] : complex.box, originFor(complex.box));
        roundings.push_back({reserved, std::max(own, reserved / stretch)});
    }
    return roundings;
}

} // namespace

double resolutionIn(const Bounds& box, const Vec3& origin) {
    return holdsAny(box)
               ? 0x1p-23 *
                     glm::length(glm::max(glm::abs(box.min - origin), glm::abs(box.max - origin)))
               : 0;
}

std::optional<double> absoluteRounding(const Bounds& box, double tolerance) {
    const double rounding = 0x1p-24 * glm::length(originFor(box));
    return rounding <= tolerance / 10 ? std::optional(rounding) : std::nullopt;
}

void checkLongestEdge(const ErrorBudget& budget, const MeshOptions& options) {
    if (!(budget.longestEdge > roomyFactor * budget.resolution))
        fail(ErrorKind::Limit, "edges of {} are shorter than float32 can honour for this model",
             *options.maxEdge);
}

Accuracy accuracyFor(const Model& model, const Complex& complex, const MeshOptions& options,
                     std::optional<double> asked) {

    if (complex.box.diagonal() == 0 && !model.empty())
        fail(ErrorKind::Input, "{}, so there is nothing to tessellate",
             std::ranges::any_of(model.bodies, &Body::hidden) ? "all of the model is hidden"
                                                              : "all control points coincide");
    const Bounds placed = complex.frames.placed;
    double stretch = 1;
    for (const Mat4& world : worldTransforms(model.nodes))
        stretch = std::max(stretch, stretchOf(world));
    const double tolerance = asked.value_or(defaultTolerance * complex.frames.diagonal);
    const std::optional<double> absolute = absoluteRounding(placed, tolerance);
    const double diagonal = complex.box.diagonal();
    return {tolerance,
            !asked,
            std::min(tolerance, defaultTolerance * complex.frames.diagonal),
            options.segments ? diagonal
                             : std::clamp(tolerancesInNet * tolerance / stretch,
                                          smallestNet * diagonal, diagonal),
            stretch,
            roundingsOf(model, complex, stretch, absolute.value_or(0)),
            originFor(complex.box),
            originFor(placed),
            absolute.has_value(),
            model.gap};
}

std::vector<ErrorBudget> budgetsFor(const Complex& complex, const Accuracy& accuracy,
                                    const MeshOptions& options, Progress& progress) {
    const size_t faces = complex.faces.size();
    std::vector<double> lost(faces + complex.curves.size());
    const auto bodyOf = [&](size_t k) { return k < faces ? complex.faces[k].body : std::nullopt; };
    const auto roundingOf = [&](size_t k) {
        return accuracy.roundings[bodyOf(k).value_or(complex.bodies.size())];
    };
    std::vector<ErrorBudget> budgets;
    budgets.reserve(lost.size());
    if (options.segments) {
        for (size_t k = 0; k < lost.size(); ++k)
            budgets.push_back({HUGE_VAL, 0, roundingOf(k).resolution});
        return budgets;
    }
    parallelFor(lost.size(), [&](size_t k) {
        lost[k] = accuracy.modelGap +
                  accuracy.stretch *
                      (k < faces ? lostOnFace(complex, complex.faces[k], accuracy)
                                 : roundingAllowance(netOf(complex.curves[k - faces].points),
                                                     accuracy.origin));
    });
    const double angle = glm::radians(options.angleDegrees.value_or(0));
    const auto worst = std::max_element(lost.begin(), lost.end());
    const double floor =
        lost.empty() ? 0 : std::max(2 * *worst, 4 * accuracy.roundings.back().reserved);
    const double tolerance = std::max(accuracy.tolerance, floor);
    for (size_t k = 0; k < lost.size(); ++k) {
        const std::optional<size_t> body =
            accuracy.isDefault && bodyOf(k) && complex.faces[k].hasSurface() ? bodyOf(k)
                                                                             : std::nullopt;
        const auto [reserved, resolution] = roundingOf(k);
        const double taken = lost[k] + reserved;
        const double own = body ? std::max(bodyTolerance * accuracy.stretch *
                                               complex.frames.boxes.bodies[*body].diagonal(),
                                           roomyFactor * std::max(taken, resolution))
                                : tolerance;
        budgets.push_back({(std::min(tolerance, own) - taken) / accuracy.stretch, angle, resolution,
                           (options.maxEdge.value_or(HUGE_VAL) - 2 * taken) / accuracy.stretch,
                           std::min(accuracy.narrowestBend, own) / accuracy.stretch,
                           accuracy.isDefault ? twelveSides : 0});
        checkLongestEdge(budgets.back(), options);
    }
    if (const double vertices = expectedVertices({complex, budgets, options, tolerance, progress});
        vertices > maxVertices) {
        if (angle > 0 || options.maxEdge)
            fail(ErrorKind::Limit,
                 "this tolerance and {} need about {:.2g} vertices, past the limit of {}",
                 options.maxEdge ? "edge length" : "angle", vertices, maxVertices);
        fail(ErrorKind::Limit,
             "the tolerance {} needs more vertices than the limit of {}; the smallest that would "
             "work is about {:.2g}",
             accuracy.tolerance, maxVertices, roundedUp(1.2 * tolerance * vertices / maxVertices));
    }
    if (accuracy.tolerance < floor) {
        const auto item = static_cast<size_t>(worst - lost.begin());
        const bool gaps =
            item < faces && complex.faces[item].net && 2 * complex.faces[item].net->slack > *worst;
        fail(ErrorKind::Limit,
             "the tolerance {} is finer than {}; the smallest that would work is {:.2g}",
             accuracy.tolerance,
             2 * accuracy.modelGap > *worst
                 ? "these patches follow their cage, unless that is subdivided for it"
             : gaps ? "the gaps that are closed at this model's seams"
                    : "float32 can honour for this model",
             roundedUp(floor));
    }
    return budgets;
}

} // namespace pqtess
