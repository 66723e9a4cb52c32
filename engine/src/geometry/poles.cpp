#include "geometry/poles.hpp"

#include "geometry/box.hpp"

#include <algorithm>

namespace pqtess {

std::optional<Net> coneAtRepeatedPole(const Net& net, unsigned side) {
    const Direction along = side < 2 ? Direction::U : Direction::V;
    const size_t rows = net.degree(other(along)) + 1;
    const auto rowAt = [&](size_t k) { return net.line(along, side % 2 == 0 ? k : rows - 1 - k); };
    const Vec3 pole = project(rowAt(0)[0]);
    const double reach = 1e-7 * boxOf(net.points).diagonal();
    const auto isAtPole = [&](const Vec4& point) {
        return glm::length(Vec3(relativeTo(point, pole))) <= reach * std::abs(point.w);
    };
    size_t first = 0;
    while (first < rows && std::ranges::all_of(rowAt(first), isAtPole))
        ++first;
    if (first < 2 || first == rows)
        return std::nullopt;

    Polygon tip = rowAt(0), rim = rowAt(first);
    for (size_t k = 0; k < rim.size(); ++k)
        rim[k] = tip[k] + Vec4(Vec3(relativeTo(rim[k], pole)), 0);
    Net cone{side < 2 ? net.m : 1, side < 2 ? 1 : net.n, Polygon(2 * rim.size())};
    cone.setLine(along, side % 2, tip);
    cone.setLine(along, 1 - side % 2, rim);
    return cone;
}

} // namespace pqtess
