#pragma once

// Tools for classical nets, in the Bernstein basis.

#include "geometry/net.hpp"

namespace pqtess {

double binomial(size_t n, size_t k);

/// The point of a curve at t.
Vec4 pointAt(std::span<const Vec4> polygon, double t);

double distanceToSegment(const Vec3& point, const Vec3& from, const Vec3& to);

/// In place, the polygon of the part in [from, to] of a curve whose points lie `stride` apart.
inline void restrictLine(Vec4* points, size_t stride, size_t degree, double from, double to) {
    const auto at = [&](size_t k) -> Vec4& { return points[k * stride]; };
    for (size_t level = 1; to < 1 && level <= degree; ++level)
        for (size_t k = degree; k >= level; --k)
            at(k) = at(k - 1) + to * (at(k) - at(k - 1));
    const double start = from / to;
    for (size_t level = 1; from > 0 && level <= degree; ++level)
        for (size_t k = 0; k + level <= degree; ++k)
            at(k) += start * (at(k + 1) - at(k));
}

/// The net of the part where one parameter is in [from, to].
Net restricted(Net net, Direction along, double from, double to);

/// A curve times the polynomial whose coefficients are the weights of `factor`. It is the same
/// curve, with the sum of the degrees.
Polygon timesWeights(const Polygon& polygon, const Polygon& factor);

/// Scales a net so that its corner weights are positive and its heaviest weight is 1.
void normalizeWeights(Net& net);

/// A lower bound on the denominator. It is positive unless the denominator reaches zero, or comes
/// too close to tell.
double lowestWeight(const Net& net);

/// An upper bound on the distance between the points that two nets of equal degrees have at the
/// same parameters.
double distanceBound(const Net& a, const Net& b);

} // namespace pqtess
