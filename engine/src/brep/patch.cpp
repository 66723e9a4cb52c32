#include "brep/patch.hpp"

#include "geometry/bernstein.hpp"
#include "geometry/conversion.hpp"

namespace pqtess {

Net classicalNet(const SurfacePatch& patch, const Vec3& origin) {
    Net net = patch.net;
    for (Vec4& point : net.points)
        point = relativeTo(point, origin);
    return toClassical(std::move(net), patch.ratioU, patch.ratioV);
}

Net classicalNet(const SurfaceCurve& curve) {
    Polygon points = curve.points;
    for (Vec4& point : points)
        point = relativeTo(point, curve.start);
    return netOf(toClassical(std::move(points), curve.ratio));
}

double radiusOf(const Net& net) {
    double farthest = 0;
    double longest = 0;
    bool convex = true;
    for (const Vec4& point : net.points) {
        const double length = glm::length(Vec3(point));
        convex = convex && point.w > 0;
        longest = std::max(longest, length);
        farthest = convex ? std::max(farthest, length / point.w) : 0;
    }
    // A tiny weight throws its point far out, though it hardly pulls the surface.
    constexpr double suspectRatio = 4;
    if (convex && farthest <= suspectRatio * longest)
        return farthest;
    return std::min(convex ? farthest : HUGE_VAL, longest / lowestWeight(net));
}

double slendernessOf(const Net& net, Direction along) {
    constexpr double stoutest = 4, thinnest = 1e6; // Below that, a patch has no area in float32.
    const auto meanLength = [&](Direction direction) {
        const size_t lines = net.degree(other(direction)) + 1;
        double sum = 0;
        for (size_t line = 0; line < lines; ++line) {
            std::optional<Vec3> last;
            for (size_t k = 0; k <= net.degree(direction); ++k) {
                if (const Vec4& point =
                        direction == Direction::U ? net.at(k, line) : net.at(line, k);
                    point.w != 0) {
                    sum += glm::distance(project(point), last.value_or(project(point)));
                    last = project(point);
                }
            }
        }
        return sum / static_cast<double>(lines);
    };
    return std::clamp(meanLength(along) / (stoutest * meanLength(other(along)) + 1e-300), 1.0,
                      thinnest);
}

Vec3 middleOf(const Net& net) {
    return (project(net.at(0, 0)) + project(net.at(net.m, 0)) + project(net.at(0, net.n)) +
            project(net.at(net.m, net.n))) /
           4.0;
}

double gapBound(const Polygon& a, const Polygon& b) {
    if (a == b)
        return 0;
    if (hasWeights(a) || hasWeights(b)) {
        Net x = netOf(timesWeights(a, b));
        Net y = netOf(timesWeights(b, a));
        normalizeWeights(x);
        normalizeWeights(y);
        return distanceBound(x, y);
    }
    const size_t degree = std::max(a.size(), b.size()) - 1;
    return distanceBound(netOf(elevated(a, degree)), netOf(elevated(b, degree)));
}

} // namespace pqtess
