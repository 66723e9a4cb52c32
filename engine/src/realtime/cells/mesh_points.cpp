#include "realtime/cells/mesh_points.hpp"

#include <cmath>

namespace pqtess {

Vec2 chartPlaceOf(const Chart& chart, const FacePoint& point) {
    const auto along = [&](int axis, size_t span, Tick tick) {
        const std::vector<double>& breaks = chart.axis(axis).breaks;
        return std::lerp(breaks[span], breaks[span + 1], parameterOf(tick));
    };
    return Vec2(along(0, point.net / chart.axis(1).spans(), point.u),
                along(1, point.net % chart.axis(1).spans(), point.v)) -
           Vec2(point.inset);
}

Vec3 sharedPositionOf(const Complex& complex, const TriangleMesh& mesh, size_t k) {
    const FacePoint& point = mesh.points[k];
    if (!point.place)
        return mesh.positions[k];
    if (point.edge == gpu::none)
        return mesh.sharedPoints[*point.place];
    const Edge& edge = complex.edges[point.edge];
    const double t = pathParameterOf(*point.place);
    return t == 0 || t == edge.path.end() ? complex.corners[edge.corners[t == 0 ? 0 : 1]]
                                          : edge.path.at(t);
}

} // namespace pqtess
