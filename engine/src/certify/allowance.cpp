#include "certify/allowance.hpp"

#include "brep/patch.hpp"
#include "geometry/bernstein.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// The roundings on the way to a vertex, each of which may cost a unit of the net's radius.
double stepsOf(size_t degree) {
    return 4.0 * static_cast<double>(degree) + 8;
}

double allowanceAround(const Vec3& middle, double units, const Vec3& origin) {
    return 0x1p-24 * (glm::distance(middle, origin) + units) + 0x1p-50 * glm::length(middle);
}

} // namespace

double roundingAllowance(const Net& net, const Vec3& origin) {
    const Vec3 middle = middleOf(net);
    Net local = net;
    for (Vec4& point : local.points)
        point = relativeTo(point, middle);
    const double steps = stepsOf(net.m + net.n) * (hasWeights(net.points) ? 2 : 1);
    return allowanceAround(middle, steps * radiusOf(local), origin);
}

double roundingAllowance(const Bicubic& net, const Vec3& origin) {
    const Vec3 middle = 0.25 * (net[0] + net[3] + net[12] + net[15]);
    double squared = 0;
    for (const Vec3& point : net)
        squared = std::max(squared, glm::dot(point - middle, point - middle));
    return allowanceAround(middle, stepsOf(6) * std::sqrt(squared), origin);
}

double roundingAllowance(const Bounds& box, size_t degree, const Vec3& origin, double largest) {
    const double steps = 8.0 * static_cast<double>(degree) + 16;
    return 0x1p-24 * (glm::distance(box.centre(), origin) + box.diagonal() +
                      steps * std::min(box.diagonal(), largest)) +
           0x1p-50 * glm::length(box.centre());
}

bool roundsAsSmallNet(const Net& net, double largest) {
    const Vec3 middle = middleOf(net);
    const double radius = (hasWeights(net.points) ? 1 : 2) * largest;
    return std::ranges::all_of(net.points, [&](const Vec4& point) {
        return point.w == 0 || !(glm::distance(project(point), middle) > radius);
    });
}

double roundedUp(double value) {
    const double unit = std::pow(10.0, std::floor(std::log10(value)) - 1);
    return std::ceil(value / unit * (1 + 1e-9)) * unit;
}

} // namespace pqtess
