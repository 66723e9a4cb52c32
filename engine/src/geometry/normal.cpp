#include "geometry/normal.hpp"

#include <algorithm>

namespace pqtess {

namespace {

/// Without weights, in whole vectors: it runs for every patch of every batch.
TangentScale plainScale(const Net& net) {
    Vec4 alongU(0), alongV(0);
    for (size_t i = 0; i <= net.m; ++i) {
        for (size_t j = 0; j <= net.n; ++j) {
            for (int k = 0; k < 4; ++k) {
                const double u = std::abs(net.at(i, j)[k] - net.at(0, j)[k]),
                             v = std::abs(net.at(i, j)[k] - net.at(i, 0)[k]);
                alongU[k] = u > alongU[k] ? u : alongU[k];
                alongV[k] = v > alongV[k] ? v : alongV[k];
            }
        }
    }
    const auto inverse = [](const Vec4& reach) {
        const double longest = std::max({reach.x, reach.y, reach.z});
        return longest > 0 ? 1 / longest : 0;
    };
    return {inverse(alongU), inverse(alongV)};
}

} // namespace

TangentScale tangentScale(const Net& net) {
    if (!hasWeights(net.points))
        return plainScale(net);
    double heaviest = 0;
    double reachU = 0;
    double reachV = 0;
    // The offset of a point from the start of its line, times its weight.
    const auto reach = [&](const Vec4& point, const Vec4& start, const Vec4& corner) {
        const Vec3 offset(relativeTo(point, project(start.w != 0 ? start : corner)));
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
