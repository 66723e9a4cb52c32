// A side is the cubic through four points of a curve. Which four matters: with those that the best
// cubic for a circular arc has at its thirds, the error on an arc falls with the sixth power of its
// length, and not with the fourth. A circle then needs a third of the cells.

#include "realtime/cells/cell_sides.hpp"

#include "geometry/bicubic.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// curveAt(t) runs from 0 to 1. The gaps between its ends and the given ones are spread along it.
template <class Curve>
CubicSamples sideThrough(const Curve& curveAt, const Vec3& from, const Vec3& to) {
    constexpr int mostRounds = 12;
    constexpr double closeEnough = 1e-5; // Of the chord.
    const Vec3 start = curveAt(0), end = curveAt(1),
               dual = (end - start) / (glm::dot(end - start, end - start) + 1e-300);
    const auto pointNear = [&](double sign) {
        // By the secant rule on the share of the chord, within a bracket.
        Vec2 low(0), high(1), last(0.5 + sign / 2);
        Vec3 point;
        double t = 0.5 + sign / 6, target = t;
        for (int round = 0; round < mostRounds; ++round) {
            point = curveAt(t);
            // On an arc, the chords to any of its points turn by half as much as it does.
            const Vec3 in = point - start, out = end - point;
            const double cosine = std::max(
                glm::dot(in, out) / (std::sqrt(glm::dot(in, in) * glm::dot(out, out)) + 1e-300),
                0.0);
            target = 0.5 + sign / 6 * (1 + 4.0 / 9 * (1 - cosine) / (1 + cosine));
            const Vec2 found(t, glm::dot(in, dual));
            if (std::abs(found.y - target) < closeEnough)
                break;
            (found.y < target ? low : high) = found;
            t += (target - found.y) * (found.x - last.x) / (found.y - last.y);
            t = t > low.x && t < high.x ? t : (low.x + high.x) / 2;
            last = found;
        }
        return point + glm::mix(from - start, to - end, target);
    };
    return {from, pointNear(-1), pointNear(1), to};
}

} // namespace

CubicSamples straightSide(const Vec3& from, const Vec3& to) {
    return {from, from + (to - from) / 3.0, to + (from - to) / 3.0, to};
}

/// It follows a straight line in (u,v), as the sides of the mesher's triangles do.
CubicSamples sideAcross(const Chart& chart, const ChartPoint& from, const ChartPoint& to) {
    if (chart.affine() || from.position == to.position)
        return straightSide(from.position, to.position);
    const std::array<Vec2, 2> uv = inOneTurn(chart, std::array{from.uv, to.uv});
    return sideThrough([&](double t) { return chart.at(glm::mix(uv[0], uv[1], t)).position; },
                       from.position, to.position);
}

CubicSamples sideAlong(const EdgePiece& piece, const Vec3& from, const Vec3& to) {
    if (piece.isStraight())
        return straightSide(from, to);
    return sideThrough(
        [&](double t) { return piece.path->at(std::lerp(piece.range.x, piece.range.y, t)); }, from,
        to);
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

double missAlong(const EdgePiece& piece, const CubicSamples& side) {
    if (!piece.exists() || piece.isStraight())
        return 0;
    const Vec3 offA = side[0] - piece.path->at(piece.range.x),
               offB = side[3] - piece.path->at(piece.range.y);
    double miss = 0;
    for (const double t : cubicErrorPeaks) {
        const Vec3 point = cubicAt(side, t) - glm::mix(offA, offB, t);
        miss = std::max(miss, glm::distance(point, piece.path->at(piece.nearest(point))));
    }
    return miss;
}

/// By regula falsi.
std::pair<ChartPoint, double> pointAbreast(const Chart& chart, const EdgePiece& piece,
                                           const std::array<ChartPoint, 2>& ends, int axis,
                                           double value) {
    constexpr int mostRounds = 8;
    constexpr double closeEnough = 1e-6; // Of the piece.
    const double precision = closeEnough * glm::distance(ends[0].position, ends[1].position);
    std::array uvs{ends[0].uv, ends[1].uv};
    Vec2 range = piece.range;
    for (int round = 1;; ++round) {
        const double share = (value - uvs[0][axis]) / (uvs[1][axis] - uvs[0][axis]),
                     t = std::lerp(range.x, range.y, share);
        const Vec3 position = piece.path->at(t);
        const Vec2 uv = chart.descend(position, glm::mix(uvs[0], uvs[1], share), precision).uv;
        const double past = (uv[axis] - value) / (ends[1].uv - ends[0].uv)[axis];
        if (std::abs(past) <= closeEnough || round == mostRounds)
            return {{position, uv}, t};
        uvs[past > 0 ? 1 : 0] = uv;
        range[past > 0 ? 1 : 0] = t;
    }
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
