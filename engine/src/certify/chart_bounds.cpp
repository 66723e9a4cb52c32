#include "certify/chart_bounds.hpp"

#include "geometry/bernstein.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Normals that differ by more than this, 10 degrees, must not be blended across a knot.
constexpr double creaseAngle = 0.1745;
/// Nor can triangles span a knot where the speed jumps this much, as into a thin fillet.
constexpr double creaseSpeedRatio = 16;
/// Hulls tighten little once a block is this share of its span, unless its weights still vary
/// by the factor below.
constexpr double finestShare = 1.0 / 4;
constexpr double evenWeights = 1.3;
constexpr double finestBlock = 0x1p-32; // Finer than any tick.
/// A box that ends on a knot does not cross it, though rounding may say so.
constexpr double knotSlop = 1e-13;

/// A span at one of its ends: the boundary curve, and the derivative across it times w^2.
struct Border {
    Polygon curve;
    Polygon slope;
};

Border borderOf(const Net& net, Direction across, bool atEnd, double width, const Vec3& origin) {
    const size_t degree = net.degree(across);
    Polygon curve = net.line(other(across), atEnd ? degree : 0);
    Polygon slope = net.line(other(across), atEnd ? degree - 1 : 1);
    const double scale = 1 / curve[0].w;
    for (size_t k = 0; k < curve.size(); ++k) {
        curve[k] = relativeTo(curve[k], origin) * scale;
        slope[k] = (relativeTo(slope[k], origin) * scale - curve[k]) *
                   (static_cast<double>(degree) / (atEnd ? -width : width));
    }
    Polygon numerator = timesWeights(slope, curve);
    const Polygon second = timesWeights(curve, slope);
    for (size_t k = 0; k < numerator.size(); ++k)
        numerator[k] -= second[k];
    return {std::move(curve), std::move(numerator)};
}

double jumpBetween(const Border& before, const Border& after) {
    double jump = 0, lowest = HUGE_VAL;
    for (size_t k = 0; k < before.slope.size(); ++k)
        jump = std::max(jump, glm::length(Vec3(before.slope[k] - after.slope[k])));
    for (const Vec4& point : before.curve)
        lowest = std::min(lowest, point.w);
    return jump / (lowest * lowest);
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

bool weightsVary(const Net& net, int along) {
    for (size_t i = 0; i <= net.m; ++i) {
        for (size_t j = 0; j <= net.n; ++j) {
            const double first = along == 0 ? net.at(0, j).w : net.at(i, 0).w;
            if (net.at(i, j).w > evenWeights * first || first > evenWeights * net.at(i, j).w)
                return true;
        }
    }
    return false;
}

/// The one or two ranges of [0,1] that an interval of an axis covers.
size_t rangesOf(const ChartAxis& axis, double low, double high, std::array<Vec2, 2>& ranges) {
    const double turns = axis.closed ? std::floor(low + knotSlop) : 0;
    ranges = {Vec2(low - turns, high - turns), Vec2(-1, high - turns - 1)};
    return axis.closed && ranges[0].y > 1 + knotSlop ? 2 : 1;
}

} // namespace

double LocalBounds::remainder(const Vec2& extents) const {
    const DerivativeBounds& m = inSpans;
    const double u = extents.x, v = extents.y;
    const double second = quadraticRemainder * (m.uu * u * u + 2 * m.uv * u * v + m.vv * v * v);
    if (rough)
        return second + linearRemainder * glm::dot(jumps, extents);
    return std::min(second, cubicRemainder * ((m.uuu * u + 3 * m.uuv * v) * u * u +
                                              (3 * m.uvv * u + m.vvv * v) * v * v));
}

ChartBounds::ChartBounds(const Chart& chart) : chart_(chart) {
    const ChartAxis& u = chart.axis(0);
    const ChartAxis& v = chart.axis(1);
    for (size_t i = 0; i < u.spans(); ++i)
        for (size_t j = 0; j < v.spans(); ++j)
            spanBounds_.push_back(chart.affine() ? DerivativeBounds{}
                                                 : stretched(hullDerivativeBounds(chart.net(i, j)),
                                                             1 / u.width(i), 1 / v.width(j)));
    makeBlock({{Vec2(0), Vec2(1)}, {0, 0}, {u.spans(), v.spans()}});
    measureKnots(0);
    measureKnots(1);
}

void ChartBounds::measureKnots(int along) {
    const ChartAxis& axis = chart_.axis(along);
    Knots& knots = knots_[static_cast<size_t>(along)];
    const Direction direction = along == 0 ? Direction::U : Direction::V;
    for (size_t k = 0; k < axis.spans(); ++k) {
        const bool present = k > 0 || axis.closed;
        const size_t previous = (k + axis.spans() - 1) % axis.spans();
        double jump = 0;
        bool crease = false;
        for (size_t j = 0; present && axis.continuity[k] < 1 && j < chart_.axis(1 - along).spans();
             ++j) {
            const auto netAt = [&](size_t i) -> const Net& {
                return along == 0 ? chart_.net(i, j) : chart_.net(j, i);
            };
            const Vec3 origin = project(netAt(k).points[0]);
            const Border before =
                borderOf(netAt(previous), direction, true, axis.width(previous), origin);
            const Border after = borderOf(netAt(k), direction, false, axis.width(k), origin);
            const double here = jumpBetween(before, after);
            jump = std::max(jump, here);
            crease =
                crease || (here > 1e-9 * chart_.box().diagonal() && meetInCorner(before, after));
        }
        knots.jumps.push_back(knots.jumps.back() + jump);
        knots.rough.push_back(knots.rough.back() + (present && axis.continuity[k] < 2 ? 1 : 0));
        if (crease)
            knots.creases.push_back(axis.breaks[k]);
    }
}

ChartBounds::Block* ChartBounds::makeBlock(Block block) {
    const bool oneSpan = block.spans == glm::uvec2(1);
    const Vec2 size = block.box.high - block.box.low;
    if (block.net.points.empty()) {
        for (size_t i = 0; i < block.spans.x; ++i)
            for (size_t j = 0; j < block.spans.y; ++j)
                block.bounds.include(
                    spanBounds_[chart_.netIndex(block.firstSpan.x + i, block.firstSpan.y + j)]);
        if (oneSpan)
            block.net = chart_.net(block.firstSpan.x, block.firstSpan.y);
    } else {
        block.bounds = stretched(hullDerivativeBounds(block.net), 1 / size.x, 1 / size.y);
    }
    for (const int along : {0, 1}) {
        // A patch is one span, and so needs more blocks than a span of a spline.
        const double finest =
            finestShare * std::min(chart_.axis(along).width(block.firstSpan[along]), 0.5);
        block.worthSplitting[static_cast<size_t>(along)] =
            oneSpan ? size[along] > 1.5 * finest ||
                          (size[along] > finestBlock && weightsVary(block.net, along))
                    : block.spans[along] > 1;
    }
    return &blocks_.emplace_back(std::move(block));
}

void ChartBounds::split(Block& block, int along) {
    const glm::uint half = block.spans[along] / 2;
    const double middle = half > 0 ? chart_.axis(along).breaks[block.firstSpan[along] + half]
                                   : (block.box.low[along] + block.box.high[along]) / 2;
    for (const size_t side : {0U, 1U}) {
        Block child{block.box, block.firstSpan, block.spans};
        (side == 0 ? child.box.high : child.box.low)[along] = middle;
        if (half > 0) {
            child.firstSpan[along] += side == 0 ? 0 : half;
            child.spans[along] = side == 0 ? half : block.spans[along] - half;
        } else {
            child.net = restricted(block.net, along == 0 ? Direction::U : Direction::V,
                                   side == 0 ? 0 : 0.5, side == 0 ? 0.5 : 1);
        }
        block.children[static_cast<size_t>(along)][side] = makeBlock(std::move(child));
    }
}

void ChartBounds::gather(Block& block, const ParameterBox& box, const Vec2& extents,
                         double negligible, LocalBounds& result) {
    // Split along the axis where the block most exceeds the box, while it is twice as large.
    const Vec2 excess =
        (block.box.high - block.box.low) * Vec2(block.worthSplitting[0], block.worthSplitting[1]);
    const Vec2 floored = glm::max(extents, 1e-3 * (extents.x + extents.y));
    const int along = excess.x * floored.y >= excess.y * floored.x ? 0 : 1;
    if (!(excess[along] > 1.9 * floored[along]) ||
        LocalBounds{block.bounds, result.rough}.remainder(extents) <= negligible) {
        result.inSpans.include(block.bounds);
        return;
    }
    const auto& children = block.children[static_cast<size_t>(along)];
    if (!children[0])
        split(block, along);
    const double middle = children[0]->box.high[along];
    const bool reachesSecond = box.high[along] > middle + knotSlop;
    if (box.low[along] < middle - knotSlop || !reachesSecond)
        gather(*children[0], box, extents, negligible, result);
    if (reachesSecond)
        gather(*children[1], box, extents, negligible, result);
}

LocalBounds ChartBounds::over(const ParameterBox& box, double negligible) {
    LocalBounds result;
    std::array<std::array<Vec2, 2>, 2> ranges;
    std::array<size_t, 2> counts{};
    for (size_t along = 0; along < 2; ++along) {
        const int k = static_cast<int>(along);
        const ChartAxis& axis = chart_.axis(k);
        counts[along] = rangesOf(axis, box.low[k], box.high[k], ranges[along]);
        const Knots& knots = knots_[along];
        for (size_t n = 0; n < counts[along] && knots.rough.back() > 0; ++n) {
            const Vec2 range = ranges[along][n];
            const size_t first = n > 0 ? 0 : axis.spanOf(range.x + knotSlop) + 1;
            const size_t end = std::max(axis.spanOf(range.y - knotSlop) + 1, first);
            result.rough = result.rough || knots.rough[end] > knots.rough[first];
            result.jumps[k] += knots.jumps[end] - knots.jumps[first];
        }
    }
    for (const Vec2& u : std::span(ranges[0]).first(counts[0]))
        for (const Vec2& v : std::span(ranges[1]).first(counts[1]))
            gather(blocks_[0], {{u.x, v.x}, {u.y, v.y}}, box.high - box.low, negligible, result);
    return result;
}

} // namespace pqtess
