#include "geometry/path.hpp"

#include "geometry/bernstein.hpp"
#include "geometry/bicubic.hpp"
#include "geometry/checks.hpp"
#include "geometry/conversion.hpp"
#include "support/invariant.hpp"

#include <algorithm>

namespace pqtess {
namespace {

CurvePoint pointOfSpan(const Polygon& span, double t) {
    const size_t degree = span.size() - 1;
    const Vec4 first = pointAt(std::span(span).first(degree), t);
    const Vec4 second = pointAt(std::span(span).last(degree), t);
    const Vec4 value = glm::mix(first, second, t);
    const Vec4 slope = (second - first) * static_cast<double>(degree);
    const Vec3 position = project(value);
    return {position, (Vec3(slope) - position * slope.w) / value.w};
}

struct Nearest {
    double t = 0;
    double distance = HUGE_VAL;
};

/// Gauss-Newton, with its step halved until it gains.
Nearest descendOnSpan(const Polygon& span, const Vec3& point, double t, double from, double to) {
    constexpr int mostRounds = 60;
    CurvePoint here = pointOfSpan(span, t);
    double distance = glm::distance(here.position, point);
    double reach = 1;
    for (int round = 0; round < mostRounds; ++round) {
        const double speed = glm::dot(here.derivative, here.derivative);
        const double step = glm::dot(point - here.position, here.derivative) / (speed + 1e-300);
        const double next = std::clamp(t + reach * std::clamp(step, -1.0, 1.0), from, to);
        if (std::abs(next - t) < 1e-13 || std::abs(next - t) * std::sqrt(speed) < 1e-6 * distance)
            break;
        const CurvePoint there = pointOfSpan(span, next);
        const double trial = glm::distance(there.position, point);
        reach = trial < distance ? 1 : reach / 2;
        if (trial < distance)
            std::tie(t, here, distance) = std::tie(next, there, trial);
    }
    return {t, distance};
}

/// Descends from every sample that is nearer than its neighbours.
Nearest nearestOnSpan(const Polygon& span, const Vec3& point, double from, double to) {
    const size_t steps = span.size() == 2 ? 1 : 2 * span.size();
    const auto sample = [&](size_t k) -> Nearest {
        const double t = std::lerp(from, to, static_cast<double>(k) / static_cast<double>(steps));
        return k > steps ? Nearest{} : Nearest{t, glm::distance(project(pointAt(span, t)), point)};
    };
    Nearest best, before, here = sample(0);
    for (size_t k = 0; k <= steps; ++k) {
        const Nearest after = sample(k + 1);
        if (here.distance <= std::min(before.distance, after.distance)) {
            // An end may have no tangent to descend along.
            const double inset = (to - from) * 1e-3;
            const double start = std::clamp(here.t, from + inset, to - inset);
            for (const Nearest& found : {here, descendOnSpan(span, point, start, from, to)})
                best = found.distance < best.distance ? found : best;
        }
        before = std::exchange(here, after);
    }
    return best;
}

void fitInterval(const std::function<Vec3(double)>& curve, double from, double to, double tolerance,
                 int halvings, Path& path) {
    const auto at = [&](double share) { return curve(std::lerp(from, to, share)); };
    Polygon cubic = cubicThrough({at(0), at(1.0 / 3), at(2.0 / 3), at(1)});
    const auto strays = [&](double share) {
        return glm::distance(Vec3(pointAt(cubic, share)), at(share)) > tolerance;
    };
    if (halvings > 0 && std::ranges::any_of(cubicErrorPeaks, strays)) {
        fitInterval(curve, from, (from + to) / 2, tolerance, halvings - 1, path);
        fitInterval(curve, (from + to) / 2, to, tolerance, halvings - 1, path);
    } else {
        path.spans.push_back(std::move(cubic));
    }
}

} // namespace

Vec3 Path::at(double t) const {
    const double index = std::clamp(std::floor(t), 0.0, end() - 1);
    return project(pointAt(spans[static_cast<size_t>(index)], t - index));
}

CurvePoint Path::pointAndTangent(double t) const {
    const double index = std::clamp(std::floor(t), 0.0, end() - 1);
    return pointOfSpan(spans[static_cast<size_t>(index)], t - index);
}

double Path::nearest(const Vec3& point, double from, double to) const {
    // The span with the nearest box goes first, since it rules out most of the others.
    const auto first = static_cast<size_t>(std::min(from, end() - 1));
    std::vector<std::pair<double, size_t>> order;
    order.reserve(static_cast<size_t>(std::max(to - from, 0.0)) + 2);
    for (size_t k = first; k == first || static_cast<double>(k) < to; ++k)
        order.emplace_back(distanceTo(boxOf(spans[k]), point), k);
    std::iter_swap(order.begin(), std::ranges::min_element(order));
    Nearest best{from};
    for (const auto& [least, k] : order) {
        const auto start = static_cast<double>(k);
        if (least >= best.distance)
            continue;
        const Nearest found =
            nearestOnSpan(spans[k], point, std::max(from - start, 0.0), std::min(to - start, 1.0));
        best = found.distance < best.distance ? Nearest{start + found.t, found.distance} : best;
    }
    return best.t;
}

Path Path::part(double from, double to) const {
    PQTESS_ASSERT(0 <= from && from <= to && to <= end());
    constexpr double thinnest = 1e-11; // What rounding leaves of a span at a cut through its end.
    Path result;
    for (auto k = static_cast<size_t>(from); static_cast<double>(k) < to; ++k) {
        const double low = std::max(from - static_cast<double>(k), 0.0);
        const double high = std::min(to - static_cast<double>(k), 1.0);
        if (high - low > thinnest)
            result.spans.push_back(restricted(netOf(spans[k]), Direction::U, low, high).points);
    }
    return result.spans.empty() ? straightPath(at(from), at(to)) : result;
}

Path Path::reversed() const {
    Path result{{spans.rbegin(), spans.rend()}};
    for (Polygon& span : result.spans)
        std::ranges::reverse(span);
    return result;
}

void Path::transform(const Mat4& matrix) {
    for (Polygon& span : spans)
        for (Vec4& point : span)
            point = matrix * point;
}

Bounds Path::box() const {
    Bounds all = emptyBox;
    for (const Polygon& span : spans)
        include(all, boxOf(span));
    return all;
}

Path pathOf(const SplineCurve& curve, double from, double to) {
    checkSplinePoints(curve.points);
    SplineAxis axis = axisOf(curve.degree, curve.knots);
    axis.from = from;
    axis.to = to;
    return {bezierPieces(axis, curve.points)};
}

Path straightPath(const Vec3& from, const Vec3& to) {
    return {{{Vec4(from, 1), Vec4(to, 1)}}};
}

SplineCurve splineOf(const Path& path) {
    const size_t degree = std::ranges::max(path.spans, {}, &Polygon::size).size() - 1;
    SplineCurve curve{static_cast<int>(degree), {}, {}};
    curve.points.reserve(degree * path.spans.size() + 1);
    curve.knots.reserve(degree * (path.spans.size() + 1) + 2);
    curve.points.push_back(path.spans[0][0]);
    curve.knots.resize(degree + 1);
    for (const Polygon& span : path.spans) {
        const Polygon higher = span.size() > degree ? Polygon() : elevated(span, degree);
        const Polygon& raised = higher.empty() ? span : higher;
        const double scale = curve.points.back().w / raised[0].w;
        for (size_t k = 1; k <= degree; ++k)
            curve.points.push_back(raised[k] * scale);
        curve.knots.insert(curve.knots.end(), degree, curve.knots.back() + 1);
    }
    curve.knots.push_back(path.end());
    return curve;
}

Path fitPath(const std::function<Vec3(double)>& curve, std::span<const double> breaks,
             double tolerance) {
    constexpr int mostHalvings = 12; // Only a kink or noise needs them all.
    Path path;
    for (size_t k = 1; k < breaks.size(); ++k)
        fitInterval(curve, breaks[k - 1], breaks[k], tolerance, mostHalvings, path);
    return path;
}

Polygon cubicThrough(const std::array<Vec3, 4>& points) {
    const auto [a, b, c, d] = controlPointsOf(points);
    return {Vec4(a, 1), Vec4(b, 1), Vec4(c, 1), Vec4(d, 1)};
}

} // namespace pqtess
