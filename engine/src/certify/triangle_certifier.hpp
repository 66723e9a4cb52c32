#pragma once

// The certificate for a triangle of any shape, on a chart with any knots and weights.
//
// It is the bound of certificate.hpp, applied by bisection. An edge whose remainder is large is not
// settled: it gets a middle point, which slides to the foot of the flat edge. A triangle with only
// settled edges is bounded, and bisected further while the remainder alone makes it fail. An edge
// is refined by rules that see nothing but that edge, so both its triangles map it alike.
// docs/guarantees.md has the argument.

#include "certify/arcs.hpp"
#include "certify/chart_bounds.hpp"

namespace pqtess {

struct Verdict {
    bool passes = true;
    /// If it passes, a proven bound on the distance; else an estimate of it.
    double distance = 0;
    size_t worstEdge = 0; ///< Edge k runs from corner k to the next.
};

class TriangleCertifier {
public:
    TriangleCertifier(const Chart& chart, ChartBounds& bounds, double limit)
        : chart_(chart), bounds_(bounds), limit_(limit) {}

    double limit() const { return limit_; }
    /// The pieces that the last proof or estimate took.
    size_t piecesUsed() const;

    /// The triangle must not cross a crease.
    Verdict certify(const std::array<Site, 3>& corners);
    /// One whose first corner is a pole on this axis. In parameters it is a trapezoid, since the
    /// pole lies beside each of the other corners.
    Verdict certifyAtPole(std::array<Site, 3> corners, int axis);

    /// A close estimate of a chord's distance from the surface, which stops once past the limit.
    double chordDistance(const Site& a, const Site& b);

private:
    using Arcs = std::array<Arc*, 3>;

    void enterRegion(const Vec2& inside);
    Arc fitArc(const Site& a, const Site& b);
    Arc& arcBetween(const Site& a, const Site& b);
    Bisection& bisect(const Site& a, const Site& b, Arc& arc);
    Arc halfOf(const Arc& settled, const Site& a, const Site& b) const;
    Site middleOf(const Site& a, const Site& b, const Arc& arc) const;
    Verdict certifyInRegion(const std::array<Site, 3>& corners);
    bool certifyPiece(const std::array<const Site*, 3>& corners, const Arcs& arcs, int depth);
    bool certifyHalves(const std::array<const Site*, 3>& corners, const Arcs& arcs, size_t k,
                       int depth);
    double estimateChord(const Site& a, const Site& b, Arc& arc, int depth);

    const Chart& chart_;
    ChartBounds& bounds_;
    double limit_;
    ArcMemory memory_;
    ParameterBox region_{}; ///< Between borders and creases: no shift may leave it.
    double proven_ = 0;
    int piecesLeft_ = 0;
};

/// The largest of a quadratic over a triangle, from its Bezier coefficients. Edge k follows corner
/// k.
double bezierTrianglePeak(const Vec3& corners, const Vec3& edges);

} // namespace pqtess
