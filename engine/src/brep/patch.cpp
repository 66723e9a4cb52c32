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
