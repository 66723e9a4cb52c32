#include "realtime/cells/chords.hpp"

#include "realtime/words.hpp"

namespace pqtess {

size_t PointHash::operator()(const Vec3& point) const {
    std::uint64_t hash = 0;
    for (int axis = 0; axis < 3; ++axis) // Adding zero makes the two zeros one.
        hash = (std::rotl(hash, 23) ^ std::bit_cast<std::uint64_t>(point[axis] + 0.0)) *
               0x9E3779B97F4A7C15;
    return static_cast<size_t>(hash ^ hash >> 32);
}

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
    if (!point.isShared())
        return mesh.positions[k];
    if (point.edge == gpu::none)
        return mesh.sharedPoints[point.place];
    const Edge& edge = complex.edges[point.edge];
    const double t = pathParameterOf(point.place);
    return t == 0 || t == edge.path.end() ? complex.corners[edge.corners[t == 0 ? 0 : 1]]
                                          : edge.path.at(t);
}

void Chords::addFace(const TriangleMesh& mesh, bool straight) {
    std::vector<std::pair<std::pair<std::uint32_t, double>, Vec3>> samples;
    for (const auto& [index, reversed] : mesh.sides) {
        const Edge& edge = complex_->edges[index];
        samples.push_back({{index, 0}, complex_->corners[edge.corners[0]]});
        samples.push_back({{index, edge.path.end()}, complex_->corners[edge.corners[1]]});
    }
    for (size_t k = 0; k < mesh.points.size(); ++k)
        if (const FacePoint& point = mesh.points[k];
            point.edge != gpu::none &&
            std::ranges::binary_search(mesh.sides, point.edge, {},
                                       [](const auto& side) { return side.first; }))
            samples.push_back(
                {{point.edge, pathParameterOf(point.place)}, sharedPositionOf(*complex_, mesh, k)});
    std::ranges::sort(samples, {}, [](const auto& sample) { return sample.first; });
    for (size_t k = 1; k < samples.size(); ++k) {
        const auto& [start, from] = samples[k - 1];
        const auto& [end, to] = samples[k];
        if (start.first != end.first || from == to || between(from, to).exists())
            continue;
        const Edge& edge = complex_->edges[end.first];
        EdgePiece& piece =
            pieces_[{from, to}] = {&edge.path, end.first, {start.second, end.second}};
        if (straight && !complex_->faces[edge.uses[0].face].source.isPatch) {
            piece = {nullptr, countOf(complex_->edges) + countOf(straight_), {0, 1}};
            piece.path = &straight_.emplace_back(straightPath(from, to));
        }
    }
}

EdgePiece Chords::between(const Vec3& from, const Vec3& to) const {
    if (const auto found = pieces_.find({from, to}); found != pieces_.end())
        return found->second;
    const auto found = pieces_.find({to, from});
    return found != pieces_.end() ? found->second.reversed() : EdgePiece{};
}

} // namespace pqtess
