#pragma once

#include "geometry/net.hpp"

#include <cmath>

namespace pqtess {

/// One direction of a B-spline. The knots need not be clamped.
struct SplineAxis {
    size_t degree = 0;
    std::vector<double> knots;
    /// The part that is wanted. Infinite ends mean all that the knots define.
    double from = -HUGE_VAL;
    double to = HUGE_VAL;

    /// The number of control points in this direction. Throws if the knots make no spline.
    size_t pointCount() const;
};

/// An interval between two knots, or a part of one.
struct KnotSpan {
    size_t firstPoint; ///< Of the degree + 1 that shape it.
    double from, to;
};

std::vector<KnotSpan> spansOf(const SplineAxis& axis);

/// The Bezier pieces of a NURBS curve, or of a surface with v fastest. Throws if a count is wrong.
std::vector<Polygon> bezierPieces(const SplineAxis& axis, const Polygon& points);
std::vector<Net> bezierPieces(const SplineAxis& u, const SplineAxis& v, const Polygon& points);

/// One spline of Bezier spans that meet, with v fastest, between these breaks.
SplineSurface splineOfSpans(std::span<const Net> spans, std::span<const double> breaksU,
                            std::span<const double> breaksV);
/// The wanted part of a NURBS surface, with the same parameters.
SplineSurface clampedSpline(const SplineAxis& u, const SplineAxis& v, const Polygon& points);
/// The knots of Bezier spans between these breaks.
std::vector<double> bezierKnots(std::span<const double> breaks, size_t degree);

/// Each throws unless its knots, points and weights make a spline.
void checkSpline(const SplineCurve& curve);
void checkSpline(const SplineSurface& surface);
/// Throws if the degree is out of range.
SplineAxis axisOf(int degree, const std::vector<double>& knots);

/// Appends the Bezier pieces of a NURBS curve to the model.
void appendSpline(Model& model, const SplineAxis& axis, const Polygon& points,
                  const std::string& name);
/// The same for a surface, whose points run fastest along v. With loops it becomes a face instead.
void appendSurface(Model& model, const SplineAxis& u, const SplineAxis& v, Polygon points,
                   std::vector<Loop> loops, const std::string& name);

} // namespace pqtess
