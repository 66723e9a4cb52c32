// Loops may run either way. The one with the largest area in the parameters is the outer one, and
// the sign of each area then says on which side of its loop the face lies.

#include "brep/inward.hpp"

namespace pqtess {
namespace {

/// Nothing if the loop winds round the surface.
std::optional<double> signedAreaOf(const Complex& complex, const ComplexFace& face,
                                   std::span<const Use> loop) {
    constexpr int samples = 6; // For each edge. Only the sign and the rough size matter.
    const Chart& chart = *face.chart;
    std::vector<Vec2> points;
    for (const Use& use : loop) {
        const Path& path = complex.edges[use.edge].path;
        for (int k = 0; k < samples; ++k) {
            const double share = (k + 0.5) / samples;
            const std::optional<Vec2> last =
                points.empty() ? std::nullopt : std::optional(points.back());
            const Vec2 uv = chart
                                .invert(path.at(path.end() * (use.reversed ? 1 - share : share)),
                                        last, complex.tolerancesOf(face).resolution,
                                        complex.tolerancesOf(face).sewing)
                                .uv;
            points.push_back(chart.nearestTurn(uv, last.value_or(uv)));
        }
    }
    if (chart.nearestTurn(points.front(), points.back()) != points.front())
        return std::nullopt;
    double area = 0;
    for (size_t k = 2; k < points.size(); ++k)
        area += cross(points[k - 1] - points[0], points[k] - points[0]);
    return area;
}

} // namespace

Vec3 inwardFrom(const Complex& complex, const Edge& edge, double at) {
    const Use& own = edge.uses[0];
    const ComplexFace& face = complex.faces[own.face];
    double ownArea = 0, largest = 0;
    for (const std::vector<Use>& loop : face.loops) {
        const std::optional<double> area = signedAreaOf(complex, face, loop);
        if (!area)
            return Vec3(0);
        ownArea = std::ranges::count(loop, own.edge, &Use::edge) > 0 ? *area : ownArea;
        largest = std::max(largest, std::abs(*area));
    }
    const bool isOnLeft = ((ownArea > 0) == (std::abs(ownArea) == largest)) != own.reversed;
    const auto [point, tangent] = edge.path.pointAndTangent(at);
    const Vec2 uv = face.chart
                        ->invert(point, {}, complex.tolerancesOf(face).resolution,
                                 complex.tolerancesOf(face).sewing)
                        .uv;
    const Vec3 left = glm::cross(normalOrZero(face.chart->at(uv)), tangent);
    return left * ((isOnLeft ? 1 : -1) / (glm::length(left) + 1e-300));
}

} // namespace pqtess
