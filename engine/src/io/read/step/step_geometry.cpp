#include "io/read/step/step_geometry.hpp"

#include "support/limits.hpp"

#include <algorithm>

namespace pqtess::step {
namespace {

Vec3 coordinatesOf(const Entity& entity) {
    Vec3 point(0);
    // Nearly all have no name, and there are many.
    const std::string_view list = entity.list;
    (list.starts_with("('',(") ? Value(list.substr(4, list.size() - 5), entity)
                               : entity.arguments(2)[1])
        .numbers({&point.x, 3});
    return point;
}

std::optional<Vec3> directionOf(const Value& reference) {
    if (!reference.isGiven())
        return std::nullopt;
    const Entity& entity = reference.entity("DIRECTION");
    const Vec3 direction = coordinatesOf(entity);
    if (!std::isnormal(glm::length(direction)))
        entity.refuse("a direction cannot be zero");
    return glm::normalize(direction);
}

Vec3 vectorOf(const Value& reference) {
    const std::vector<Value> vector = reference.entity("VECTOR").arguments(3);
    return directionOf(vector[1]).value_or(Vec3(0)) *
           (vector[2].number() != 0 ? vector[2].number() : 1);
}

bool isOneOf(const Entity& entity, std::initializer_list<std::string_view> types) {
    return std::ranges::any_of(types, [&](std::string_view type) { return entity.is(type); });
}

std::vector<double> listedKnots(const Entity& entity, const Value& multiplicities,
                                const Value& values, size_t degree, size_t points) {
    const std::vector<Value> repeats = multiplicities.items(), distinct = values.items();
    if (repeats.size() != distinct.size())
        entity.refuse(
            fmt::format("it has {} knots, but {} multiplicities", distinct.size(), repeats.size()));
    std::vector<double> knots;
    for (size_t k = 0; k < repeats.size(); ++k)
        knots.insert(knots.end(), repeats[k].count(2 * maxOrder), distinct[k].number());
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
        curve.knots = listedKnots(entity, knots[0], knots[1], degree, curve.points.size());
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
        surface.knotsU = listedKnots(entity, knots[0], knots[2], degreeU, rows.size());
        surface.knotsV = listedKnots(entity, knots[1], knots[3], degreeV, width);
    } else {
        surface.knotsU = impliedKnots(entity, degreeU, rows.size());
        surface.knotsV = impliedKnots(entity, degreeV, width);
    }
    return surface;
}

Conic conicOf(const Entity& entity) {
    const std::vector<Value> values =
        entity.arguments(entity.is("ELLIPSE") || entity.is("HYPERBOLA") ? 4 : 3);
    if (entity.is("LINE"))
        return {Conic::Line, pointOf(values[1]), vectorOf(values[2])};
    const Mat4 frame = frameOf(values[1].entity());
    const Conic::Kind kind = entity.is("HYPERBOLA")  ? Conic::Hyperbola
                             : entity.is("PARABOLA") ? Conic::Parabola
                                                     : Conic::Ellipse;
    return {kind, frame[3], frame[0] * values[2].number(), frame[1] * values.back().number()};
}

Path polylineOf(const Entity& entity) {
    const std::vector<Value> points = entity.arguments(2)[1].items();
    Path path;
    for (size_t k = 1; k < points.size(); ++k)
        path.append(straightPath(pointOf(points[k - 1]), pointOf(points[k])));
    return path;
}

Mat4 operatorOf(const Entity& entity) {
    // Files give one, two or three names before these five.
    const std::vector<Value> all = entity.arguments(6);
    const auto values = std::span(all).last(5);
    Mat4 frame = frameAt(pointOf(values[2]), directionOf(values[4]).value_or(Vec3(0, 0, 1)),
                         directionOf(values[0]));
    frame[1] *=
        glm::dot(Vec3(frame[1]), directionOf(values[1]).value_or(Vec3(frame[1]))) < 0 ? -1 : 1;
    for (int axis = 0; axis < 3; ++axis)
        frame[axis] *= values[3].isGiven() ? values[3].number() : 1;
    return frame;
}

/// In metres or radians.
double sizeOf(const Entity& unit, int depth) {
    if (depth > maxNesting)
        unit.refuse("its unit is defined by itself");
    if (!unit.is("SI_UNIT")) {
        const std::vector<Value> measure =
            unit.attributes("CONVERSION_BASED_UNIT", 1, 2)[1].entity().attributes(
                "MEASURE_WITH_UNIT", 0, 2);
        const double size = measure[0].number() * sizeOf(measure[1].entity(), depth + 1);
        if (!(size > 1e-12 && size < 1e12))
            unit.refuse(fmt::format("{} cannot be the size of a unit", size));
        return size;
    }
    const Value prefix = unit.attributes("SI_UNIT", 1, 2)[0];
    for (const auto& [name, size] : {std::pair{"$", 1.0},
                                     {".MILLI.", 1e-3},
                                     {".CENTI.", 1e-2},
                                     {".DECI.", 0.1},
                                     {".DECA.", 10.0},
                                     {".HECTO.", 1e2},
                                     {".KILO.", 1e3},
                                     {".MICRO.", 1e-6},
                                     {".NANO.", 1e-9}})
        if (prefix.raw() == name)
            return size;
    unit.refuse(fmt::format("the prefix {} is not known", quote(prefix.raw())));
}

} // namespace

Units unitsOf(const Entity& context) {
    Units units;
    if (!context.is("GLOBAL_UNIT_ASSIGNED_CONTEXT"))
        return units;
    for (const Value& item : context.attributes("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2, 1)[0].items()) {
        if (const Entity& unit = item.entity(); unit.is("LENGTH_UNIT"))
            units.millimetres = 1000 * sizeOf(unit, 0);
        else if (unit.is("PLANE_ANGLE_UNIT"))
            units.radians = sizeOf(unit, 0);
    }
    // Degrees are often defined with few digits, which would leave a full turn open.
    constexpr double degree = fullTurn / 360;
    units.radians = std::abs(units.radians / degree - 1) < 1e-3 ? degree : units.radians;
    return units;
}

Vec3 pointOf(const Value& reference) {
    return coordinatesOf(reference.entity("CARTESIAN_POINT"));
}

Mat4 frameOf(const Entity& placement) {
    if (placement.is("CARTESIAN_TRANSFORMATION_OPERATOR_3D"))
        return operatorOf(placement);
    const bool full = placement.is("AXIS2_PLACEMENT_3D"), flat = placement.is("AXIS2_PLACEMENT_2D");
    if (!full && !flat && !placement.is("AXIS1_PLACEMENT"))
        placement.refuse(fmt::format("expected a placement, found {}", quote(placement.type)));
    const std::vector<Value> values = placement.arguments(full ? 4 : 3);
    const Vec3 z(0, 0, 1);
    return frameAt(pointOf(values[1]), flat ? z : directionOf(values[2]).value_or(z),
                   full || flat ? directionOf(values.back()) : std::nullopt);
}

bool isSplineSurface(const Entity& entity) {
    return isOneOf(entity, {"B_SPLINE_SURFACE_WITH_KNOTS", "B_SPLINE_SURFACE", "BEZIER_SURFACE",
                            "UNIFORM_SURFACE", "QUASI_UNIFORM_SURFACE"});
}

SourceCurve GeometryReader::curve(const Entity& entity) {
    const Nesting::Level level(nesting_, entity);
    if (isOneOf(entity, {"B_SPLINE_CURVE_WITH_KNOTS", "B_SPLINE_CURVE", "BEZIER_CURVE",
                         "UNIFORM_CURVE", "QUASI_UNIFORM_CURVE"}))
        return SourceCurve(splineCurveOf(entity));
    if (isOneOf(entity, {"LINE", "CIRCLE", "ELLIPSE", "HYPERBOLA", "PARABOLA"}))
        return SourceCurve(conicOf(entity));
    if (isOneOf(entity,
                {"SURFACE_CURVE", "SEAM_CURVE", "INTERSECTION_CURVE", "BOUNDED_SURFACE_CURVE"}))
        return curve(entity.attributes("SURFACE_CURVE", 1, 1)[0].entity());
    if (entity.is("TRIMMED_CURVE"))
        return trimmedCurve(entity);
    if (entity.is("POLYLINE"))
        return SourceCurve(polylineOf(entity));
    if (entity.is("PCURVE") || entity.is("BOUNDED_PCURVE"))
        return curveOnSurface(entity);
    if (entity.is("CURVE_REPLICA")) {
        const std::vector<Value> values = entity.arguments(3);
        SourceCurve copy = curve(values[1].entity());
        copy.transform(frameOf(values[2].entity()));
        return copy;
    }
    if (!isOneOf(entity, {"COMPOSITE_CURVE", "COMPOSITE_CURVE_ON_SURFACE", "BOUNDARY_CURVE",
                          "OUTER_BOUNDARY_CURVE"}))
        entity.refuse(fmt::format("{} is not a curve that is read",
                                  quote(entity.type.empty() ? entity.list : entity.type)),
                      ErrorKind::Check);
    Path whole;
    for (const Path& segment : segments(entity))
        whole.append(segment);
    return SourceCurve(std::move(whole));
}

std::vector<Path> GeometryReader::segments(const Entity& entity) {
    if (!isOneOf(entity, {"COMPOSITE_CURVE", "COMPOSITE_CURVE_ON_SURFACE", "BOUNDARY_CURVE",
                          "OUTER_BOUNDARY_CURVE"}))
        return {curve(entity).path()};
    std::vector<Path> paths;
    for (const Value& item : entity.attributes("COMPOSITE_CURVE", 1, 1)[0].items()) {
        const std::vector<Value> segment = item.entity().arguments(3);
        const Path path = curve(segment[2].entity()).path();
        paths.push_back(segment[1].flag() ? path : path.reversed());
    }
    return paths;
}

/// A point is trusted before a parameter, whose unit exporters do not agree on.
SourceCurve GeometryReader::trimmedCurve(const Entity& entity) {
    const std::vector<Value> values = entity.attributes("TRIMMED_CURVE", 1, 4);
    SourceCurve basis = curve(values[0].entity());
    const auto parameterOf = [&](const Value& select) {
        const std::vector<Value> ways = select.items();
        if (const auto point = std::ranges::find_if(ways, &Value::isReference); point != ways.end())
            return basis.parameterOf(pointOf(*point));
        if (ways.empty())
            entity.refuse("expected a point or a parameter to trim at");
        return ways[0].number() *
               (basis.conic() && basis.conic()->kind == Conic::Ellipse ? units_.radians : 1);
    };
    basis.trim(parameterOf(values[1]), parameterOf(values[2]), !values[3].flag());
    return basis;
}

SourceCurve GeometryReader::curveOnSurface(const Entity& entity) {
    const std::vector<Value> values = entity.attributes("PCURVE", 1, 2);
    const std::vector<Value> items =
        values[1].entity().attributes("REPRESENTATION", 0, 2)[1].items();
    if (items.empty())
        entity.refuse("it has no curve in its surface's parameters");
    const SourceSurface basis = surface(values[0].entity());
    return SourceCurve(imageOn(basis.evaluator(), curve(items[0].entity()).path()));
}

SourceSurface GeometryReader::analyticSurface(const Entity& entity) const {
    const bool isTorus = entity.type.ends_with("TOROIDAL_SURFACE"),
               isCone = entity.is("CONICAL_SURFACE");
    const std::vector<Value> values = entity.arguments(entity.is("PLANE")  ? 2
                                                       : isTorus || isCone ? 4
                                                                           : 3);
    const Mat4 frame = frameOf(values[1].entity());
    if (entity.is("PLANE"))
        return planeOf(frame);
    const double radius = values[2].number();
    const bool isRound = isTorus || entity.is("SPHERICAL_SURFACE");
    SourceSurface made =
        isTorus   ? torusOf(frame, radius, values[3].number())
        : isRound ? sphereOf(frame, radius)
                  : coneOf(frame, radius, isCone ? values[3].number() * units_.radians : 0);
    made.units = {units_.radians, isRound ? units_.radians : 1};
    std::get<Revolution>(made.form).inner = isTorus && values.size() > 4 && !values[4].flag();
    return made;
}

SourceSurface GeometryReader::surface(const Entity& entity) {
    const Nesting::Level level(nesting_, entity);
    if (isSplineSurface(entity))
        return {SplinePart{splineSurfaceOf(entity)}};
    if (isOneOf(entity, {"PLANE", "CYLINDRICAL_SURFACE", "CONICAL_SURFACE", "SPHERICAL_SURFACE",
                         "TOROIDAL_SURFACE", "DEGENERATE_TOROIDAL_SURFACE"}))
        return analyticSurface(entity);
    if (!isOneOf(entity, {"SURFACE_OF_LINEAR_EXTRUSION", "SURFACE_OF_REVOLUTION",
                          "RECTANGULAR_TRIMMED_SURFACE", "OFFSET_SURFACE", "SURFACE_REPLICA",
                          "CURVE_BOUNDED_SURFACE"}))
        entity.refuse(fmt::format("{} is not a surface that is read",
                                  quote(entity.type.empty() ? entity.list : entity.type)),
                      ErrorKind::Check);
    const std::vector<Value> values =
        entity.arguments(entity.is("RECTANGULAR_TRIMMED_SURFACE") ? 8 : 3);
    if (entity.type.starts_with("SURFACE_OF")) {
        SourceCurve profile = curve(values[1].entity());
        const double unit =
            profile.conic() && profile.conic()->kind == Conic::Ellipse ? units_.radians : 1;
        if (entity.is("SURFACE_OF_LINEAR_EXTRUSION"))
            return {.form = Extrusion{std::move(profile), vectorOf(values[2])},
                    .kind = SurfaceKind::Extrusion,
                    .units = {unit, 1}};
        const Mat4 axis = frameOf(values[2].entity());
        return {.form = Revolution{std::move(profile), axis[3], axis[2]},
                .kind = SurfaceKind::Revolution,
                .units = {units_.radians, unit}};
    }
    SourceSurface basis = surface(values[1].entity());
    if (entity.is("OFFSET_SURFACE")) {
        basis.offset += basis.turned ? -values[2].number() : values[2].number();
    } else if (entity.is("SURFACE_REPLICA")) {
        basis.placement = frameOf(values[2].entity()) * basis.placement;
    } else if (entity.is("RECTANGULAR_TRIMMED_SURFACE")) {
        const Vec2 first(values[2].number(), values[4].number()),
            second(values[3].number(), values[5].number());
        const glm::bvec2 forwards(values[6].flag(), values[7].flag());
        basis.restrict(glm::mix(second, first, forwards), glm::mix(first, second, forwards));
        basis.turned = basis.turned != (forwards.x != forwards.y);
    }
    return basis;
}

} // namespace pqtess::step
