#include "realtime/cells/cell_sides.hpp"

#include "geometry/bicubic.hpp"

#include <algorithm>

namespace pqtess {
namespace {

constexpr double mostUneven = 1.1; // The ratio between the thirds of a side.

Vec3 nearestOn(const Path& edge, const Vec2& range, const Vec3& point) {
    return edge.at(edge.nearest(point, std::min(range.x, range.y), std::max(range.x, range.y)));
}

} // namespace

/// The image of a straight line in (u,v), which suits surfaces of revolution. Where the chart is so
/// stretched that this is uneven, it is the chord, dropped onto the surface. The gaps at its ends
/// are spread along it.
CubicSamples sideAcross(const Chart& chart, const ChartPoint& from, const ChartPoint& to) {
    const Vec3 a = from.position, b = to.position;
    if (chart.affine() || a == b)
        return {a, a + (b - a) / 3.0, b + (a - b) / 3.0, b};
    const std::array<Vec2, 2> uv = inOneTurn(chart, std::array{from.uv, to.uv});
    const Vec3 offA = a - chart.at(uv[0]).position, offB = b - chart.at(uv[1]).position;
    const auto image = [&](double t) {
        return chart.at(glm::mix(uv[0], uv[1], t)).position + glm::mix(offA, offB, t);
    };
    const CubicSamples line{a, image(1.0 / 3), image(2.0 / 3), b};
    const auto [least, most] = std::minmax(
        {glm::distance(a, line[1]), glm::distance(line[1], line[2]), glm::distance(line[2], b)});
    if (most <= mostUneven * least)
        return line;
    const auto at = [&](double t) {
        const Vec3 off = glm::mix(offA, offB, t);
        const Foot foot = chart.descend(glm::mix(a, b, t) - off, glm::mix(uv[0], uv[1], t),
                                        footShare * glm::distance(a, b));
        return chart.at(foot.uv).position + off;
    };
    return {a, at(1.0 / 3), at(2.0 / 3), b};
}

/// Spans differ in speed, so samples are found beside the chord and not by the parameter.
CubicSamples sideAlong(const Path& edge, const Vec2& range, const Vec3& from, const Vec3& to) {
    const Vec3 start = edge.at(range.x), end = edge.at(range.y);
    const auto at = [&](double t) {
        return nearestOn(edge, range, glm::mix(start, end, t)) +
               glm::mix(from - start, to - end, t);
    };
    return {from, at(1.0 / 3), at(2.0 / 3), to};
}

double missAcross(const Chart& chart, const CubicSamples& side, const Vec2& from, const Vec2& to) {
    const std::array<Vec2, 2> uv = inOneTurn(chart, std::array{from, to});
    const Vec3 offA = side[0] - chart.at(uv[0]).position, offB = side[3] - chart.at(uv[1]).position;
    double miss = 0;
    for (const double t : cubicErrorPeaks)
        miss = std::max(miss, chart
                                  .descend(cubicAt(side, t) - glm::mix(offA, offB, t),
                                           glm::mix(uv[0], uv[1], t),
                                           footShare * footShare * chordOf(side))
                                  .distance);
    return miss;
}

double missAlong(const Path& edge, const Vec2& range, const CubicSamples& side) {
    const Vec3 offA = side[0] - edge.at(range.x), offB = side[3] - edge.at(range.y);
    double miss = 0;
    for (const double t : cubicErrorPeaks) {
        const Vec3 point = cubicAt(side, t) - glm::mix(offA, offB, t);
        miss = std::max(miss, glm::distance(point, nearestOn(edge, range, point)));
    }
    return miss;
}

Vec3 cubicAt(const CubicSamples& samples, double t) {
    const auto [a, b, c, d] = controlPointsOf(samples);
    return glm::dmat4x3(a, b, c, d) * cubicBasis(t);
}

double bulgeOf(const CubicSamples& s) {
    const Vec3 chord = s[3] - s[0];
    return std::max(glm::length(glm::cross(s[1] - s[0], chord)),
                    glm::length(glm::cross(s[2] - s[0], chord))) /
           std::max(glm::length(chord), std::numeric_limits<double>::min());
}

} // namespace pqtess
