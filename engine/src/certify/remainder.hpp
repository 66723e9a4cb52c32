#pragma once

// How far a surface is from its quadratic interpolant on a triangle of parameters, across knots
// too.
//
// With barycentric coordinates (x, y, z), the error of *linear* interpolation at a point X is
// exactly -1/2 (xy g1 + yz g2 + zx g3), where g is the second derivative along an edge, averaged
// over the triangle between that edge and X (Waldron, 1998). The quadratic interpolant takes each g
// at the middle of its edge instead. So what it misses is how much g changes from that middle to X.

#include "certify/certificate.hpp"
#include "certify/knot_jumps.hpp"

namespace pqtess {

/// For a surface that is too rough for that: bounds on 1/2 of the sum of
/// |Lagrange function| x distance^2, and on that sum with the distance itself.
inline constexpr double quadraticRemainder = 0.3334 / 2;
inline constexpr double linearRemainder = 0.6667;
/// As alongEdge, for the sum over all three edges.
inline constexpr double alongEdges = 0.2352;

/// What holds on some box of parameters.
struct LocalBounds {
    DerivativeBounds inSpans;
    std::array<KnotJump, 2> jumps{}; ///< Summed over the knots of u, and of v, inside the box.

    Vec2 slopeJumps() const { return {jumps[0].slope, jumps[1].slope}; }

    /// The rate, for u and for v, at which the term of an edge grows away from its middle, as a
    /// factor of 4xy. Moving X moves the points of an average a third as far. A knot is passed by
    /// at most (the move) / (the edge's span) of them.
    Vec2 growthOf(const Vec2& span) const {
        const DerivativeBounds& m = inSpans;
        const double u = span.x, v = span.y;
        const Vec2 smooth((m.uuu * u + 2 * m.uuv * v) * u + m.uvv * v * v,
                          m.uuv * u * u + (2 * m.uvv * u + m.vvv * v) * v);
        const Vec2 atKnots(jumps[0].bend * u + 2 * jumps[0].twist * v,
                           jumps[1].bend * v + 2 * jumps[1].twist * u);
        return (smooth * (1.0 / 3) + atKnots) / 8.0;
    }

    /// The same for the error of taking the Jacobian at the middle, for a shift of this size.
    Vec2 slidingOf(const Vec2& shift) const {
        const DerivativeBounds& m = inSpans;
        return {m.uu * shift.x + m.uv * shift.y, m.uv * shift.x + m.vv * shift.y};
    }

    double secondDerivativeAlong(const Vec2& step) const { return glm::dot(slidingOf(step), step); }
};

/// A triangle of parameters, by magnitudes. Edge k follows corner k.
class TriangleExtents {
public:
    explicit TriangleExtents(const std::array<Vec2, 3>& corners) {
        for (size_t k = 0; k < 3; ++k) {
            const Vec2 &a = corners[k], &b = corners[(k + 1) % 3];
            spans_[k] = glm::abs(b - a);
            medians_[k] = glm::abs(corners[(k + 2) % 3] - (a + b) * 0.5);
        }
    }

    /// A bound on all that the shifted quadratic misses, given the sizes of the edges' shifts.
    double restOf(const LocalBounds& local, const std::array<Vec2, 3>& shifts) const {
        std::array<Vec2, 3> sliding, both;
        for (size_t k = 0; k < 3; ++k) {
            sliding[k] = local.slidingOf(shifts[k]);
            both[k] = sliding[k] + local.growthOf(spans_[k]);
        }
        const Vec2 box = largest(spans_), reach = largest(shifts) * (4.0 / 3);
        const double rough = quadraticRemainder * local.secondDerivativeAlong(box),
                     smooth = peakOf(both);
        return (smooth <= rough ? smooth : std::min(smooth, rough + peakOf(sliding))) +
               local.secondDerivativeAlong(reach) / 2 +
               glm::dot(local.slopeJumps(), linearRemainder * box + 2.0 * reach);
    }

private:
    static Vec2 largest(const std::array<Vec2, 3>& of) {
        return glm::max(glm::max(of[0], of[1]), of[2]);
    }

    /// Of the sum of 4xy rate . |X - middle|. From the middle of an edge, X lies (x - y) / 2 of the
    /// edge along it, and z of the median off it.
    double peakOf(const std::array<Vec2, 3>& rates) const {
        double most = 0, least = HUGE_VAL, along = 0, off = 0;
        for (size_t k = 0; k < 3; ++k) {
            const double own = glm::dot(rates[k], spans_[k]);
            most = std::max(most, own);
            least = std::min(least, own);
            along += own;
            off += glm::dot(rates[k], medians_[k]);
        }
        return alongEdge * most + (alongEdges - alongEdge) * (along - most - least) + offEdge * off;
    }

    std::array<Vec2, 3> spans_, medians_;
};

/// The same for either triangle of a grid's cell. The shifts are those along u, along v and across.
inline double restOfCell(const LocalBounds& local, const Vec2& size,
                         const std::array<Vec2, 3>& shifts) {
    return TriangleExtents({Vec2(0), Vec2(size.x, 0), size}).restOf(local, shifts);
}

/// Of the budget: a remainder of a cell that does not repay tighter bounds.
inline constexpr double negligibleInCell = 0.02;
/// Of a cell's size.
inline constexpr double widestCellShift = 0.2;

/// The shift of an edge of a core's cell. The triangles on both its sides find it by this rule.
inline Vec2 shiftOnGrid(const TangentFrame& middle, const Vec3& sag, const Vec2& room) {
    return leastSquaresShift(middle, sag, Vec2(0), {}, room);
}

/// As restOf, on one edge alone.
inline double restOnEdge(const LocalBounds& local, const Vec2& span, const Vec2& shift) {
    const double own = std::min(alongEdge * glm::dot(local.growthOf(span), span),
                                quadraticRemainder * local.secondDerivativeAlong(span));
    return own + glm::dot(local.slidingOf(shift), alongEdge * span + 0.5 * shift) +
           linearRemainder * glm::dot(local.slopeJumps(), span);
}

} // namespace pqtess
