#include "geometry/normal.hpp"

#include <algorithm>

namespace pqtess {

TangentScale tangentScale(const Net& net) {
    const bool rational = hasWeights(net.points);
    double heaviest = 0;
    double reachU = 0;
    double reachV = 0;
    // The offset of a point from the start of its line, times its weight.
    const auto reach = [&](const Vec4& point, const Vec4& start, const Vec4& corner) {
        const Vec3 offset = rational
                                ? Vec3(relativeTo(point, project(start.w != 0 ? start : corner)))
                                : Vec3(point - start);
        return std::max({std::abs(offset.x), std::abs(offset.y), std::abs(offset.z)});
    };
    for (size_t i = 0; i <= net.m; ++i) {
        for (size_t j = 0; j <= net.n; ++j) {
            heaviest = std::max(heaviest, std::abs(net.at(i, j).w));
            reachU = std::max(reachU, reach(net.at(i, j), net.at(0, j), net.at(0, 0)));
            reachV = std::max(reachV, reach(net.at(i, j), net.at(i, 0), net.at(0, 0)));
        }
    }
    return {reachU > 0 ? heaviest / reachU : 0, reachV > 0 ? heaviest / reachV : 0};
}

} // namespace pqtess
