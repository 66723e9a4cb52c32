#include "geometry/chart.hpp"

#include "geometry/bernstein.hpp"
#include "geometry/checks.hpp"
#include "shaders/include/constants.h"

#include <algorithm>
#include <bit>

namespace pqtess {
namespace {

/// Sides this near, as a share of the surface's size, are one. Files round to about 1e-7 of it.
constexpr double closureShare = 2e-6;
/// A span may run this much faster than the mean before it is given more of the unit square.
constexpr double mostSpeedRatio = 64;
/// Of the surface's length: a span that float32 could not show.
constexpr double thinShare = 1e-7;

/// A place on an axis, within its span.
struct SpanPlace {
    size_t span;
    double share;
    double speed; ///< Of the share.
};

inline SpanPlace placeOn(const ChartAxis& axis, double t) {
    t = axis.inside(t);
    const size_t span = axis.spanOf(t);
    const double speed = axis.speeds[span];
    return {span, (t - axis.breaks[span]) * speed, speed};
}

ChartAxis chartAxisOf(const SplineAxis& spline) {
    const std::vector<KnotSpan> spans = spansOf(spline);
    const size_t count = spans.size() + 1;
    ChartAxis axis{std::vector(count, 0.0), std::vector(count, spans[0].from),
                   std::vector(count, 0)};
    for (size_t k = 0; k < spans.size(); ++k) {
        const size_t repeats =
            k + 1 < spans.size() ? spans[k + 1].firstPoint - spans[k].firstPoint : spline.degree;
        axis.breaks[k + 1] = (spans[k].to - spans[0].from) / (spans.back().to - spans[0].from);
        axis.knots[k + 1] = spans[k].to;
        axis.continuity[k + 1] = static_cast<int>(spline.degree) - static_cast<int>(repeats);
    }
    return axis;
}

double interpolated(const std::vector<double>& from, const std::vector<double>& to, double t,
                    bool periodic) {
    const double period = from.back() - from.front();
    const double turns = periodic && (t < from.front() || t > from.back())
                             ? std::floor((t - from.front()) / period)
                             : 0;
    t -= turns * period;
    const auto k =
        static_cast<size_t>(std::upper_bound(from.begin() + 1, from.end() - 1, t) - from.begin());
    return std::lerp(to[k - 1], to[k], (t - from[k - 1]) / (from[k] - from[k - 1])) +
           turns * (to.back() - to.front());
}

} // namespace

void ChartAxis::index() {
    constexpr size_t bucketsInSpan = 4; // So that few buckets hold a break.
    speeds.resize(spans());
    for (size_t k = 0; k < spans(); ++k)
        speeds[k] = 1 / width(k);
    // A power of 2, so that finding a bucket rounds nothing.
    const size_t count = std::bit_ceil(bucketsInSpan * (spans() - 1));
    steps = spans() > 1 ? static_cast<double>(count) : 0;
    buckets.resize(count + 2);
    std::uint32_t span = 0;
    for (size_t k = 0; k < buckets.size(); ++k) {
        while (span + 1 < spans() &&
               breaks[span + 1] * static_cast<double>(count) <= static_cast<double>(k))
            ++span;
        buckets[k] = span;
    }
}

ChartAxis::Place ChartAxis::placeAt(double t, double towards) const {
    constexpr double nudge = 1e-11;
    const double beside = inside(t + (towards < t ? -nudge : nudge));
    t -= closed ? std::round(t - beside) : 0;
    const size_t span = spanOf(beside);
    const double ticks =
        std::rint(std::clamp((t - breaks[span]) / width(span), 0.0, 1.0) * gpu::wholeTicks);
    return {static_cast<std::uint32_t>(span), static_cast<std::uint32_t>(ticks),
            std::lerp(knots[span], knots[span + 1], ticks / gpu::wholeTicks)};
}

double ChartAxis::toKnot(double t) const {
    return interpolated(breaks, knots, t, closed);
}

double ChartAxis::fromKnot(double knot) const {
    return interpolated(knots, breaks, knot, closed);
}

Chart::Chart(const SplineSurface& surface) {
    checkSplinePoints(surface.points);
    const SplineAxis u = axisOf(surface.degreeU, surface.knotsU);
    const SplineAxis v = axisOf(surface.degreeV, surface.knotsV);
    nets_ = bezierPieces(u, v, surface.points);
    axes_ = {chartAxisOf(u), chartAxisOf(v)};
    measure();
    for (const int along : {0, 1}) {
        if (axis(along).spans() > 1) {
            dropThinSpans(along);
            widenFastSpans(along);
        }
    }
    const Polygon& p = nets_[0].points;
    if (affine_ && p[0] != p[1] && p[0] != p[2] && p[1] != p[3] && p[2] != p[3])
        return; // A parallelogram has no poles and no seam.
    findPolesAndClosure();
}

Chart::Chart(Net net, const std::array<bool, 4>& poles) : nets_{std::move(net)} {
    axes_[0].poles = {poles[2], poles[3]};
    axes_[1].poles = {poles[0], poles[1]};
    measure();
}

void Chart::measure() {
    evaluator_ = spanEvaluatorFor(nets_[0]);
    for (ChartAxis& axis : axes_)
        axis.index();
    boxes_.clear();
    for (const Net& net : nets_) {
        include(box_, boxes_.emplace_back(boxOf(net.points)));
        rational_ = rational_ || hasWeights(net.points);
    }
    const Polygon& p = nets_[0].points;
    affine_ = nets_.size() == 1 && p.size() == 4 && !rational_ &&
              glm::length(p[0] - p[1] - p[2] + p[3]) <= 1e-12 * box_.diagonal();
    if (affine_) {
        const Vec3 du(p[2] - p[0]), dv(p[1] - p[0]), normal = glm::cross(du, dv);
        duals_ = {glm::cross(dv, normal) / glm::dot(normal, normal),
                  glm::cross(normal, du) / glm::dot(normal, normal)};
    }
}

/// Of the longest control polygon in each span, as a share of their sum.
std::vector<double> Chart::spanLengths(int along) const {
    std::vector<double> lengths(axis(along).spans());
    double total = 1e-300;
    for (size_t k = 0; k < lengths.size(); ++k) {
        for (size_t across = 0; across < axis(1 - along).spans(); ++across) {
            const Net& span = along == 0 ? net(k, across) : net(across, k);
            const auto [steps, lines] =
                along == 0 ? std::pair(span.m, span.n) : std::pair(span.n, span.m);
            for (size_t line = 0; line <= lines; ++line) {
                const auto at = [&](size_t p) {
                    return project(along == 0 ? span.at(p, line) : span.at(line, p));
                };
                double length = 0;
                for (size_t p = 0; p < steps; ++p)
                    length += glm::distance(at(p), at(p + 1));
                lengths[k] = std::max(lengths[k], length);
            }
        }
        total += lengths[k];
    }
    for (double& length : lengths)
        length /= total;
    return lengths;
}

/// The derivatives of a span between knots a hair apart are mostly rounding. It becomes one knot.
void Chart::dropThinSpans(int along) {
    ChartAxis& axis = axes_[static_cast<size_t>(along)];
    const std::vector<double> lengths = spanLengths(along);
    const auto isThin = [&](size_t k) {
        return lengths[k] < thinShare && axis.width(k) < 10 * thinShare;
    };
    ChartAxis kept{{0}, {axis.knots[0]}, {0}};
    double dropped = 0;
    for (size_t k = 0; k < axis.spans(); ++k) {
        dropped = isThin(k) ? dropped + lengths[k] : 0;
        slack_ = std::max(slack_, 4 * dropped * box_.diagonal());
        if (isThin(k)) {
            kept.continuity.back() = 0;
            continue;
        }
        kept.breaks.push_back(axis.breaks[k + 1]);
        kept.knots.push_back(axis.knots[k + 1]);
        kept.continuity.push_back(axis.continuity[k + 1]);
    }
    if (kept.spans() == axis.spans() || kept.spans() == 0)
        return;
    std::vector<Net> nets;
    for (size_t k = 0; k < nets_.size(); ++k)
        if (!isThin(along == 0 ? k / axes_[1].spans() : k % axes_[1].spans()))
            nets.push_back(std::move(nets_[k]));
    nets_ = std::move(nets);
    kept.breaks.back() = 1;
    axis = std::move(kept);
    measure();
}

/// Close knots may also hold much of the shape between them, which ticks could not resolve.
void Chart::widenFastSpans(int along) {
    ChartAxis& axis = axes_[static_cast<size_t>(along)];
    const std::vector<double> lengths = spanLengths(along);
    constexpr double narrowest = 1e-14; // What a double can still tell apart near 1.
    std::vector<double> breaks{0};
    for (size_t k = 0; k < axis.spans(); ++k) {
        const double least = std::max(lengths[k] / mostSpeedRatio, narrowest);
        breaks.push_back(breaks.back() + std::max(axis.width(k), least));
        for (size_t end = k; least > axis.width(k) && end <= k + 1; ++end)
            axis.continuity[end] = std::min(axis.continuity[end], 0);
    }
    for (size_t k = 0; k < breaks.size(); ++k)
        axis.breaks[k] = breaks[k] / breaks.back();
    axis.index();
}

void Chart::findPolesAndClosure() {
    const std::array<std::array<Path, 2>, 2> sidesAcross{
        {{isoPath(1, 0), isoPath(1, 1)}, {isoPath(0, 0), isoPath(0, 1)}}};
    // The surface's own extents, so that a thin ribbon is neither closed nor pointed.
    std::array<double, 2> widths{isoPath(1, 0.37).box().diagonal(),
                                 isoPath(0, 0.37).box().diagonal()};
    std::array<std::array<double, 2>, 2> extents{};
    for (size_t along = 0; along < 2; ++along) {
        for (size_t end = 0; end < 2; ++end) {
            extents[along][end] = sidesAcross[along][end].box().diagonal();
            widths[along] = std::max(widths[along], extents[along][end]);
        }
    }
    for (size_t along = 0; along < 2; ++along) {
        ChartAxis& axis = axes_[along];
        for (size_t end = 0; end < 2; ++end) {
            axis.poles[end] = extents[along][end] <= closureShare * widths[along];
            slack_ = std::max(slack_, axis.poles[end] ? extents[along][end] : 0);
        }
        const auto& [first, last] = sidesAcross[along];
        const double length = widths[1 - along];
        double apart = 0;
        for (size_t k = 0; k < first.spans.size() && apart <= closureShare * length; ++k)
            apart = std::max(apart, distanceBound(netOf(first.spans[k]), netOf(last.spans[k])));
        axis.closed = apart < closureShare * length && !axis.poles[0] && !axis.poles[1];
        slack_ = std::max(slack_, axis.closed ? apart : 0);
    }
}

TangentFrame Chart::at(const Vec2& uv) const {
    if (affine_) {
        const Polygon& p = nets_[0].points;
        const Vec3 du(p[2] - p[0]), dv(p[1] - p[0]);
        return {Vec3(p[0]) + uv.x * du + uv.y * dv, du, dv};
    }
    const SpanPlace u = placeOn(axes_[0], uv.x), v = placeOn(axes_[1], uv.y);
    return evaluator_.first(net(u.span, v.span), rational_, {u.share, v.share}, {u.speed, v.speed});
}

SecondOrder Chart::secondOrderAt(const Vec2& uv) const {
    const SpanPlace u = placeOn(axes_[0], uv.x), v = placeOn(axes_[1], uv.y);
    return evaluator_.second(net(u.span, v.span), {u.share, v.share}, {u.speed, v.speed});
}

Vec2 Chart::onTicks(Vec2 uv) const {
    for (const int along : {0, 1}) {
        const ChartAxis& own = axis(along);
        const double t = own.inside(uv[along]);
        const size_t span = own.spanOf(t);
        const double share =
            std::round((t - own.breaks[span]) / own.width(span) * gpu::wholeTicks) /
            gpu::wholeTicks;
        uv[along] =
            std::round(uv[along] - t) + std::lerp(own.breaks[span], own.breaks[span + 1], share);
    }
    return uv;
}

Path Chart::isoPath(int along, double across) const {
    const ChartAxis& held = axis(1 - along);
    const size_t span = held.spanOf(across);
    const double t = (across - held.breaks[span]) / held.width(span);
    const Direction direction = along == 0 ? Direction::U : Direction::V;
    Path path;
    path.spans.reserve(axis(along).spans());
    for (size_t k = 0; k < axis(along).spans(); ++k) {
        const Net& piece = along == 0 ? net(k, span) : net(span, k);
        const size_t degree = piece.degree(other(direction));
        Polygon& line = path.spans.emplace_back(piece.line(direction, t >= 1 ? degree : 0));
        for (size_t i = 0; i < line.size() && t > 0 && t < 1; ++i) {
            std::array<Vec4, maxOrder> column;
            for (size_t j = 0; j <= degree; ++j)
                column[j] = along == 0 ? piece.at(i, j) : piece.at(j, i);
            restrictLine(column.data(), 1, degree, t, 1);
            line[i] = column[0];
        }
    }
    return path;
}

std::vector<std::vector<Path>> Chart::border() const {
    const bool apart = axis(0).closed || axis(1).closed;
    std::vector<std::vector<Path>> loops;
    for (const unsigned side : {0U, 3U, 1U, 2U}) {
        const int along = side < 2 ? 0 : 1;
        if (axis(1 - along).closed || axis(1 - along).poles[side % 2])
            continue;
        if (apart || loops.empty())
            loops.emplace_back();
        const Path path = isoPath(along, side % 2);
        loops.back().push_back(side == 1 || side == 2 ? path.reversed() : path);
    }
    return loops;
}

} // namespace pqtess
