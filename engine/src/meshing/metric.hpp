#pragma once

// The metric in which the best triangles of a surface are equilateral. It only guides the mesher:
// what is accepted is up to the certificate.

#include "certify/error_budget.hpp"
#include "geometry/chart.hpp"

namespace pqtess {

/// Of a front's triangles, in the metric. An equilateral one has 1.3.
constexpr double meanTriangleArea = 1.1;

/// A quadratic form on the parameters. A triangle of circumradius 1 in it just meets the budget.
struct Metric {
    double e = 1, f = 0, g = 1;

    double dot(const Vec2& a, const Vec2& b) const {
        return e * a.x * b.x + f * (a.x * b.y + a.y * b.x) + g * a.y * b.y;
    }
    double length(const Vec2& a) const { return std::sqrt(std::max(dot(a, a), 0.0)); }
    /// The area of the unit square.
    double density() const { return std::sqrt(std::max(e * g - f * f, 1e-15 * e * g)); }
    /// Turned left by a right angle.
    Vec2 turned(const Vec2& a) const {
        return Vec2(-f * a.x - g * a.y, e * a.x + f * a.y) / density();
    }

    Metric operator+(const Metric& other) const { return {e + other.e, f + other.f, g + other.g}; }
    Metric operator*(double factor) const { return {e * factor, f * factor, g * factor}; }
};

/// `size` is that of the face, which limits triangles where the surface is straight. With
/// `followsThin`, bends far below the budget get triangles of their own.
Metric metricOf(const SecondOrder& point, const Vec3& normal, const ErrorBudget& budget,
                double size, bool followsThin);

/// Whether edge ab, between the triangles abc and bad, breaks Delaunay's rule: the angles at c and
/// d add up to more than a half turn.
bool breaksDelaunay(const Metric& metric, const Vec2& a, const Vec2& b, const Vec2& c,
                    const Vec2& d);

} // namespace pqtess
