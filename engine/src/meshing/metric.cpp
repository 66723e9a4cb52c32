// A flat triangle is about R^2 / 2 from a surface, where R is its circumradius in the second
// fundamental form (Nadler, 1986). So the metric is that form, with its principal curvatures made
// positive, over twice the distance.

#include "meshing/metric.hpp"

namespace pqtess {
namespace {

/// Of the budget. Aiming higher saves nothing, since more triangles then fail and are split.
constexpr double aim = 0.8;
/// The same for the square of the longest edge.
constexpr double edgeAim = 0.75;
/// On a saddle the two curvatures partly cancel.
constexpr double saddleRelief = 0.8;
/// Of the least radius of curvature: on a tube thinner than the budget, a triangle that strays
/// further would face the wrong way.
constexpr double mostStray = 0.2;
/// In sizes of the face. Long enough that a cylinder's triangles run from end to end.
constexpr double longestReach = 8;
/// A line that is straight in the parameters may curve sideways on the surface, as round the top of
/// a torus. A triangle along it must then not be so long that it sags by much of its own width.
constexpr double sidewaysWeight = 2;
constexpr double slenderness = 4; ///< Of the stiffnesses. Below that, no triangle is so long.
/// Of the budget times the curvature. Round a tighter bend, the tolerance makes a triangle under 8
/// budgets in radius, and that alone keeps it short enough. An angle can make it far narrower.
constexpr double tightBend = 1.0 / 40;

} // namespace

Metric metricOf(const SecondOrder& point, const Vec3& normal, const ErrorBudget& budget,
                double size, bool followsThin) {
    const TangentFrame& frame = point.frame;
    const double flat = 1 / (longestReach * longestReach * size * size) +
                        3 / (edgeAim * budget.longestEdge * budget.longestEdge);
    const Metric first{glm::dot(frame.du, frame.du), glm::dot(frame.du, frame.dv),
                       glm::dot(frame.dv, frame.dv)};
    if (normal == Vec3(0))
        return Metric{1, 0, 1} * ((first.e + first.g) * flat + 1e-12);

    // The second form in an orthonormal frame, in which du is (a, 0) and dv is (b, c).
    const double a = std::sqrt(first.e), b = first.f / a, c = first.density() / a, slant = b / a;
    const double l = glm::dot(point.uu, normal), m = glm::dot(point.uv, normal),
                 n = glm::dot(point.vv, normal);
    const Metric second{l / first.e, (m - slant * l) / (a * c),
                        (n - slant * (2 * m - slant * l)) / (c * c)};
    const double mean = (second.e + second.g) / 2, half = (second.e - second.g) / 2;
    const double spread = std::sqrt(half * half + second.f * second.f);

    const double bend = std::abs(mean) + spread + 1e-300;
    const double distance = followsThin ? std::min(budget.distance, mostStray / bend)
                                        : budget.distance * std::max(budget.distance * bend, 1.0);
    const double relief = spread > std::abs(mean) ? saddleRelief : 1;
    const auto stiffness = [&](double curvature) {
        const double turning =
            budget.angle > 0
                ? 3 * std::pow(
                          std::min(std::abs(curvature) / budget.angle, 1 / budget.narrowestBend), 2)
                : 0;
        return std::max(relief * std::abs(curvature) / (2 * distance), turning) / aim + flat;
    };
    double high = stiffness(mean + spread), low = stiffness(mean - spread);
    if (const double stiffer = std::max(high, low);
        stiffer > slenderness * std::min(high, low) &&
        (relief * bend * distance < tightBend || budget.angle > 0)) {
        // The principal direction of the lesser stiffness, first in the frame and then in (u,v).
        const double sign = high < low ? 1 : -1;
        const Vec2 along = glm::normalize(sign * half > 0 ? Vec2(half + sign * spread, second.f)
                                                          : Vec2(second.f, sign * spread - half));
        const Vec2 step((along.x - b * along.y / c) / a, along.y / c);
        const Vec3 bent = point.uu * (step.x * step.x) + point.uv * (2 * step.x * step.y) +
                          point.vv * (step.y * step.y);
        const double sideways =
            std::abs(glm::dot(bent, glm::cross(normal, frame.du * step.x + frame.dv * step.y)));
        double& lesser = high < low ? high : low;
        lesser = std::clamp(sidewaysWeight * sideways * std::sqrt(stiffer), lesser, stiffer);
    }
    const double slope = spread > 0 ? (high - low) / (2 * spread) : 0;
    const Metric local{(high + low) / 2 + slope * half, slope * second.f,
                       (high + low) / 2 - slope * half};
    const Vec2 du(a, 0), dv(b, c);
    return {local.dot(du, du), local.dot(du, dv), local.dot(dv, dv)};
}

bool breaksDelaunay(const Metric& metric, const Vec2& a, const Vec2& b, const Vec2& c,
                    const Vec2& d) {
    // Points on one circle must not flip back and forth, nor at all for what the lattice rounds.
    constexpr double tie = 1e-5;
    const double atC = metric.dot(a - c, b - c) * cross(b - d, a - d);
    const double atD = metric.dot(a - d, b - d) * cross(a - c, b - c);
    return atC + atD < 0 &&
           atC + atD < -tie * (std::abs(atC) + std::abs(atD) +
                               metric.dot(a - b, a - b) * std::abs(cross(b - a, c - d)));
}

} // namespace pqtess
