#include "geometry/source_curve.hpp"

#include "geometry/checks.hpp"
#include "geometry/normal.hpp"
#include "support/fail.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Of a span of a conic. A quarter turn keeps the weights above 0.7 and the speed nearly even.
constexpr double longestArc = fullTurn / 4 * (1 + 1e-6);
/// Of a curve's size: ends this near close it, and a point this near an end is that end.
constexpr double closedShare = 1e-4;
constexpr double endShare = 1e-7;

/// From one angle on to another: above 0, and at most a whole turn.
double sweepBetween(double from, double to) {
    constexpr double least = 1e-10; // Less is rounding, of what was meant as a whole turn.
    const double sweep = to - from - fullTurn * std::floor((to - from) / fullTurn);
    return sweep > least ? sweep : fullTurn;
}

void checkFinite(const Conic& conic) {
    const double across = conic.kind == Conic::Line ? 1 : glm::length(conic.y);
    if (!std::isnormal(glm::length(conic.x)) || !std::isnormal(across) ||
        !std::isfinite(glm::length(conic.origin)))
        fail(ErrorKind::Input, "a line or conic has no size, or is not finite");
}

} // namespace

Vec3 Conic::at(double t) const {
    switch (kind) {
    case Ellipse:
        return origin + std::cos(t) * x + std::sin(t) * y;
    case Hyperbola:
        return origin + std::cosh(t) * x + std::sinh(t) * y;
    case Parabola:
        return origin + t * t * x + 2 * t * y;
    default:
        return origin + t * x;
    }
}

double Conic::parameterOf(const Vec3& point, const Vec3& across) const {
    const Vec3 offset = point - origin;
    // The coefficient of `axis`, when the offset is written in it and whatever `dual` is normal to.
    const auto share = [&](const Vec3& axis, const Vec3& dual) {
        return glm::dot(offset, dual) / glm::dot(axis, dual);
    };
    if (kind == Line)
        return share(x, across == Vec3(0) ? x : glm::cross(across, glm::cross(x, across)));
    const Vec3 normal = across == Vec3(0) ? glm::cross(x, y) : across;
    const double g = share(y, glm::cross(normal, x));
    return kind == Ellipse     ? std::atan2(g, share(x, glm::cross(y, normal)))
           : kind == Hyperbola ? std::asinh(g)
                               : g / 2;
}

Path Conic::part(double from, double to) const {
    constexpr double widestRange = 100; // A hyperbola has left any model long before.
    if (!(to - from >= 0 && std::isfinite(to - from)) ||
        (kind != Line && kind != Parabola && to - from > widestRange))
        fail(ErrorKind::Input, "a line or conic has the range {:.6g} to {:.6g}", from, to);
    if (kind == Line)
        return straightPath(at(from), at(to));
    if (kind == Parabola)
        return {{{Vec4(at(from), 1), Vec4(origin + from * to * x + (from + to) * y, 1),
                  Vec4(at(to), 1)}}};
    const int spans = std::max(static_cast<int>(std::ceil((to - from) / longestArc)), 1);
    const double half = (to - from) / (2 * spans);
    const double weight = kind == Ellipse ? std::cos(half) : std::cosh(half);
    Path path;
    for (int k = 0; k < spans; ++k) {
        const double start = from + 2 * k * half;
        path.spans.push_back({Vec4(at(start), 1),
                              Vec4(at(start + half) + (weight - 1) * origin, weight),
                              Vec4(at(start + 2 * half), 1)});
    }
    return path;
}

SourceCurve::SourceCurve(const Conic& conic) : conic_(conic) {
    checkFinite(conic);
    if (conic.kind == Conic::Ellipse)
        std::tie(from_, to_) = std::pair(0, fullTurn);
}

SourceCurve::SourceCurve(const SplineCurve& spline) : path_(pathOf(spline)) {
    const std::vector<KnotSpan> spans = spansOf(axisOf(spline.degree, spline.knots));
    knots_ = {spans[0].from};
    for (const KnotSpan& span : spans)
        knots_.push_back(span.to);
    std::tie(from_, to_) = std::pair(knots_.front(), knots_.back());
}

SourceCurve::SourceCurve(Path path, std::vector<double> knots)
    : path_(std::move(path)), knots_(std::move(knots)) {
    if (path_.spans.empty())
        fail(ErrorKind::Input, "a curve has no segments");
    for (const Polygon& span : path_.spans)
        checkSplinePoints(span);
    for (size_t k = knots_.size(); k <= path_.spans.size(); ++k)
        knots_.push_back(static_cast<double>(k));
    if (std::ranges::adjacent_find(knots_, std::greater_equal()) != knots_.end())
        fail(ErrorKind::Input, "the break points of a curve must increase");
    std::tie(from_, to_) = std::pair(knots_.front(), knots_.back());
}

SourceCurve::SourceCurve(std::span<const SourceCurve> segments, double angleUnit) : knots_{0} {
    for (const SourceCurve& segment : segments) {
        const Path own = segment.path();
        const bool isArc = segment.conic_ && segment.conic_->kind == Conic::Ellipse;
        for (const double width : segment.spanWidths(own.spans.size())) {
            knots_.push_back(std::max(knots_.back() + width / (isArc ? angleUnit : 1),
                                      std::nextafter(knots_.back(), HUGE_VAL)));
            halfAngles_.push_back(isArc ? width / 2 : 0);
        }
        path_.append(own);
    }
    if (path_.spans.empty())
        fail(ErrorKind::Input, "a curve has no segments");
    std::tie(from_, to_) = std::pair(0, knots_.back());
}

std::vector<double> SourceCurve::spanWidths(size_t spans) const {
    std::vector<double> widths;
    for (size_t k = 1; k < knots_.size(); ++k)
        if (const double width = std::min(knots_[k], to_) - std::max(knots_[k - 1], from_);
            width > 0)
            widths.push_back(width);
    if (backwards_)
        std::ranges::reverse(widths);
    return widths.size() == spans ? widths
                                  : std::vector(spans, (to_ - from_) / static_cast<double>(spans));
}

SourceCurve SourceCurve::offset(double distance, const Vec3& normal) const {
    const auto stepFor = [&](const Vec3& tangent) {
        const Vec3 side = glm::cross(normal, tangent) * (backwards_ ? -distance : distance);
        if (!std::isnormal(glm::length(side)))
            fail(ErrorKind::Check, "an offset curve has no direction to move in");
        return side * (std::abs(distance) / glm::length(side));
    };
    SourceCurve moved = *this;
    if (distance == 0)
        return moved;
    if (conic_ && conic_->kind == Conic::Line) {
        moved.conic_->origin += stepFor(conic_->x);
        return moved;
    }
    if (const double radius = conic_ ? glm::length(conic_->x) : 0;
        conic_ && isClosed() &&
        std::abs(glm::length(conic_->y) - radius) + std::abs(glm::dot(conic_->x, normal)) +
                std::abs(glm::dot(conic_->y, normal)) <
            1e-9 * radius) {
        moved.conic_->x += stepFor(conic_->y);
        moved.conic_->y += stepFor(-conic_->x);
        return moved;
    }
    // No other offset is rational, so each span is fitted, in pieces that keep the parameter.
    constexpr int pieces = 32;
    SourceCurve forwards = *this;
    forwards.backwards_ = false;
    const Path basis = forwards.path();
    const std::vector<double> widths = forwards.spanWidths(basis.spans.size());
    Path fitted;
    std::vector<double> knots{from_};
    for (size_t k = 0; k < widths.size(); ++k) {
        const Path span{{basis.spans[k]}};
        for (int piece = 0; piece < pieces; ++piece) {
            const auto at = [&](double share) {
                const Vec3 point = forwards.at(knots.back() + share * widths[k] / pieces);
                return point + stepFor(span.pointAndTangent(span.nearest(point)).derivative);
            };
            fitted.spans.push_back(cubicThrough({at(0), at(1.0 / 3), at(2.0 / 3), at(1)}));
            knots.push_back(knots.back() + widths[k] / pieces);
        }
    }
    moved = SourceCurve(std::move(fitted), std::move(knots));
    moved.backwards_ = backwards_;
    return moved;
}

bool SourceCurve::isClosed() const {
    return conic_
               ? conic_->kind == Conic::Ellipse
               : glm::distance(path_.front(), path_.back()) <= closedShare * path_.box().diagonal();
}

double SourceCurve::onPath(double t) const {
    const double period = knots_.back() - knots_.front();
    if (std::abs(t - std::clamp(t, knots_.front(), knots_.back())) > closedShare * period &&
        isClosed())
        t -= period * std::floor((t - knots_.front()) / period);
    const auto k = static_cast<size_t>(std::upper_bound(knots_.begin() + 1, knots_.end() - 1, t) -
                                       knots_.begin()) -
                   1;
    double share = (t - knots_[k]) / (knots_[k + 1] - knots_[k]);
    // A rational quadratic runs evenly in the tangent of the half angle, not in the angle.
    if (const double half = halfAngles_.empty() ? 0 : halfAngles_[k];
        half > 0 && share > 0 && share < 1)
        share = 0.5 + 0.5 * std::tan((share - 0.5) * half) / std::tan(half / 2);
    return static_cast<double>(k) + (share > 0 ? std::min(share, 1.0) : 0);
}

Vec3 SourceCurve::at(double t) const {
    return conic_ ? conic_->at(t) : path_.at(onPath(t));
}

double SourceCurve::parameterOf(const Vec3& point) const {
    if (conic_)
        return conic_->parameterOf(point);
    const double t = path_.nearest(point);
    const auto k = static_cast<size_t>(std::min(t, path_.end() - 1));
    double share = t - static_cast<double>(k);
    if (const double half = halfAngles_.empty() ? 0 : halfAngles_[k]; half > 0)
        share = 0.5 + std::atan((2 * share - 1) * std::tan(half / 2)) / half;
    return std::lerp(knots_[k], knots_[k + 1], share);
}

void SourceCurve::trim(double start, double end, bool backwards) {
    if (!std::isfinite(start - end))
        fail(ErrorKind::Input, "a curve is trimmed at a parameter that is not finite");
    if (backwards != backwards_)
        std::swap(start, end);
    backwards_ = backwards != backwards_;
    if (conic_ && isClosed()) {
        end = start + sweepBetween(start, end);
    } else if (end <= start && isClosed()) {
        end += knots_.back() - knots_.front();
    } else if (end < start) {
        std::swap(start, end); // An open curve has one way between them, whatever the flag says.
        backwards_ = !backwards_;
    }
    std::tie(from_, to_) = std::pair(start, end);
}

void SourceCurve::transform(const Mat4& matrix) {
    path_.transform(matrix);
    if (conic_) {
        conic_ = {conic_->kind, transformed(matrix, conic_->origin), matrix * Vec4(conic_->x, 0),
                  matrix * Vec4(conic_->y, 0)};
        checkFinite(*conic_);
    }
}

/// On a closed path it always goes forwards, past the end if need be.
Path SourceCurve::partOfPath(double from, double to) const {
    if (from == 0 && to == path_.end())
        return path_;
    if (from < to)
        return path_.part(from, to);
    if (!isClosed())
        return path_.part(to, from).reversed();
    if (from == path_.end())
        return path_.part(0, to > 0 ? to : from);
    Path around = path_.part(from, path_.end());
    if (to > 0)
        around.append(path_.part(0, to));
    return around;
}

Path SourceCurve::path() const {
    if (!isBounded())
        fail(ErrorKind::Check, "a curve without ends cannot bound anything");
    const Path forwards =
        conic_ ? conic_->part(from_, to_) : partOfPath(onPath(from_), onPath(to_));
    return backwards_ ? forwards.reversed() : forwards;
}

/// Ends come first, since most edges use the whole of their curve.
double SourceCurve::nearestOnPath(const Vec3& point, bool atEnd) const {
    const double toFront = glm::distance(point, path_.front()),
                 toBack = glm::distance(point, path_.back());
    const double size = path_.box().diagonal(), toOwn = atEnd ? toBack : toFront;
    const double own = atEnd ? path_.end() : 0;
    if (toOwn <= endShare * size)
        return own;
    const double t = path_.nearest(point);
    return toOwn <= 1.5 * glm::distance(path_.at(t), point) + endShare * size ? own : t;
}

Path SourceCurve::between(const Vec3& start, const Vec3& end) const {
    const Vec3& first = backwards_ ? end : start;
    const Vec3& last = backwards_ ? start : end;
    Path forwards;
    if (!conic_) {
        const bool whole = first == last && !isClosed();
        forwards =
            whole ? path_ : partOfPath(nearestOnPath(first, false), nearestOnPath(last, true));
    } else if (const double from = conic_->parameterOf(first), to = conic_->parameterOf(last);
               isClosed()) {
        forwards = conic_->part(from, from + sweepBetween(from, to));
    } else {
        forwards = from <= to ? conic_->part(from, to) : conic_->part(to, from).reversed();
    }
    return backwards_ ? forwards.reversed() : forwards;
}

std::vector<Path> splitAtKinks(const Path& path) {
    constexpr double kinkAngle = 0.3; // Polylines that stand for smooth curves turn less.
    std::vector<Path> runs;
    for (size_t k = 0; k < path.spans.size(); ++k) {
        const auto tangentAt = [&](double offset) {
            return path.pointAndTangent(static_cast<double>(k) + offset).derivative;
        };
        if (k == 0 || angleBetween(tangentAt(-1e-6), tangentAt(1e-6)) > kinkAngle)
            runs.emplace_back();
        runs.back().spans.push_back(path.spans[k]);
    }
    return runs;
}

} // namespace pqtess
