#include "certify/derivative_bounds.hpp"

#include "geometry/bernstein.hpp"

#include <algorithm>
#include <cmath>

namespace pqtess {
namespace {

/// A bound for each derivative of order a along u and b along v, up to a + b = 3.
using Orders = std::array<std::array<double, 4>, 4>;

/// The largest length and the largest weight among the differences of one order along v, in the
/// first rows of a net.
template <bool Weights, size_t Order>
std::pair<double, double> largestDifferences(const Polygon& points, size_t rows, size_t stride) {
    double square = 0, weight = 0;
    for (size_t i = 0; i < rows; ++i) {
        for (size_t j = 0; j + Order < stride; ++j) {
            const Vec4* p = &points[i * stride + j];
            const Vec4 difference = Order == 0   ? p[0]
                                    : Order == 1 ? p[1] - p[0]
                                    : Order == 2 ? (p[2] - p[1]) - (p[1] - p[0])
                                                 : (p[3] - p[0]) - 3.0 * (p[2] - p[1]);
            square = std::max(square, glm::dot(Vec3(difference), Vec3(difference)));
            weight = Weights ? std::max(weight, std::abs(difference.w)) : 0;
        }
    }
    return {std::sqrt(square), weight};
}

/// Of the numerator, then of the denominator. The control points of a derivative are differences of
/// the net's, times falling degrees. Orders below the second matter only to a quotient.
template <bool Weights>
std::pair<Orders, Orders> hullBounds(const Net& net) {
    constexpr std::array ofOrder{largestDifferences<Weights, 0>, largestDifferences<Weights, 1>,
                                 largestDifferences<Weights, 2>, largestDifferences<Weights, 3>};
    const size_t stride = net.n + 1;
    thread_local Polygon lines; // Kept, since this is the planner's most frequent call.
    lines = net.points;
    Orders points{};
    Orders weights{};
    double factorU = 1;
    for (size_t a = 0; a <= std::min<size_t>(3, net.m);
         factorU *= static_cast<double>(net.m - a++)) {
        double factor = factorU;
        for (size_t b = 0; a + b <= 3 && b <= net.n; factor *= static_cast<double>(net.n - b++)) {
            if (Weights || a + b >= 2) {
                const auto [length, weight] = ofOrder[b](lines, net.m + 1 - a, stride);
                points[a][b] = factor * length;
                weights[a][b] = factor * weight;
            }
        }
        for (size_t k = 0; a < 3 && k < (net.m - a) * stride; ++k)
            lines[k] = lines[k + stride] - lines[k];
    }
    return {points, weights};
}

DerivativeBounds named(const Orders& orders) {
    return {orders[2][0], orders[1][1], orders[0][2], orders[3][0],
            orders[2][1], orders[1][2], orders[0][3]};
}

/// The net of the surface minus the bilinear patch of its corners, one degree higher each way.
const Net& minusBilinear(const Net& net) {
    thread_local Net rest; // Kept, like the lines above.
    rest.m = net.m + 1;
    rest.n = net.n + 1;
    rest.points.assign((net.m + 2) * (net.n + 2), Vec4(0));
    const double unit = 1 / static_cast<double>(rest.m * rest.n);
    for (size_t a = 0; a < 2; ++a) {
        const Vec3 first = project(net.at(a * net.m, 0)), last = project(net.at(a * net.m, net.n));
        for (size_t i = 0; i <= net.m; ++i) {
            const double share = unit * static_cast<double>(a == 1 ? i + 1 : rest.m - i);
            Vec4 carried(0);
            double rising = 1, falling = static_cast<double>(rest.n);
            for (size_t j = 0; j <= net.n; ++j, ++rising, --falling) {
                const Vec4 point = net.at(i, j);
                rest.at(i + a, j) += carried + share * falling * relativeTo(point, first);
                carried = share * rising * relativeTo(point, last);
            }
            rest.at(i + a, rest.n) += carried;
        }
    }
    return rest;
}

/// Leibniz's rule on N = wS, solved for the highest derivative of S. Taking the bilinear part out
/// first keeps the size of the patch from entering through the derivatives of w.
DerivativeBounds quotientBounds(const Net& net, double lowest) {
    const auto [numerator, weight] = hullBounds<true>(minusBilinear(net));
    constexpr Orders pascal{{{1}, {1, 1}, {1, 2, 1}, {1, 3, 3, 1}}};
    const double inverse = 1 / lowest;
    Orders surface{};
    for (size_t a = 0; a <= 3; ++a) {
        for (size_t b = 0; a + b <= 3; ++b) {
            double sum = numerator[a][b];
            for (size_t i = 0; i <= a; ++i)
                for (size_t j = i == 0 ? 1 : 0; j <= b; ++j)
                    sum += pascal[a][i] * pascal[b][j] * weight[i][j] * surface[a - i][b - j];
            surface[a][b] = sum * inverse;
        }
    }
    surface[1][1] += glm::length(project(net.at(0, 0)) - project(net.at(net.m, 0)) -
                                 project(net.at(0, net.n)) + project(net.at(net.m, net.n)));
    return named(surface);
}

Direction steepestWeights(const Net& net) {
    double alongU = 0;
    double alongV = 0;
    for (size_t i = 0; i <= net.m; ++i) {
        for (size_t j = 0; j <= net.n; ++j) {
            alongU = std::max(alongU, std::abs(net.at(i, j).w - net.at(0, j).w));
            alongV = std::max(alongV, std::abs(net.at(i, j).w - net.at(i, 0).w));
        }
    }
    return alongU >= alongV ? Direction::U : Direction::V;
}

/// Halves the net until its weights are within a factor of 2, or the halvings are used up.
DerivativeBounds rationalBounds(const Net& net, int halvings) {
    const auto [least, most] =
        std::minmax_element(net.points.begin(), net.points.end(),
                            [](const Vec4& a, const Vec4& b) { return a.w < b.w; });
    if (most->w <= 2 * least->w || halvings == 0)
        return quotientBounds(net, least->w > 0 ? least->w : std::max(lowestWeight(net), 1e-12));
    const Direction along = steepestWeights(net);
    DerivativeBounds bounds = rationalBounds(restricted(net, along, 0, 0.5), halvings - 1);
    bounds.include(rationalBounds(restricted(net, along, 0.5, 1), halvings - 1));
    return along == Direction::U ? stretched(bounds, 2, 1) : stretched(bounds, 1, 2);
}

} // namespace

DerivativeBounds stretched(const DerivativeBounds& b, double su, double sv) {
    return {b.uu * su * su,       b.uv * su * sv,       b.vv * sv * sv,      b.uuu * su * su * su,
            b.uuv * su * su * sv, b.uvv * su * sv * sv, b.vvv * sv * sv * sv};
}

DerivativeBounds hullDerivativeBounds(const Net& net) {
    if (!hasWeights(net.points))
        return named(hullBounds<false>(net).first);
    const auto [least, most] =
        std::ranges::minmax(net.points, {}, [](const Vec4& p) { return p.w; });
    constexpr double huge = 1e60;
    return least.w > 1e-12 * most.w ? quotientBounds(net, least.w)
                                    : DerivativeBounds{huge, huge, huge, huge, huge, huge, huge};
}

DerivativeBounds derivativeBounds(const Net& net) {
    return hasWeights(net.points) ? rationalBounds(net, 12) : named(hullBounds<false>(net).first);
}

std::array<double, 2> segmentsByHessian(const DerivativeBounds& bounds) {
    // The error is at most (uu hu^2 + 2 uv hu hv + vv hv^2) / 8, and 2 hu hv <= k hu^2 + hv^2 / k.
    const double floor = bounds.uv / 16 + 1e-300;
    const double k = std::sqrt((bounds.uu + floor) / (bounds.vv + floor));
    return {std::sqrt((bounds.uu + bounds.uv * k) / 4), std::sqrt((bounds.vv + bounds.uv / k) / 4)};
}

BlockBounds::BlockBounds(const Net& net, size_t alongU, size_t alongV)
    : alongU_(alongU), alongV_(alongV) {
    const auto part = [](const Net& whole, Direction along, size_t k, size_t count) {
        return restricted(whole, along, static_cast<double>(k) / static_cast<double>(count),
                          static_cast<double>(k + 1) / static_cast<double>(count));
    };
    blocks_.reserve(alongU * alongV);
    for (size_t i = 0; i < alongU; ++i) {
        const Net band = part(net, Direction::U, i, alongU);
        for (size_t j = 0; j < alongV; ++j)
            blocks_.push_back(stretched(derivativeBounds(part(band, Direction::V, j, alongV)),
                                        static_cast<double>(alongU), static_cast<double>(alongV)));
    }
}

} // namespace pqtess
