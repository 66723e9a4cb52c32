#pragma once

// A curve as a CAD file defines it: with a parameter of its own, and maybe without ends. Any part
// of it has an exact rational form.

#include "geometry/path.hpp"

#include <numbers>
#include <optional>

namespace pqtess {

inline constexpr double fullTurn = 2 * std::numbers::pi;

/// origin + f(t) x + g(t) y, where (f, g) is (t, 0), (cos, sin), (cosh, sinh) or (t^2, 2t).
struct Conic {
    enum Kind { Line, Ellipse, Hyperbola, Parabola } kind;
    Vec3 origin, x, y{0};

    Vec3 at(double t) const;
    /// Of a point that lies on it, or above it along `across`; zero means straight above.
    double parameterOf(const Vec3& point, const Vec3& across = Vec3(0)) const;
    Path part(double from, double to) const;
};

class SourceCurve {
public:
    explicit SourceCurve(const Conic& conic);
    explicit SourceCurve(const SplineCurve& spline);
    /// With span k from k to k + 1, unless there are `knots`: one more than spans.
    explicit SourceCurve(Path path, std::vector<double> knots = {});

    /// A composite curve, whose parameter adds up the ranges of its segments. Those of ellipses are
    /// divided by `angleUnit`.
    SourceCurve(std::span<const SourceCurve> segments, double angleUnit);

    const std::optional<Conic>& conic() const { return conic_; }
    bool isBounded() const { return std::isfinite(to_); }
    /// Its range. On a closed curve `to` may lie on the next turn.
    double from() const { return from_; }
    double to() const { return to_; }
    /// Whether it is meant to run against its parameter.
    bool backwards() const { return backwards_; }

    Vec3 at(double t) const;
    double parameterOf(const Vec3& point) const;

    /// To the part that runs from one parameter to the other, with or against the parameter.
    void trim(double start, double end, bool backwards = false);
    void transform(const Mat4& matrix);
    void reverse() { backwards_ = !backwards_; }
    /// The curve at this distance along `normal` x the tangent, with the same parameter.
    SourceCurve offset(double distance, const Vec3& normal) const;

    /// The whole range, in the curve's direction. Throws if it has no ends.
    Path path() const;
    /// In the curve's direction, whatever its range. If the points are one, it is a whole turn.
    Path between(const Vec3& start, const Vec3& end) const;

private:
    bool isClosed() const;
    /// The share of the range that each span of path() takes.
    std::vector<double> spanWidths(size_t spans) const;
    double onPath(double t) const;
    double nearestOnPath(const Vec3& point, bool atEnd) const;
    Path partOfPath(double from, double to) const;

    std::optional<Conic> conic_;
    Path path_;
    std::vector<double> knots_;
    /// For each span, if it has any: half of its angle where the parameter is one, and else 0.
    std::vector<double> halfAngles_;
    double from_ = -HUGE_VAL, to_ = HUGE_VAL;
    bool backwards_ = false;
};

/// The runs of a path between its corners.
std::vector<Path> splitAtKinks(const Path& path);

} // namespace pqtess
