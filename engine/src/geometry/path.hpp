#pragma once

#include "geometry/box.hpp"
#include "geometry/bspline.hpp"

#include <functional>

namespace pqtess {

/// A curve as a chain of classical Bezier spans. Span k has the parameters from k to k + 1, so
/// knots that were very close need no care.
struct Path {
    std::vector<Polygon> spans;

    double end() const { return static_cast<double>(spans.size()); }
    Vec3 front() const { return project(spans.front().front()); }
    Vec3 back() const { return project(spans.back().back()); }
    Vec3 at(double t) const;
    CurvePoint pointAndTangent(double t) const;

    /// The parameter of the point nearest to this one, of all or of those in [from, to].
    double nearest(const Vec3& point) const { return nearest(point, 0, end()); }
    double nearest(const Vec3& point, double from, double to) const;

    /// Requires from <= to.
    Path part(double from, double to) const;
    Path reversed() const;
    void append(const Path& next) {
        spans.insert(spans.end(), next.spans.begin(), next.spans.end());
    }
    void transform(const Mat4& matrix);
    /// The box around the control points.
    Bounds box() const;
};

/// Throws if the data make no spline.
Path pathOf(const SplineCurve& curve, double from = -HUGE_VAL, double to = HUGE_VAL);
Path straightPath(const Vec3& from, const Vec3& to);

/// One spline with whole numbers for knots. Where spans do not quite meet, the earlier end counts.
SplineCurve splineOf(const Path& path);

/// Cubic spans that follow `curve` over each interval of `breaks`, to within `tolerance` at the
/// places where they are compared.
Path fitPath(const std::function<Vec3(double)>& curve, std::span<const double> breaks,
             double tolerance);

/// The cubic through four points at even parameters.
Polygon cubicThrough(const std::array<Vec3, 4>& points);

} // namespace pqtess
