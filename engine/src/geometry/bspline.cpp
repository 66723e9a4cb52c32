// B-splines to Bezier pieces, by inserting both ends of each span until they have full
// multiplicity (Boehm's knot insertion, one span at a time).

#include "geometry/bspline.hpp"

#include "geometry/checks.hpp"
#include "support/fail.hpp"
#include "support/limits.hpp"

#include <algorithm>

namespace pqtess {
namespace {

struct Span {
    size_t firstPoint;
    double from, to;
};

std::vector<Span> spansOf(const SplineAxis& axis) {
    const size_t count = axis.pointCount();
    const double start = axis.knots[axis.degree];
    const double end = axis.knots[count];
    // Files print ranges and knots with few digits, and not always the same ones.
    const double slop = 1e-6 * (end - start);
    if (std::isfinite(axis.from) && (axis.from < start - slop || axis.to > end + slop))
        fail(ErrorKind::Input, "the range {} to {} leaves the knots' domain, {} to {}", axis.from,
             axis.to, start, end);
    std::vector<Span> spans;
    for (size_t k = axis.degree; k < count; ++k) {
        const double low = axis.knots[k];
        const double high = axis.knots[k + 1];
        const Span span{k - axis.degree, std::max(low, axis.from), std::min(high, axis.to)};
        const bool whole = span.from == low && span.to == high;
        if (span.to - span.from > (whole ? 0 : slop))
            spans.push_back(span);
    }
    if (spans.empty())
        fail(ErrorKind::Input, "the knots and the range leave nothing of the spline");
    return spans;
}

Polygon toBezier(Polygon points, const SplineAxis& axis, const Span& span) {
    const size_t degree = axis.degree;
    const double* knots = &axis.knots[span.firstPoint + 1];
    for (size_t level = 1; level <= degree; ++level) {
        for (size_t i = 0; i + level <= degree; ++i) {
            const double low = knots[i + level - 1];
            points[i] =
                glm::mix(points[i], points[i + 1], (span.from - low) / (knots[i + degree] - low));
        }
    }
    for (size_t level = 1; level <= degree; ++level)
        for (size_t i = degree; i >= level; --i)
            points[i] = glm::mix(points[i - 1], points[i],
                                 (span.to - span.from) / (knots[degree + i - level] - span.from));
    return points;
}

Net toBezier(const Net& net, Direction along, const SplineAxis& axis, const Span& span) {
    return mapLines(net, along,
                    [&](Polygon line) { return toBezier(std::move(line), axis, span); });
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
    if (const auto drop = std::is_sorted_until(knots.begin(), knots.end()); drop != knots.end())
        fail(ErrorKind::Input, "knots must not decrease, but {} follows {}", *drop, *(drop - 1));
    return knots.size() - degree - 1;
}

void appendSpline(Model& model, const SplineAxis& axis, const Polygon& points,
                  const std::string& name) {
    checkPointCount(axis.pointCount(), points.size());
    for (const Span& span : spansOf(axis)) {
        const Vec4* first = &points[span.firstPoint];
        Net piece =
            toBezier(netOf(Polygon(first, first + axis.degree + 1)), Direction::U, axis, span);
        inItem("curve", model.curves.size(),
               [&] { model.curves.emplace_back(std::move(piece.points), Shape{}, name); });
    }
}

void appendSpline(Model& model, const SplineAxis& u, const SplineAxis& v, const Polygon& points,
                  const std::string& name) {
    const size_t width = v.pointCount();
    checkPointCount(u.pointCount() * width, points.size());
    const std::vector<Span> spansU = spansOf(u);
    const std::vector<Span> spansV = spansOf(v);
    if (model.patches.size() + spansU.size() * spansV.size() > maxPatches)
        fail(ErrorKind::Limit, "the surface passes the limit of {} patches", maxPatches);
    for (const Span& spanU : spansU) {
        for (const Span& spanV : spansV) {
            Net piece{u.degree, v.degree, {}};
            for (size_t i = 0; i <= u.degree; ++i) {
                const Vec4* first = &points[(spanU.firstPoint + i) * width + spanV.firstPoint];
                piece.points.insert(piece.points.end(), first, first + v.degree + 1);
            }
            piece = toBezier(toBezier(piece, Direction::U, u, spanU), Direction::V, v, spanV);
            inItem("patch", model.patches.size(), [&] {
                model.patches.emplace_back(static_cast<int>(u.degree), static_cast<int>(v.degree),
                                           std::move(piece.points), Shape{}, Shape{}, name);
            });
        }
    }
}

} // namespace pqtess
