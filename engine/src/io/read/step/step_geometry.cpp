#include "io/read/step/step_geometry.hpp"

#include "io/read/step/step_splines.hpp"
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

std::optional<Vec3> directionOf(const Value& reference, bool mayBeZero = false) {
    if (!reference.isGiven())
        return std::nullopt;
    const Entity& entity = reference.entity("DIRECTION");
    const Vec3 direction = coordinatesOf(entity);
    if (std::isnormal(glm::length(direction)))
        return glm::normalize(direction);
    if (!mayBeZero)
        entity.refuse("a direction cannot be zero");
    entity.file->source().report(code::repairedInput,
                                 "the reference direction #{} is zero, so the default is used",
                                 entity.id);
    return std::nullopt;
}

Vec3 vectorOf(const Value& reference) {
    const std::vector<Value> vector = reference.entity("VECTOR").arguments(3);
    return directionOf(vector[1]).value_or(Vec3(0)) *
           (vector[2].number() != 0 ? vector[2].number() : 1);
}

bool isComposite(const Entity& entity) {
    return isOneOf(entity, {"COMPOSITE_CURVE", "COMPOSITE_CURVE_ON_SURFACE", "BOUNDARY_CURVE",
                            "OUTER_BOUNDARY_CURVE"});
}

/// From the file's parameter of a curve to that of its SourceCurve: the value at 0, and the factor.
/// The parameter of a trimmed curve starts again at 0.
Vec2 parameterMapOf(const Entity& entity, const SourceCurve& curve, const Units& units) {
    const double unit = curve.conic() && curve.conic()->kind == Conic::Ellipse ? units.radians : 1;
    return !entity.is("TRIMMED_CURVE") ? Vec2(0, unit)
           : curve.backwards()         ? Vec2(curve.to(), -unit)
                                       : Vec2(curve.from(), unit);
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
            std::tie(units.millimetres, units.hasLength) = std::pair(1000 * sizeOf(unit, 0), true);
        else if (unit.is("PLANE_ANGLE_UNIT"))
            std::tie(units.radians, units.hasAngle) = std::pair(sizeOf(unit, 0), true);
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
                   full || flat ? directionOf(values.back(), true) : std::nullopt);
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
    if (entity.is("OFFSET_CURVE_3D")) {
        const std::vector<Value> values = entity.arguments(5);
        return curve(values[1].entity())
            .offset(values[2].number(), directionOf(values[4]).value_or(Vec3(0, 0, 1)));
    }
    if (entity.is("CURVE_REPLICA")) {
        const std::vector<Value> values = entity.arguments(3);
        SourceCurve copy = curve(values[1].entity());
        copy.transform(frameOf(values[2].entity()));
        return copy;
    }
    if (!isComposite(entity))
        entity.refuse(fmt::format("{} is not a curve that is read",
                                  quote(entity.type.empty() ? entity.list : entity.type)),
                      ErrorKind::Check);
    return {parts(entity), units_.radians};
}

std::vector<SourceCurve> GeometryReader::parts(const Entity& entity) {
    if (!isComposite(entity))
        return {curve(entity)};
    std::vector<SourceCurve> curves;
    for (const Value& item : entity.attributes("COMPOSITE_CURVE", 1, 1)[0].items()) {
        const std::vector<Value> segment = item.entity().arguments(3);
        curves.push_back(curve(segment[2].entity()));
        if (!segment[1].flag())
            curves.back().reverse();
    }
    return curves;
}

std::vector<Path> GeometryReader::segments(const Entity& entity) {
    std::vector<Path> paths;
    for (const SourceCurve& part : parts(entity))
        paths.push_back(part.path());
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
        const Vec2 map = parameterMapOf(values[0].entity(), basis, units_);
        return map.x + ways[0].number() * map.y;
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
        const Vec2 map =
            profile.backwards()
                ? Vec2(0, std::abs(parameterMapOf(values[1].entity(), profile, units_).y))
                : parameterMapOf(values[1].entity(), profile, units_);
        if (entity.is("SURFACE_OF_LINEAR_EXTRUSION"))
            return {.form = Extrusion{std::move(profile), vectorOf(values[2])},
                    .kind = SurfaceKind::Extrusion,
                    .units = {map.y, 1},
                    .start = {map.x, 0}};
        const Mat4 axis = frameOf(values[2].entity());
        return {.form = Revolution{std::move(profile), axis[3], axis[2]},
                .kind = SurfaceKind::Revolution,
                .units = {units_.radians, map.y},
                .start = {0, map.x}};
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
