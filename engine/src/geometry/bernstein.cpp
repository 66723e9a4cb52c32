#include "geometry/bernstein.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace pqtess {
namespace {

/// The direction in which the weights bend most, and so the one whose halving tightens their hull.
Direction roughestDirection(const Net& net) {
    double alongU = 0;
    double alongV = 0;
    for (size_t i = 0; i <= net.m; ++i) {
        for (size_t j = 0; j <= net.n; ++j) {
            const double twice = 2 * net.at(i, j).w;
            if (i > 0 && i < net.m)
                alongU =
                    std::max(alongU, std::abs(net.at(i - 1, j).w + net.at(i + 1, j).w - twice));
            if (j > 0 && j < net.n)
                alongV =
                    std::max(alongV, std::abs(net.at(i, j - 1).w + net.at(i, j + 1).w - twice));
        }
    }
    return alongU >= alongV ? Direction::U : Direction::V;
}

/// Halves the net until its least weight is near a corner's, which is a true value. Each halving
/// spends one of `budget`, so that a denominator that touches zero ends the search.
double lowestWeight(const Net& net, int& budget) {
    double least = net.points[0].w;
    for (const Vec4& point : net.points)
        least = std::min(least, point.w);
    const double corner =
        std::min({net.at(0, 0).w, net.at(net.m, 0).w, net.at(0, net.n).w, net.at(net.m, net.n).w});
    if (corner <= 0 || least >= 0.75 * corner || --budget < 0)
        return least;
    const Direction along = roughestDirection(net);
    const double first = lowestWeight(restricted(net, along, 0, 0.5), budget);
    return first > 0 ? std::min(first, lowestWeight(restricted(net, along, 0.5, 1), budget))
                     : first;
}

/// Horner's rule on the Bernstein form.
template <size_t Order>
Vec4 horner(std::span<const Vec4, Order> polygon, double t) {
    const size_t degree = polygon.size() - 1;
    Vec4 sum = polygon[0];
    double factor = 1;
    for (size_t k = 1; k <= degree; ++k) {
        factor *= t * static_cast<double>(degree + 1 - k) / static_cast<double>(k);
        sum = sum * (1 - t) + factor * polygon[k];
    }
    return sum;
}

} // namespace

double binomial(size_t n, size_t k) {
    double product = 1;
    for (size_t i = 1; i <= k; ++i)
        product = product * static_cast<double>(n + 1 - i) / static_cast<double>(i);
    return product;
}

Vec4 pointAt(std::span<const Vec4> polygon, double t) {
    // Lines, conics and cubics are most of all curves, so their loops are unrolled.
    switch (polygon.size()) {
    case 2:
        return horner(polygon.first<2>(), t);
    case 3:
        return horner(polygon.first<3>(), t);
    case 4:
        return horner(polygon.first<4>(), t);
    default:
        return horner(polygon, t);
    }
}

double distanceToSegment(const Vec3& point, const Vec3& from, const Vec3& to) {
    const Vec3 chord = to - from;
    const double squared = glm::dot(chord, chord);
    const double t =
        squared > 0 ? std::clamp(glm::dot(point - from, chord) / squared, 0.0, 1.0) : 0;
    return glm::length(point - from - t * chord);
}

Net restricted(Net net, Direction along, double from, double to) {
    for (size_t k = 0; k <= net.degree(other(along)); ++k) {
        if (along == Direction::U)
            restrictLine(&net.at(0, k), net.n + 1, net.m, from, to);
        else
            restrictLine(&net.at(k, 0), 1, net.n, from, to);
    }
    return net;
}

Polygon timesWeights(const Polygon& polygon, const Polygon& factor) {
    const size_t m = polygon.size() - 1;
    const size_t n = factor.size() - 1;
    Polygon product(m + n + 1, Vec4(0));
    for (size_t j = 0; j <= n; ++j) {
        const double weight = factor[j].w * binomial(n, j);
        for (size_t i = 0; i <= m; ++i)
            product[i + j] += polygon[i] * (weight * binomial(m, i));
    }
    for (size_t k = 0; k <= m + n; ++k)
        product[k] /= binomial(m + n, k);
    return product;
}

void normalizeWeights(Net& net) {
    double heaviest = 0;
    for (const Vec4& point : net.points)
        heaviest = std::max(heaviest, std::abs(point.w));
    const double divisor = std::copysign(heaviest, net.points[0].w);
    if (divisor != 1 && divisor != 0)
        for (Vec4& point : net.points)
            point /= divisor;
}

double lowestWeight(const Net& net) {
    int budget = 1024;
    const double lowest = lowestWeight(net, budget);
    if (lowest > 1e-12)
        return lowest;
    // Weights that are all positive prove it by themselves, however small.
    double least = net.points[0].w;
    for (const Vec4& point : net.points)
        least = std::min(least, point.w);
    return least;
}

double distanceBound(const Net& a, const Net& b) {
    // With A = Na/Wa and B = Nb/Wb:  A - B = ((Na - Nb) - B (Wa - Wb)) / Wa.
    const Vec3 origin = project(b.points[0]);
    double numerators = 0;
    double weights = 0;
    double reach = 0;
    for (size_t k = 0; k < a.points.size(); ++k) {
        const Vec4 local = relativeTo(b.points[k], origin);
        const Vec4 difference = relativeTo(a.points[k], origin) - local;
        numerators = std::max(numerators, glm::length(Vec3(difference)));
        weights = std::max(weights, std::abs(difference.w));
        reach = std::max(reach, glm::length(Vec3(local)));
    }
    if (!hasWeights(a.points) && !hasWeights(b.points))
        return numerators;
    const double lowestA = lowestWeight(a);
    const double lowestB = lowestWeight(b);
    if (lowestA <= 0 || lowestB <= 0)
        return std::numeric_limits<double>::infinity();
    return (numerators + weights * reach / lowestB) / lowestA;
}

} // namespace pqtess
