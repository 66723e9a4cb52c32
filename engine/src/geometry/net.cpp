#include "geometry/net.hpp"

#include <algorithm>

namespace pqtess {

Polygon Net::line(Direction along, size_t index) const {
    Polygon polygon(degree(along) + 1);
    for (size_t k = 0; k < polygon.size(); ++k)
        polygon[k] = along == Direction::U ? at(k, index) : at(index, k);
    return polygon;
}

void Net::setLine(Direction along, size_t index, const Polygon& polygon) {
    for (size_t k = 0; k < polygon.size(); ++k)
        (along == Direction::U ? at(k, index) : at(index, k)) = polygon[k];
}

Net netOf(const Patch& patch) {
    return {static_cast<size_t>(patch.degreeU()), static_cast<size_t>(patch.degreeV()),
            Polygon(patch.points().begin(), patch.points().end())};
}

Net netOf(Polygon polygon) {
    const size_t degree = polygon.size() - 1;
    return {degree, 0, std::move(polygon)};
}

Net netOf(const Curve& curve) {
    return netOf(Polygon(curve.points().begin(), curve.points().end()));
}

bool hasWeights(std::span<const Vec4> points) {
    return std::any_of(points.begin(), points.end(), [](const Vec4& p) { return p.w != 1; });
}

bool weightsSpreadBeyond(const Net& net, double ratio) {
    const auto [lightest, heaviest] =
        std::ranges::minmax(net.points, {}, [](const Vec4& point) { return point.w; });
    return lightest.w > 0 && heaviest.w > ratio * lightest.w;
}

} // namespace pqtess
