#include "io/read/step/step_splines.hpp"

namespace pqtess::step {
namespace {

/// The standard wants every knot, and the points of a closed spline repeated. Two short forms are
/// common: without the outermost knots, which change nothing, and given once round. For the second
/// `points` grows, by those that wrap round. Both forms can have as many knots, but only in the
/// first are the last points the first ones again.
void completeKnots(const Entity& entity, std::vector<double>& knots, size_t degree, size_t& points,
                   bool isOnceRound) {
    const auto repeats = static_cast<size_t>(std::ranges::count(knots, knots.back()));
    if (isOnceRound && repeats <= degree && knots.size() == points + repeats &&
        std::ranges::count(knots, knots.front()) == std::ranges::count(knots, knots.back())) {
        const double period = knots.back() - knots.front();
        for (size_t k = 0; k < degree + 1 - repeats; ++k) {
            knots.insert(knots.begin(), knots[points - 1] - period);
            knots.push_back(knots[knots.size() - points] + period);
        }
        points += degree + 1 - repeats;
    } else if (knots.size() + 1 == points + degree) {
        knots.insert(knots.begin(), knots.front());
        knots.push_back(knots.back());
    } else {
        return;
    }
    entity.file->source().report(code::repairedInput, "#{} has too few knots, which were supplied",
                                 entity.id);
}

/// Whether a spline is called closed, and does not end with its first points again, as many as its
/// degree. In the direction in question it has `count` of them, `stride` apart.
bool isGivenOnceRound(const Value& closed, const Polygon& points, size_t count, size_t stride,
                      size_t degree) {
    if (closed.raw() != ".T." || count <= degree || stride == 0)
        return closed.raw() == ".T.";
    for (size_t k = 0; k < points.size(); ++k)
        if (k / stride % count < degree && points[k] != points[k + (count - degree) * stride])
            return true;
    return false;
}

std::vector<double> listedKnots(const Entity& entity, const Value& multiplicities,
                                const Value& values, size_t degree, size_t& points,
                                bool isOnceRound) {
    const std::vector<Value> repeats = multiplicities.items(), distinct = values.items();
    if (repeats.size() != distinct.size())
        entity.refuse(
            fmt::format("it has {} knots, but {} multiplicities", distinct.size(), repeats.size()));
    std::vector<double> knots;
    for (size_t k = 0; k < repeats.size(); ++k)
        knots.insert(knots.end(), repeats[k].count(2 * maxOrder), distinct[k].number());
    if (!knots.empty() && points > 1 && knots.size() != points + degree + 1)
        completeKnots(entity, knots, degree, points, isOnceRound);
    if (knots.size() != points + degree + 1)
        entity.refuse(fmt::format("{} control points of degree {} need {} knots, found {}", points,
                                  degree, points + degree + 1, knots.size()));
    if (!std::ranges::is_sorted(knots))
        entity.refuse("its knots must not decrease");
    return knots;
}

/// Those of the Bezier, uniform and quasi-uniform subtypes, which list none.
std::vector<double> impliedKnots(const Entity& entity, size_t degree, size_t points) {
    const bool bezier = isOneOf(entity, {"BEZIER_CURVE", "BEZIER_SURFACE"});
    const bool uniform = isOneOf(entity, {"UNIFORM_CURVE", "UNIFORM_SURFACE"});
    if (points <= degree || (bezier && (points - 1) % degree != 0))
        entity.refuse(fmt::format("{} control points do not fit degree {}", points, degree));
    std::vector<double> knots;
    for (size_t k = 0; k <= points + degree; ++k) {
        const size_t clamped = std::clamp(k, degree, points) - degree;
        const size_t ofBezier = (clamped + degree - 1) / degree;
        knots.push_back(uniform ? static_cast<double>(k) - static_cast<double>(degree)
                                : static_cast<double>(bezier ? ofBezier : clamped));
    }
    return knots;
}

void appendControlPoints(const Entity& entity, const Value& references, const Value* weights,
                         Polygon& points) {
    const std::vector<Value> listed = references.items(),
                             own = weights ? weights->items() : std::vector<Value>();
    if (weights && own.size() != listed.size())
        entity.refuse(
            fmt::format("it has {} weights for {} control points", own.size(), listed.size()));
    for (size_t k = 0; k < listed.size(); ++k)
        points.push_back(Vec4(pointOf(listed[k]), 1) * (weights ? own[k].number() : 1));
}

} // namespace

SplineCurve splineCurveOf(const Entity& entity) {
    const std::vector<Value> spline = entity.attributes("B_SPLINE_CURVE", 1, 5);
    const size_t degree = spline[0].count(maxDegree);
    SplineCurve curve{static_cast<int>(degree)};
    const bool rational = entity.is("RATIONAL_B_SPLINE_CURVE");
    appendControlPoints(entity, spline[1],
                        rational ? entity.attributes("RATIONAL_B_SPLINE_CURVE", 6, 1).data()
                                 : nullptr,
                        curve.points);
    if (entity.is("B_SPLINE_CURVE_WITH_KNOTS")) {
        const std::vector<Value> knots = entity.attributes("B_SPLINE_CURVE_WITH_KNOTS", 6, 2);
        size_t count = curve.points.size();
        curve.knots = listedKnots(entity, knots[0], knots[1], degree, count,
                                  isGivenOnceRound(spline[3], curve.points, count, 1, degree));
        for (size_t k = 0; curve.points.size() < count; ++k)
            curve.points.push_back(curve.points[k]);
    } else {
        curve.knots = impliedKnots(entity, degree, curve.points.size());
    }
    return curve;
}

SplineSurface splineSurfaceOf(const Entity& entity) {
    const std::vector<Value> spline = entity.attributes("B_SPLINE_SURFACE", 1, 7),
                             rows = spline[2].items();
    const size_t degreeU = spline[0].count(maxDegree), degreeV = spline[1].count(maxDegree);
    SplineSurface surface{static_cast<int>(degreeU), static_cast<int>(degreeV)};
    const bool rational = entity.is("RATIONAL_B_SPLINE_SURFACE");
    const std::vector<Value> weights =
        rational ? entity.attributes("RATIONAL_B_SPLINE_SURFACE", 8, 1)[0].items() : rows;
    if (weights.size() != rows.size())
        entity.refuse(fmt::format("it has {} rows of weights for {} of control points",
                                  weights.size(), rows.size()));
    size_t width = 0;
    for (size_t i = 0; i < rows.size(); ++i) {
        appendControlPoints(entity, rows[i], rational ? &weights[i] : nullptr, surface.points);
        width = i == 0 ? surface.points.size() : width;
        if (surface.points.size() != (i + 1) * width)
            entity.refuse("its rows of control points differ in length");
    }
    if (entity.is("B_SPLINE_SURFACE_WITH_KNOTS")) {
        const std::vector<Value> knots = entity.attributes("B_SPLINE_SURFACE_WITH_KNOTS", 8, 4);
        size_t alongU = rows.size(), alongV = width;
        surface.knotsU =
            listedKnots(entity, knots[0], knots[2], degreeU, alongU,
                        isGivenOnceRound(spline[4], surface.points, alongU, width, degreeU));
        surface.knotsV =
            listedKnots(entity, knots[1], knots[3], degreeV, alongV,
                        isGivenOnceRound(spline[5], surface.points, alongV, 1, degreeV));
        if (alongU * alongV > surface.points.size()) {
            const Polygon given = std::exchange(surface.points, {});
            for (size_t k = 0; k < alongU * alongV; ++k)
                surface.points.push_back(
                    given[k / alongV % rows.size() * width + k % alongV % width]);
        }
    } else {
        surface.knotsU = impliedKnots(entity, degreeU, rows.size());
        surface.knotsV = impliedKnots(entity, degreeV, width);
    }
    return surface;
}

} // namespace pqtess::step
