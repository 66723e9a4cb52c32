#pragma once

// The proven distance between one triangle and the surface. docs/guarantees.md has the argument.
//
// Comparing points of equal parameters would count sliding along the surface as error. So the
// middle of each edge may first shift its parameters by a small d, and only the rest counts.

#include "certify/derivative_bounds.hpp"
#include "geometry/normal.hpp"

#include <cmath>

namespace pqtess {

/// A vertex of the mesh.
struct GridNode {
    double u;
    double v;
    Vec3 position;
    Vec3 normal; ///< Unless there is an angle to keep, zero where it would take a limit.
};

/// All but `residual` are magnitudes. A fit depends on its edge alone, so that both triangles at
/// an edge shift it alike.
struct EdgeFit {
    Vec3 residual; ///< From the middle of the edge to the surface, to first order in the shift.
    double error;  ///< The length of that.
    double spanU, spanV;
    double shiftU, shiftV;
    /// The larger of its shares of the angle and of the longest edge. Both grow with its length.
    double share = 0;
    bool isSharp = false; ///< Whether it turns past the angle, across a bend too narrow to count.
};

/// By value and without branches, like all of this file, so that loops over triangles vectorise.
inline double largestOf(double a, double b, double c) {
    const double first = a > b ? a : b;
    return first > c ? first : c;
}

inline double withinReach(double value, double reach) {
    const double below = value < reach ? value : reach;
    return below > -reach ? below : -reach;
}

/// The largest of 4 (a xy + b yz + c zx) over barycentric coordinates.
inline double quadraticPeak(double a, double b, double c) {
    const double largest = largestOf(a, b, c);
    const double inside = 4 * a * b * c / (a * (b + c - a) + b * (a + c - b) + c * (a + b - c));
    return 2 * largest >= a + b + c ? largest : inside;
}

/// The change of parameters that best takes up `sag`, the vector from the middle of an edge to the
/// surface. It is damped by what shifting itself adds to the bound, and at most `room` each way.
inline Vec2 leastSquaresShift(const TangentFrame& middle, const Vec3& sag, const Vec2& span,
                              const DerivativeBounds& m, const Vec2& room) {
    constexpr double damping = 0.3; // About the sum of the two maxima in boundTriangle().
    const double dampU = damping * (m.uu * span.x + m.uv * span.y);
    const double dampV = damping * (m.uv * span.x + m.vv * span.y);
    const Vec3 du = middle.du * (room.x > 0 ? 1.0 : 0.0);
    const Vec3 dv = middle.dv * (room.y > 0 ? 1.0 : 0.0);
    const double lengthU = glm::dot(du, du);
    const double lengthV = glm::dot(dv, dv);
    const double floor = 1e-14 * (lengthU + lengthV);
    const double e = lengthU + dampU * dampU + floor;
    const double f = glm::dot(du, dv);
    const double g = lengthV + dampV * dampV + floor;
    const double determinant = e * g - f * f;
    const double inverse = determinant > 1e-290 ? 1 / determinant : 0;
    const double pullU = glm::dot(du, sag);
    const double pullV = glm::dot(dv, sag);
    return {withinReach((f * pullV - g * pullU) * inverse, room.x),
            withinReach((f * pullU - e * pullV) * inverse, room.y)};
}

inline EdgeFit shiftedFit(const TangentFrame& middle, const Vec3& sag, const Vec2& span,
                          const Vec2& shift) {
    const Vec3 residual = sag + middle.du * shift.x + middle.dv * shift.y;
    return {residual, glm::length(residual), span.x, span.y, std::abs(shift.x), std::abs(shift.y)};
}

inline EdgeFit fitEdge(const GridNode& a, const GridNode& b, const TangentFrame& middle,
                       const DerivativeBounds& atMiddle) {
    const Vec2 at((a.u + b.u) / 2, (a.v + b.v) / 2);
    const Vec2 span(std::abs(a.u - b.u), std::abs(a.v - b.v));
    // The shifted edge is a parabola that must stay in the patch, and on its border if it lies
    // there.
    const Vec2 room = (0.5 - Vec2(std::abs(at.x - 0.5), std::abs(at.y - 0.5))) / 2.0;
    const Vec3 sag = middle.position - (a.position + b.position) * 0.5;
    return shiftedFit(middle, sag, span, leastSquaresShift(middle, sag, span, atMiddle, room));
}

inline EdgeFit fitEdge(const GridNode& a, const GridNode& b, const TangentFrame& middle,
                       const BlockBounds& blocks) {
    return fitEdge(a, b, middle, blocks.at((a.u + b.u) / 2, (a.v + b.v) / 2));
}

/// The error of quadratic interpolation on a triangle is at most this times the third derivative's
/// bound along its extents: 1/6 of the largest sum of |Lagrange function| x distance^3.
inline constexpr double cubicRemainder = 0.2037 / 6;

struct TriangleBound {
    double quadratic; ///< From the residuals.
    double restU;     ///< The higher terms, split by the direction that causes them.
    double restV;

    double total() const { return quadratic + restU + restV; }
};

/// The rectangle of parameters around a triangle.
struct Box {
    double fromU, toU, fromV, toV;
};

/// The bounds that hold wherever edges with these shifts can take the points of the box.
inline DerivativeBounds boundsAround(const BlockBounds& blocks, const Box& box, double shiftU,
                                     double shiftV) {
    const double u = shiftU * 4 / 3;
    const double v = shiftV * 4 / 3;
    return blocks.over(box.fromU - u, box.toU + u, box.fromV - v, box.toV + v);
}

/// The largest of 2xy|x - y| and of 4xyz over barycentric coordinates.
inline constexpr double alongEdge = 0.19246;
inline constexpr double offEdge = 0.14815;

/// What treating the shifts to first order may miss: steps 3 and 4 of the argument.
inline double slidingOf(const EdgeFit& a, const EdgeFit& b, const EdgeFit& c,
                        const DerivativeBounds& m) {
    const double hu = largestOf(a.spanU, b.spanU, c.spanU);
    const double hv = largestOf(a.spanV, b.spanV, c.spanV);
    const auto ofEdge = [&](const EdgeFit& edge) {
        const double u = alongEdge * edge.spanU + offEdge * hu;
        const double v = alongEdge * edge.spanV + offEdge * hv;
        return (m.uu * u + m.uv * v) * edge.shiftU + (m.uv * u + m.vv * v) * edge.shiftV;
    };
    const double su = largestOf(a.shiftU, b.shiftU, c.shiftU) * (4.0 / 3);
    const double sv = largestOf(a.shiftV, b.shiftV, c.shiftV) * (4.0 / 3);
    return ofEdge(a) + ofEdge(b) + ofEdge(c) + (m.uu * su * su + m.vv * sv * sv) / 2 +
           m.uv * su * sv;
}

inline TriangleBound boundTriangle(const EdgeFit& a, const EdgeFit& b, const EdgeFit& c,
                                   const DerivativeBounds& m) {
    const double hu = largestOf(a.spanU, b.spanU, c.spanU);
    const double hv = largestOf(a.spanV, b.spanV, c.spanV);
    const double sliding = slidingOf(a, b, c, m);
    const double bendU = (m.uu * hu + m.uv * hv) * hu;
    const double bendV = (m.uv * hu + m.vv * hv) * hv;
    const double slidingU = sliding * bendU / (bendU + bendV + 1e-300);
    const double uuv = m.uuv * hu * hu * hv;
    const double uvv = m.uvv * hu * hv * hv;
    return {quadraticPeak(a.error, b.error, c.error),
            slidingU + cubicRemainder * (m.uuu * hu * hu * hu + 2 * uuv + uvv),
            sliding - slidingU + cubicRemainder * (m.vvv * hv * hv * hv + uuv + 2 * uvv)};
}

} // namespace pqtess
