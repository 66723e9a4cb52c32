// B-splines to Bezier pieces, by inserting both ends of each span until they have full
// multiplicity (Boehm's knot insertion, one span at a time).

#include "geometry/bspline.hpp"

#include "geometry/checks.hpp"
#include "support/fail.hpp"
#include "support/limits.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// In place, on the degree + 1 points that shape the span, which lie `stride` apart.
void toBezier(Vec4* first, size_t stride, const SplineAxis& axis, const KnotSpan& span) {
    const size_t degree = axis.degree;
    const double* knots = &axis.knots[span.firstPoint + 1];
    const auto at = [&](size_t i) -> Vec4& { return first[i * stride]; };
    for (size_t level = 1; knots[0] != span.from && level <= degree; ++level) {
        for (size_t i = 0; i + level <= degree; ++i) {
            const double low = knots[i + level - 1];
            at(i) = glm::mix(at(i), at(i + 1), (span.from - low) / (knots[i + degree] - low));
        }
    }
    for (size_t level = 1; knots[2 * degree - 1] != span.to && level <= degree; ++level)
        for (size_t i = degree; i >= level; --i)
            at(i) = glm::mix(at(i - 1), at(i),
                             (span.to - span.from) / (knots[degree + i - level] - span.from));
}

/// A spline without weights stays so, whatever the rounding.
void clearWeights(Polygon& points) {
    for (Vec4& point : points)
        point.w = 1;
}

void checkPointCount(size_t expected, size_t found) {
    if (expected != found)
        fail(ErrorKind::Input, "the knots and degree call for {} control points, found {}",
             expected, found);
}

} // namespace

size_t SplineAxis::pointCount() const {
    checkDegree(static_cast<long long>(degree));
    if (knots.size() < 2 * degree + 2)
        fail(ErrorKind::Input, "degree {} needs at least {} knots, found {}", degree,
             2 * degree + 2, knots.size());
    if (!std::ranges::all_of(knots, [](double knot) { return std::abs(knot) < 1e300; }))
        fail(ErrorKind::Input, "a knot is not finite");
    if (const auto drop = std::is_sorted_until(knots.begin(), knots.end()); drop != knots.end())
        fail(ErrorKind::Input, "knots must not decrease, but {} follows {}", *drop, *(drop - 1));
    return knots.size() - degree - 1;
}

std::vector<KnotSpan> spansOf(const SplineAxis& axis) {
    const size_t count = axis.pointCount();
    const double start = axis.knots[axis.degree];
    const double end = axis.knots[count];
    // Files print ranges and knots with few digits, and not always the same ones.
    const double slop = 1e-6 * (end - start);
    if (std::isfinite(axis.from) && (axis.from < start - slop || axis.to > end + slop))
        fail(ErrorKind::Input, "the range {} to {} leaves the knots' domain, {} to {}", axis.from,
             axis.to, start, end);
    std::vector<KnotSpan> spans;
    spans.reserve(count - axis.degree);
    for (size_t k = axis.degree; k < count; ++k) {
        const double low = axis.knots[k];
        const double high = axis.knots[k + 1];
        const KnotSpan span{k - axis.degree, std::max(low, axis.from), std::min(high, axis.to)};
        const bool whole = span.from == low && span.to == high;
        if (span.to - span.from > (whole ? 0 : slop))
            spans.push_back(span);
    }
    if (spans.empty())
        fail(ErrorKind::Input, "the knots and the range leave nothing of the spline");
    return spans;
}

SplineAxis axisOf(int degree, const std::vector<double>& knots) {
    checkDegree(degree);
    return {static_cast<size_t>(degree), knots};
}

std::vector<Polygon> bezierPieces(const SplineAxis& axis, const Polygon& points) {
    checkPointCount(axis.pointCount(), points.size());
    const std::vector<KnotSpan> spans = spansOf(axis);
    std::vector<Polygon> pieces;
    pieces.reserve(spans.size());
    for (const KnotSpan& span : spans) {
        const Vec4* first = &points[span.firstPoint];
        Polygon& piece = pieces.emplace_back(first, first + axis.degree + 1);
        const bool rational = hasWeights(piece);
        toBezier(piece.data(), 1, axis, span);
        if (!rational)
            clearWeights(piece);
    }
    return pieces;
}

std::vector<Net> bezierPieces(const SplineAxis& u, const SplineAxis& v, const Polygon& points) {
    const size_t width = v.pointCount();
    checkPointCount(u.pointCount() * width, points.size());
    const std::vector<KnotSpan> spansU = spansOf(u);
    const std::vector<KnotSpan> spansV = spansOf(v);
    if (spansU.size() * spansV.size() > maxPatches)
        fail(ErrorKind::Limit, "the surface passes the limit of {} patches", maxPatches);
    std::vector<Net> pieces;
    pieces.reserve(spansU.size() * spansV.size());
    for (const KnotSpan& spanU : spansU) {
        const Vec4* rows = &points[spanU.firstPoint * width];
        Polygon band(rows, rows + (u.degree + 1) * width);
        const bool rational = hasWeights(band);
        for (size_t j = 0; j < width; ++j)
            toBezier(&band[j], width, u, spanU);
        for (const KnotSpan& spanV : spansV) {
            Net& piece = pieces.emplace_back(
                Net{u.degree, v.degree, Polygon((u.degree + 1) * (v.degree + 1))});
            for (size_t i = 0; i <= u.degree; ++i) {
                std::copy_n(&band[i * width + spanV.firstPoint], v.degree + 1, &piece.at(i, 0));
                toBezier(&piece.at(i, 0), 1, v, spanV);
            }
            if (!rational)
                clearWeights(piece.points);
        }
    }
    return pieces;
}

std::vector<double> bezierKnots(std::span<const double> breaks, size_t degree) {
    std::vector<double> knots{breaks.front()};
    for (const double end : breaks)
        knots.insert(knots.end(), degree, end);
    knots.push_back(breaks.back());
    return knots;
}

SplineSurface splineOfSpans(std::span<const Net> spans, std::span<const double> breaksU,
                            std::span<const double> breaksV) {
    const size_t m = spans[0].m, n = spans[0].n, across = breaksV.size() - 1,
                 width = across * n + 1;
    SplineSurface surface{static_cast<int>(m), static_cast<int>(n), bezierKnots(breaksU, m),
                          bezierKnots(breaksV, n), Polygon(((breaksU.size() - 1) * m + 1) * width)};
    for (size_t k = 0; k < spans.size(); ++k)
        for (size_t i = 0; i <= m; ++i)
            std::copy_n(&spans[k].at(i, 0), n + 1,
                        &surface.points[(k / across * m + i) * width + k % across * n]);
    return surface;
}

SplineSurface clampedSpline(const SplineAxis& u, const SplineAxis& v, const Polygon& points) {
    const auto breaksOf = [](const SplineAxis& axis) {
        std::vector<double> breaks;
        for (const KnotSpan& span : spansOf(axis)) {
            breaks.resize(std::max<size_t>(breaks.size(), 1), span.from);
            breaks.push_back(span.to);
        }
        return breaks;
    };
    return splineOfSpans(bezierPieces(u, v, points), breaksOf(u), breaksOf(v));
}

void appendSpline(Model& model, const SplineAxis& axis, const Polygon& points,
                  const std::string& name) {
    for (Polygon& piece : bezierPieces(axis, points))
        inItem("curve", model.curves.size(),
               [&] { model.curves.emplace_back(std::move(piece), Shape{}, name); });
}

void checkSpline(const SplineCurve& curve) {
    checkPointCount(axisOf(curve.degree, curve.knots).pointCount(), curve.points.size());
    checkSplinePoints(curve.points);
}

void checkSpline(const SplineSurface& surface) {
    checkPointCount(axisOf(surface.degreeU, surface.knotsU).pointCount() *
                        axisOf(surface.degreeV, surface.knotsV).pointCount(),
                    surface.points.size());
    checkSplinePoints(surface.points);
}

void appendSurface(Model& model, const SplineAxis& u, const SplineAxis& v, Polygon points,
                   std::vector<Loop> loops, const std::string& name) {
    if (!loops.empty()) {
        model.faces.push_back({{static_cast<int>(u.degree), static_cast<int>(v.degree), u.knots,
                                v.knots, std::move(points)},
                               std::move(loops),
                               false,
                               name});
        return checkSpline(model.faces.back().surface);
    }
    std::vector<Net> pieces = bezierPieces(u, v, points);
    if (model.patches.size() + pieces.size() > maxPatches)
        fail(ErrorKind::Limit, "the surface passes the limit of {} patches", maxPatches);
    for (Net& piece : pieces)
        inItem("patch", model.patches.size(), [&] {
            model.patches.emplace_back(static_cast<int>(u.degree), static_cast<int>(v.degree),
                                       std::move(piece.points), Shape{}, Shape{}, name);
        });
    if (pieces.size() == 1)
        return;
    // Its own parameters run on from piece to piece, as they do on a face.
    const std::vector<KnotSpan> us = spansOf(u), vs = spansOf(v);
    for (size_t k = 0; k < pieces.size(); ++k) {
        const KnotSpan &a = us[k / vs.size()], &b = vs[k % vs.size()];
        model.patches[model.patches.size() - pieces.size() + k].setLook(
            {.uvs = std::array{Vec2(a.from, b.from), Vec2(a.to, b.from), Vec2(a.from, b.to),
                               Vec2(a.to, b.to)}});
    }
}

} // namespace pqtess
