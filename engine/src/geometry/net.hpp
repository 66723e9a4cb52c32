#pragma once

#include <pqtess/geometry.hpp>

#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace pqtess {

using std::size_t;
using Vec2 = glm::dvec2;

inline constexpr size_t maxOrder = maxDegree + 1;

/// The homogeneous control points of a curve.
using Polygon = std::vector<Vec4>;

/// One value for each control point of a direction.
using PerPoint = std::array<double, maxOrder>;

/// A bare grid of homogeneous control points, of degree m along u and n along v. A curve is a net
/// with n = 0. Unlike a Patch it has no invariants, and its basis is the caller's business.
struct Net {
    size_t m = 0;
    size_t n = 0;
    std::vector<Vec4> points;

    Vec4& at(size_t i, size_t j) { return points[i * (n + 1) + j]; }
    const Vec4& at(size_t i, size_t j) const { return points[i * (n + 1) + j]; }
    size_t degree(Direction along) const { return along == Direction::U ? m : n; }

    /// The polygon that runs in this direction, at this index of the other.
    Polygon line(Direction along, size_t index) const;
    void setLine(Direction along, size_t index, const Polygon& polygon);
};

Net netOf(const Patch& patch);
Net netOf(Polygon polygon);
Net netOf(const Curve& curve);

/// Whether all weights are positive, and the heaviest is over `ratio` times the lightest.
bool weightsSpreadBeyond(const Net& net, double ratio);

inline Direction other(Direction direction) {
    return direction == Direction::U ? Direction::V : Direction::U;
}

inline double cross(const Vec2& a, const Vec2& b) {
    return a.x * b.y - a.y * b.x;
}

inline Vec3 project(const Vec4& point) {
    return Vec3(point) / point.w;
}

/// The homogeneous point in a frame whose origin is at `origin`.
inline Vec4 relativeTo(const Vec4& point, const Vec3& origin) {
    return {Vec3(point) - origin * point.w, point.w};
}

bool hasWeights(std::span<const Vec4> points);

/// Applies a function from Polygon to Polygon to every line of one direction. A net without
/// weights stays so, whatever the rounding.
template <class Map>
Net mapLines(const Net& net, Direction along, const Map& map) {
    Net result;
    for (size_t index = 0; index <= net.degree(other(along)); ++index) {
        const Polygon mapped = map(net.line(along, index));
        if (index == 0) {
            result.m = along == Direction::U ? mapped.size() - 1 : net.m;
            result.n = along == Direction::V ? mapped.size() - 1 : net.n;
            result.points.resize((result.m + 1) * (result.n + 1));
        }
        result.setLine(along, index, mapped);
    }
    if (!hasWeights(net.points))
        for (Vec4& point : result.points)
            point.w = 1;
    return result;
}

} // namespace pqtess
