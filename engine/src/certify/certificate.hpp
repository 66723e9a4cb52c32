#pragma once

// The proven distance between one triangle and the surface. docs/guarantees.md has the argument.
//
// Comparing points of equal parameters would count sliding along the surface as error. So the
// middle of each edge may first shift its parameters by a small d, and only the rest counts.

#include "certify/derivative_bounds.hpp"
#include "geometry/normal.hpp"

#include <algorithm>
#include <cmath>

namespace pqtess {

/// A vertex of the mesh.
struct Node {
    double u;
    double v;
    Vec3 position;
    Vec3 normal; ///< Only if there is an angle to keep.
};

/// All but `residual` are magnitudes. A fit depends on its edge alone, so that both triangles at
/// an edge shift it alike.
struct EdgeFit {
    Vec3 residual; ///< From the middle of the edge to the surface, to first order in the shift.
    double error;  ///< The length of that.
    double spanU, spanV;
    double shiftU, shiftV;
    double turn = 0; ///< Of the normal, in radians.
};

/// The largest of 4 (a xy + b yz + c zx) over barycentric coordinates.
inline double quadraticPeak(double a, double b, double c) {
    const double largest = std::max({a, b, c});
    if (2 * largest >= a + b + c)
        return largest;
    return 4 * a * b * c / (a * (b + c - a) + b * (a + c - b) + c * (a + b - c));
}

/// Picks the shift by least squares, damped by what shifting itself adds to the bound.
inline EdgeFit fitEdge(const Node& a, const Node& b, const TangentFrame& middle,
                       const BlockBounds& blocks) {
    const double u = (a.u + b.u) / 2;
    const double v = (a.v + b.v) / 2;
    const double spanU = std::abs(a.u - b.u);
    const double spanV = std::abs(a.v - b.v);
    const DerivativeBounds& m = blocks.at(u, v);
    const double dampU = 0.3 * (m.uu * spanU + m.uv * spanV);
    const double dampV = 0.3 * (m.uv * spanU + m.vv * spanV);
    // The shifted edge is a parabola that must stay in the patch, and on its border if it lies
    // there.
    const double roomU = std::min(u, 1 - u) / 2;
    const double roomV = std::min(v, 1 - v) / 2;
    const Vec3 du = roomU > 0 ? middle.du : Vec3(0);
    const Vec3 dv = roomV > 0 ? middle.dv : Vec3(0);
    const Vec3 sag = middle.position - (a.position + b.position) * 0.5;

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
    const double shiftU = std::clamp((f * pullV - g * pullU) * inverse, -roomU, roomU);
    const double shiftV = std::clamp((f * pullU - e * pullV) * inverse, -roomV, roomV);
    const Vec3 residual = sag + du * shiftU + dv * shiftV;
    return {residual, glm::length(residual), spanU, spanV, std::abs(shiftU), std::abs(shiftV)};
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

inline TriangleBound boundTriangle(const EdgeFit& a, const EdgeFit& b, const EdgeFit& c,
                                   const DerivativeBounds& m) {
    constexpr double alongEdge = 0.19246; // The largest of 2xy|x - y|,
    constexpr double offEdge = 0.14815;   // and of 4xyz.
    const double hu = std::max({a.spanU, b.spanU, c.spanU});
    const double hv = std::max({a.spanV, b.spanV, c.spanV});
    double sliding = 0;
    for (const EdgeFit* edge : {&a, &b, &c}) {
        const double u = alongEdge * edge->spanU + offEdge * hu;
        const double v = alongEdge * edge->spanV + offEdge * hv;
        sliding += (m.uu * u + m.uv * v) * edge->shiftU + (m.uv * u + m.vv * v) * edge->shiftV;
    }
    const double su = std::max({a.shiftU, b.shiftU, c.shiftU}) * (4.0 / 3);
    const double sv = std::max({a.shiftV, b.shiftV, c.shiftV}) * (4.0 / 3);
    sliding += (m.uu * su * su + m.vv * sv * sv) / 2 + m.uv * su * sv;

    const double bendU = (m.uu * hu + m.uv * hv) * hu;
    const double bendV = (m.uv * hu + m.vv * hv) * hv;
    const double slidingU = sliding > 0 ? sliding * bendU / (bendU + bendV) : 0;
    const double uuv = m.uuv * hu * hu * hv;
    const double uvv = m.uvv * hu * hv * hv;
    return {quadraticPeak(a.error, b.error, c.error),
            slidingU + cubicRemainder * (m.uuu * hu * hu * hu + 2 * uuv + uvv),
            sliding - slidingU + cubicRemainder * (m.vvv * hv * hv * hv + uuv + 2 * uvv)};
}

} // namespace pqtess
