// The axis comes from one arc along u, and the meridian from one span along v. The nets that this
// surface would have are then compared with the chart's, point by point.

#include "geometry/round_surface.hpp"

#include <numbers>

namespace pqtess {
namespace {

/// How far weights, and points as a share of the surface's size, may be from the ideal ones.
constexpr double agreement = 1e-10;
/// Of a coordinate: what rounding leaves of a surface that is far away, or only slightly curved.
constexpr double roundingShare = 1e-14;
/// The middle weight of an arc of 145 degrees. Above it, errors of weights move the surface little.
constexpr double leastWeight = 0.3;

/// A control point of the unit circle, and its weight.
using ArcPoint = std::pair<Vec2, double>;
using UnitArc = std::array<ArcPoint, 3>;

UnitArc arcBetween(const Vec2& from, const Vec2& to) {
    const Vec2 a = glm::normalize(from), b = glm::normalize(to), middle = (a + b) * 0.5;
    const double cosine = glm::length(middle);
    return {{{a, 1}, {middle / (cosine * cosine), cosine}, {b, 1}}};
}

/// Its angle runs fastest in the middle, at 4 tan(angle / 4).
double turnRateOf(const UnitArc& arc, double width) {
    return 2 * glm::distance(arc[0].first, arc[2].first) / ((1 + arc[1].second) * width);
}

RoundSpan spanOf(const UnitArc& arc) {
    const Vec2 middle = glm::normalize(arc[1].first);
    return {middle, cross(middle, arc[2].first) / (1 + arc[1].second)};
}

/// The parameter at which a chain of arcs has a unit direction. On a rational arc, the tangent of
/// half the angle from its middle is linear in the parameter.
double parameterAt(const Vec2& direction, std::span<const RoundSpan> spans, const ChartAxis& axis) {
    std::pair<double, size_t> nearest{HUGE_VAL, 0};
    for (size_t k = 0; k < spans.size(); ++k) {
        const auto& [middle, reach] = spans[k];
        const double offset =
            cross(middle, direction) / ((1 + glm::dot(middle, direction)) * reach);
        if (glm::dot(middle, direction) > 0 && std::abs(offset) < std::abs(nearest.first))
            nearest = {offset, k};
    }
    return axis.breaks[nearest.second] + axis.width(nearest.second) * (1 + nearest.first) / 2;
}

/// Of the circle that touches both legs of a control polygon, at its ends.
template <class Point>
Point centreOf(const Point& start, const Point& corner, const Point& end) {
    const Point inward = (start + end) * 0.5 - corner;
    return corner + inward * (glm::dot(start - corner, start - corner) / glm::dot(inward, inward));
}

class RoundFit {
public:
    explicit RoundFit(const Chart& chart) : chart_(chart) {}

    std::optional<RoundSurface> fit() {
        findAxis();
        if (!(chart_.nets()[0].n == 1 ? findLine() : findCircle()))
            return std::nullopt;
        // A weight that is off by e moves the surface by at most e / (the least weight) of its
        // size.
        round_.deviation = reach_ * (1 + 2 / (leastWeight * leastWeight));
        for (size_t i = 0; i < chart_.axis(0).spans(); ++i) {
            const UnitArc around = arcBetween(acrossAxis(pointAt(i, 0)), acrossAxis(pointAt(i, 2)));
            round_.around.push_back(spanOf(around));
            round_.turnRates.x =
                std::max(round_.turnRates.x, turnRateOf(around, chart_.axis(0).width(i)));
            for (size_t j = 0; j < chart_.axis(1).spans(); ++j)
                if (!agrees(chart_.net(i, j), around, meridian_[j]))
                    return std::nullopt;
        }
        return round_;
    }

private:
    /// Of the widest circle about the axis.
    Vec3 pointAt(size_t span, size_t k) const {
        return project(chart_.net(span, widestSpan_).at(k, widestLine_));
    }

    Vec2 acrossAxis(const Vec3& point) const {
        return {glm::dot(point - round_.origin, round_.outward),
                glm::dot(point - round_.origin, round_.sideways)};
    }

    /// A control point of the side at u = 0.
    Vec2 onMeridian(size_t span, size_t k) const {
        const Vec3 offset = project(chart_.net(0, span).at(0, k)) - round_.origin;
        return {glm::dot(offset, round_.outward), glm::dot(offset, round_.axis)};
    }

    void findAxis() {
        double widest = -1;
        for (size_t j = 0; j < chart_.axis(1).spans(); ++j) {
            const Net& net = chart_.net(0, j);
            for (size_t line = 0; line <= net.n; ++line)
                if (const double width =
                        glm::distance(project(net.at(0, line)), project(net.at(2, line)));
                    width > widest)
                    std::tie(widest, widestSpan_, widestLine_) = std::tie(width, j, line);
        }
        const Vec3 start = pointAt(0, 0), corner = pointAt(0, 1), end = pointAt(0, 2);
        round_.origin = centreOf(start, corner, end);
        round_.axis = glm::normalize(glm::cross(corner - start, end - corner));
        round_.sideways = glm::normalize(glm::cross(round_.axis, start - round_.origin));
        round_.outward = glm::cross(round_.sideways, round_.axis);
        reach_ = agreement * chart_.box().diagonal() +
                 roundingShare * (glm::length(round_.origin) + glm::length(start));
    }

    bool findLine() {
        const Vec2 from = onMeridian(0, 0), to = onMeridian(0, 1);
        round_.centre = from;
        round_.line = to - from;
        round_.normal = glm::normalize(Vec2(to.y - from.y, from.x - to.x));
        meridian_ = {{{{from, 1}, {to, 1}}}};
        return chart_.axis(1).spans() == 1 && from != to;
    }

    bool findCircle() {
        Vec2& centre = round_.centre =
            centreOf(onMeridian(0, 0), onMeridian(0, 1), onMeridian(0, 2));
        centre.x = std::abs(centre.x) < reach_ ? 0 : centre.x;
        round_.radius = glm::distance(onMeridian(0, 0), centre);
        reach_ += roundingShare * round_.radius;
        for (size_t j = 0; j < chart_.axis(1).spans(); ++j) {
            UnitArc& arc = meridian_.emplace_back(
                arcBetween(onMeridian(j, 0) - centre, onMeridian(j, 2) - centre));
            round_.tube.push_back(spanOf(arc));
            round_.turnRates.y =
                std::max(round_.turnRates.y, turnRateOf(arc, chart_.axis(1).width(j)));
            for (auto& [point, weight] : arc)
                point = centre + round_.radius * point;
        }
        return std::isnormal(round_.radius);
    }

    /// Written so that a number that is not finite disagrees.
    bool agrees(const Net& net, const UnitArc& around, const UnitArc& meridian) const {
        for (size_t i = 0; i <= 2; ++i) {
            const Vec3 radial =
                around[i].first.x * round_.outward + around[i].first.y * round_.sideways;
            for (size_t j = 0; j <= net.n; ++j) {
                const auto& [place, weight] = meridian[j];
                const Vec3 ideal = round_.origin + place.x * radial + place.y * round_.axis;
                if (!(glm::distance(project(net.at(i, j)), ideal) <= reach_ && place.x >= -reach_ &&
                      std::min(around[i].second, weight) >= leastWeight &&
                      std::abs(net.at(i, j).w / net.at(0, 0).w - around[i].second * weight) <=
                          agreement))
                    return false;
            }
        }
        return true;
    }

    const Chart& chart_;
    RoundSurface round_{};
    size_t widestSpan_ = 0, widestLine_ = 0;
    double reach_ = 0;              ///< How far a control point may be from the ideal one.
    std::vector<UnitArc> meridian_; ///< Placed, for each span. A line has two points.
};

} // namespace

double RoundSurface::distanceTo(const Vec3& point) const {
    const double height = glm::dot(point - origin, axis);
    const Vec2 offset = Vec2(glm::length(point - origin - height * axis), height) - centre;
    return std::abs(radius > 0 ? glm::length(offset) - radius : glm::dot(offset, normal));
}

std::optional<Foot> RoundSurface::footOf(const Vec3& point, const Chart& chart) const {
    constexpr double slop = 1e-9; // What rounding may take a parameter past its range.
    const Vec3 offset = point - origin;
    const Vec2 across(glm::dot(offset, outward), glm::dot(offset, sideways));
    const double fromAxis = glm::length(across);
    const Vec2 place = Vec2(fromAxis, glm::dot(offset, axis)) - centre;
    const double fromCentre = radius > 0 ? glm::length(place) : 0;
    const Vec2 uv(parameterAt(across / fromAxis, around, chart.axis(0)),
                  radius > 0 ? parameterAt(place / fromCentre, tube, chart.axis(1))
                             : glm::dot(place, line) / glm::dot(line, line));
    const Vec2 inside = glm::clamp(uv, 0.0, 1.0);
    if (!(fromAxis > deviation && glm::distance(uv, inside) <= slop))
        return std::nullopt;
    return Foot{inside, std::abs(radius > 0 ? fromCentre - radius : glm::dot(place, normal))};
}

double RoundSurface::turnAt(double u, const Chart& chart) const {
    const ChartAxis& own = chart.axis(0);
    const double t = own.inside(u);
    const size_t span = own.spanOf(t);
    double turn = 2 * std::numbers::pi * std::round(u - t);
    for (const RoundSpan& before : std::span(around).first(span))
        turn += before.angle();
    const double offset = 2 * (t - own.breaks[span]) / own.width(span) - 1;
    return turn + around[span].angle() / 2 + 2 * std::atan(std::abs(around[span].reach) * offset);
}

double RoundSurface::parameterOfTurn(double turn, const Chart& chart) const {
    const ChartAxis& own = chart.axis(0);
    const double laps = own.closed ? std::floor(turn / (2 * std::numbers::pi)) : 0;
    turn -= 2 * std::numbers::pi * laps;
    size_t span = 0;
    for (; span + 1 < around.size() && turn > around[span].angle(); ++span)
        turn -= around[span].angle();
    const double offset =
        std::tan(turn / 2 - around[span].angle() / 4) / std::abs(around[span].reach);
    return laps + own.breaks[span] + own.width(span) * (1 + offset) / 2;
}

std::optional<RoundSurface> roundSurfaceOf(const Chart& chart) {
    const Net& net = chart.nets()[0];
    return net.m == 2 && net.n <= 2 && chart.rational() ? RoundFit(chart).fit() : std::nullopt;
}

} // namespace pqtess
