// Along a knot, the derivatives across it are polynomials over powers of the weight, which both
// sides share. So the difference of their numerators' control points bounds each jump.

#include "certify/knot_jumps.hpp"

#include "geometry/bernstein.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Normals that differ by more than this, 10 degrees, must not be blended across a knot.
constexpr double creaseAngle = 0.1745;
/// Nor can triangles span a knot where the speed jumps this much, as into a thin fillet.
constexpr double creaseSpeedRatio = 16;

/// A span at one of its ends.
struct Border {
    Polygon curve;
    Polygon slope; ///< The derivative across it, times w^2.
    Polygon bend;  ///< The second, times w^3.
};

/// a - factor * b.
Polygon difference(Polygon a, const Polygon& b, double factor = 1) {
    for (size_t k = 0; k < a.size(); ++k)
        a[k] -= factor * b[k];
    return a;
}

Border borderOf(const Net& net, Direction across, bool atEnd, double width, const Vec3& origin,
                bool rational) {
    const size_t degree = net.degree(across);
    const double scale =
        1 / (atEnd ? net.at(across == Direction::U ? net.m : 0, across == Direction::V ? net.n : 0)
                   : net.at(0, 0))
                .w;
    const auto lineAt = [&](size_t inset) {
        Polygon line = net.line(other(across), atEnd ? degree - inset : inset);
        for (Vec4& point : line)
            point = relativeTo(point, origin) * scale;
        return line;
    };
    Polygon curve = lineAt(0), first = lineAt(1), second = lineAt(std::min<size_t>(degree, 2));
    const double speed = static_cast<double>(degree) / (atEnd ? -width : width);
    const double acceleration = static_cast<double>(degree * (degree - 1)) / (width * width);
    for (size_t k = 0; k < curve.size(); ++k) {
        second[k] = (second[k] - 2.0 * first[k] + curve[k]) * acceleration;
        first[k] = (first[k] - curve[k]) * speed;
    }
    if (!rational)
        return {std::move(curve), std::move(first), std::move(second)};

    // With S = N / w:  S' w^2 = N' w - N w',  and  S'' w^3 = (N'' w - N w'') w - 2 (S' w^2) w'.
    const auto crossed = [&](const Polygon& derivative) {
        return difference(timesWeights(derivative, curve), timesWeights(curve, derivative));
    };
    Polygon slope = crossed(first);
    Polygon bend = difference(timesWeights(crossed(second), curve), timesWeights(slope, first), 2);
    return {std::move(curve), std::move(slope), std::move(bend)};
}

/// `width` is that of the span along the knot.
KnotJump jumpBetween(const Border& before, const Border& after, double width) {
    const auto slopeAt = [&](size_t k) { return Vec3(before.slope[k] - after.slope[k]); };
    double slope = 0, slopeStep = 0, bend = 0, lowest = HUGE_VAL, weightStep = 0;
    for (size_t k = 0; k < before.slope.size(); ++k) {
        slope = std::max(slope, glm::length(slopeAt(k)));
        slopeStep = std::max(slopeStep, k > 0 ? glm::distance(slopeAt(k), slopeAt(k - 1)) : 0);
    }
    for (size_t k = 0; k < before.bend.size(); ++k)
        bend = std::max(bend, glm::length(Vec3(before.bend[k] - after.bend[k])));
    for (size_t k = 0; k < before.curve.size(); ++k) {
        lowest = std::min(lowest, before.curve[k].w);
        weightStep =
            std::max(weightStep, k > 0 ? std::abs(before.curve[k].w - before.curve[k - 1].w) : 0);
    }
    // The twist is the derivative of the slope's jump along the knot.
    const double twist = static_cast<double>(before.slope.size() - 1) *
                         (slopeStep + slope * weightStep / lowest) / width;
    const double inverse = 1 / (lowest * lowest);
    return {slope * inverse, bend * inverse / lowest, twist * inverse};
}

bool meetInCorner(const Border& before, const Border& after) {
    const Path curve{{before.curve}};
    return std::ranges::any_of(std::array{0.1, 0.5, 0.9}, [&](double t) {
        const Vec3 tangent = curve.pointAndTangent(t).derivative;
        const auto normalOf = [&](const Border& side) {
            return normalOrZero({{}, tangent, Vec3(pointAt(side.slope, t))});
        };
        const auto [slow, fast] = std::minmax({glm::length(Vec3(pointAt(before.slope, t))),
                                               glm::length(Vec3(pointAt(after.slope, t)))});
        return angleBetween(normalOf(before), normalOf(after)) > creaseAngle ||
               (slow > 0 && fast > creaseSpeedRatio * slow);
    });
}

} // namespace

KnotJumps measureKnots(const Chart& chart, int along) {
    const ChartAxis &axis = chart.axis(along), &across = chart.axis(1 - along);
    const Direction direction = along == 0 ? Direction::U : Direction::V;
    KnotJumps knots;
    for (size_t k = axis.closed ? 0 : 1; k < axis.spans(); ++k) {
        if (axis.continuity[k] >= 2)
            continue;
        knots.beforeNets.resize(chart.nets().size());
        const size_t previous = (k + axis.spans() - 1) % axis.spans();
        bool crease = false;
        for (size_t j = 0; j < across.spans(); ++j) {
            const auto indexAt = [&](size_t i) {
                return along == 0 ? chart.netIndex(i, j) : chart.netIndex(j, i);
            };
            const Net &first = chart.nets()[indexAt(previous)], &second = chart.nets()[indexAt(k)];
            const Vec3 origin = project(second.points[0]);
            const Border before =
                borderOf(first, direction, true, axis.width(previous), origin, chart.rational());
            const Border after =
                borderOf(second, direction, false, axis.width(k), origin, chart.rational());
            KnotJump& jump = knots.beforeNets[indexAt(k)] =
                jumpBetween(before, after, across.width(j));
            if (axis.continuity[k] == 1)
                jump.slope = jump.twist = 0; // What was measured is rounding.
            crease = crease ||
                     (jump.slope > 1e-9 * chart.box().diagonal() && meetInCorner(before, after));
        }
        if (crease)
            knots.creases.push_back(axis.breaks[k]);
    }
    return knots;
}

} // namespace pqtess
