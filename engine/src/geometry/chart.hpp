#pragma once

// A NURBS surface as the mesher sees it: a grid of classical Bezier spans over the unit square.
// Where the surface is closed the square wraps around, so that no algorithm has a seam to cross.

#include "geometry/normal.hpp"
#include "geometry/path.hpp"
#include "geometry/span_jet.hpp"

#include <optional>

namespace pqtess {

/// One direction of a chart.
struct ChartAxis {
    std::vector<double> breaks{0, 1}; ///< Where the spans start and end, from 0 to 1.
    std::vector<double> knots{0, 1};  ///< The same places in the surface's own parameter.
    /// At each break, how many derivatives are continuous by construction.
    std::vector<int> continuity{0, 0};
    bool closed = false;
    std::array<bool, 2> poles{};          ///< Whether the side at 0, or at 1, is a single point.
    std::vector<double> speeds{};         ///< One over each span's width.
    std::vector<std::uint32_t> buckets{}; ///< The span at each of some even steps, to search from.
    double steps = 0;                     ///< How many; none if there is one span.

    /// Sets the last three from the breaks.
    void index();

    size_t spans() const { return breaks.size() - 1; }
    double width(size_t span) const { return breaks[span + 1] - breaks[span]; }
    /// Into [0,1]: wrapped if the axis is closed, else clamped.
    double inside(double t) const {
        if (t > 0 && t < 1)
            return t;
        return closed ? t - std::floor(t) : glm::clamp(t, 0.0, 1.0);
    }
    double nearestTurn(double t, double near) const {
        return closed && std::abs(near - t) >= 0.5 ? t + std::round(near - t) : t;
    }
    /// The first or the last span takes what is outside [0,1].
    size_t spanOf(double t) const {
        if (steps == 0)
            return 0;
        const double scaled = t > 0 ? std::min(t, 1.0) * steps : 0;
        const std::uint32_t* bucket = &buckets[static_cast<unsigned>(static_cast<int>(scaled))];
        if (bucket[1] - bucket[0] <= 1)
            return bucket[0] + (bucket[1] - bucket[0]) * (t >= breaks[bucket[1]] ? 1U : 0U);
        const double* ends = &breaks[1];
        return static_cast<size_t>(std::upper_bound(ends + bucket[0], ends + bucket[1], t) - ends);
    }
    struct Place {
        std::uint32_t span, tick;
        double knot; ///< In the surface's own parameter.
    };
    /// The nearest tick. On a break it takes the span that `towards` lies towards.
    Place placeAt(double t, double towards) const;
    /// To the surface's own parameter, and back. Both go on periodically past a closed end.
    double toKnot(double t) const;
    double fromKnot(double knot) const;
};

/// The point of a surface that is nearest to a given one.
struct Foot {
    Vec2 uv{0};
    double distance = HUGE_VAL;
};

class Chart {
public:
    /// Finds poles and closure by itself. Throws if the data make no surface.
    explicit Chart(const SplineSurface& surface);
    /// A classical patch, which is never closed. Poles are given by side: v = 0, v = 1, u = 0, u
    /// = 1.
    Chart(Net net, const std::array<bool, 4>& poles);

    const ChartAxis& axis(int along) const { return axes_[static_cast<size_t>(along)]; }
    const std::vector<Net>& nets() const { return nets_; }
    size_t netIndex(size_t i, size_t j) const { return i * axes_[1].spans() + j; }
    const Net& net(size_t i, size_t j) const { return nets_[netIndex(i, j)]; }
    const Bounds& box() const { return box_; }
    bool rational() const { return rational_; }
    /// Whether it is a parallelogram at constant speed, which every triangle fits exactly.
    bool affine() const { return affine_; }
    /// How far the sides that count as closed or as poles, and spans that were left out, are from
    /// being so.
    double slack() const { return slack_; }

    TangentFrame at(const Vec2& uv) const;
    SecondOrder secondOrderAt(const Vec2& uv) const;
    /// The curve along one axis, where the other is at `across`. It has that axis's spans.
    Path isoPath(int along, double across) const;

    /// The sides that are neither poles nor seams, as loops with the chart on their left.
    std::vector<std::vector<Path>> border() const;

    /// `uv`, moved by whole turns of the closed axes to lie nearest to `near`.
    Vec2 nearestTurn(const Vec2& uv, const Vec2& near) const {
        return {axes_[0].nearestTurn(uv.x, near.x), axes_[1].nearestTurn(uv.y, near.y)};
    }
    /// Clamps the axes that are not closed.
    Vec2 clamped(const Vec2& uv) const {
        return {axes_[0].closed ? uv.x : glm::clamp(uv.x, 0.0, 1.0),
                axes_[1].closed ? uv.y : glm::clamp(uv.y, 0.0, 1.0)};
    }

    /// The nearest place at whole ticks of a span. Back ends evaluate only there, so a certificate
    /// must be given such places.
    Vec2 onTicks(Vec2 uv) const;

    /// The foot that Newton's method finds from `start`. It stops at a step below `precision`.
    Foot descend(const Vec3& point, Vec2 start, double precision) const;
    /// The same if that is within `good`, and else the best that a search of all spans finds.
    Foot invert(const Vec3& point, const std::optional<Vec2>& start, double precision,
                double good) const;

private:
    void measure();
    std::vector<double> spanLengths(int along) const;
    void dropThinSpans(int along);
    void widenFastSpans(int along);
    void findPolesAndClosure();

    std::array<ChartAxis, 2> axes_;
    std::vector<Net> nets_; ///< v fastest.
    std::vector<Bounds> boxes_;
    Bounds box_ = emptyBox;
    std::array<Vec3, 2> duals_{}; ///< If it is affine, the gradients of u and v.
    SpanEvaluator evaluator_{};
    bool rational_ = false;
    bool affine_ = false;
    double slack_ = 0;
};

/// Unit; or zero where the tangents are too near to parallel, or to vanishing, to give one.
inline Vec3 normalOrZero(const TangentFrame& frame) {
    constexpr double leastSine = 1e-5, leastRatio = 1e-11; // Below them, rounding decides.
    const Vec3 normal = glm::cross(frame.du, frame.dv);
    const double area = glm::dot(normal, normal);
    const double e = glm::dot(frame.du, frame.du), g = glm::dot(frame.dv, frame.dv);
    const bool strong =
        area > leastSine * leastSine * e * g + leastRatio * leastRatio * (e + g) * (e + g);
    return strong ? normal * (1 / std::sqrt(area)) : Vec3(0);
}

} // namespace pqtess
