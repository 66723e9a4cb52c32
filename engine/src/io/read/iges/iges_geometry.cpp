#include "io/read/iges/iges_geometry.hpp"

#include "geometry/bspline.hpp"
#include "io/read/iges/iges_types.hpp"
#include "support/limits.hpp"

#include <algorithm>

namespace pqtess::iges {
namespace {

constexpr double degree = fullTurn / 360;

Vec3 coordinatesOf(const Entity& entity, Type type) {
    if (entity.type != type)
        entity.refuse(fmt::format("expected it to be of type {}", int{type}));
    return placementOf(entity) * Vec4(Parameters(entity).point(), type == Point ? 1 : 0);
}

SourceCurve arcBetween(const Conic& conic, const Vec3& start, const Vec3& end) {
    SourceCurve curve(conic);
    const double from = conic.parameterOf(start);
    curve.trim(conic.kind == Conic::Ellipse && from < -1e-9 ? from + fullTurn : from,
               conic.parameterOf(end));
    return curve;
}

SourceCurve circularArc(Parameters& values) {
    const double z = values.number();
    const auto point = [&] { return Vec3{values.number(), values.number(), z}; };
    const Vec3 centre = point(), start = point(), end = point();
    const double radius = glm::distance(centre, start);
    return arcBetween({Conic::Ellipse, centre, {radius, 0, 0}, {0, radius, 0}}, start, end);
}

/// A x^2 + B xy + C y^2 + D x + E y + F = 0, turned to its principal axes.
SourceCurve conicArc(const Entity& entity, Parameters& values) {
    const std::vector<double> k = values.numbers(11);
    const Vec3 start(k[7], k[8], k[6]), end(k[9], k[10], k[6]);
    const double angle = k[1] == 0 ? 0 : std::atan2(k[1], k[0] - k[2]) / 2, c = std::cos(angle),
                 s = std::sin(angle);
    std::array<Vec3, 2> axes{Vec3(c, s, 0), Vec3(-s, c, 0)};
    Vec2 square(k[0] * c * c + k[1] * c * s + k[2] * s * s,
                k[0] * s * s - k[1] * c * s + k[2] * c * c);
    Vec2 linear(k[3] * c + k[4] * s, k[4] * c - k[3] * s);
    const auto pointAt = [&](const Vec2& p) {
        return p.x * axes[0] + p.y * axes[1] + Vec3(0, 0, k[6]);
    };

    if (entity.form == 3 ||
        std::min(std::abs(square.x), std::abs(square.y)) < 1e-12 * glm::length(square)) {
        if (std::abs(square.x) > std::abs(square.y)) {
            std::swap(axes[0], axes[1]);
            std::swap(square.x, square.y);
            std::swap(linear.x, linear.y);
        }
        const double y = -linear.y / (2 * square.y), focus = -linear.x / (4 * square.y);
        return arcBetween({Conic::Parabola, pointAt({(square.y * y * y - k[5]) / linear.x, y}),
                           focus * axes[0], focus * axes[1]},
                          start, end);
    }
    const Vec2 middle = -linear / (2.0 * square),
               radii2 = (glm::dot(square, middle * middle) - k[5]) / square;
    const Vec3 centre = pointAt(middle), x = axes[0] * std::sqrt(std::abs(radii2.x)),
               y = axes[1] * std::sqrt(std::abs(radii2.y));
    if (radii2.x > 0 && radii2.y > 0)
        return arcBetween({Conic::Ellipse, centre, x, y}, start, end);
    const Vec3 toVertex = radii2.x > 0 ? x : y;
    return arcBetween({Conic::Hyperbola, centre,
                       glm::dot(start - centre, toVertex) < 0 ? -toVertex : toVertex,
                       radii2.x > 0 ? y : x},
                      start, end);
}

Path polylineOf(const Entity& entity, Parameters& values) {
    const long long layout = values.integer();
    const size_t count = values.count(2);
    const double z = layout == 1 ? values.number() : 0;
    std::vector<Vec3> points;
    for (size_t k = 0; k < count; ++k) {
        points.push_back(layout == 1 ? Vec3{values.number(), values.number(), z} : values.point());
        values.skip(layout == 3 ? 3 : 0);
    }
    if (constexpr int closedForm = 63;
        entity.form == closedForm && !points.empty() && points.front() != points.back())
        points.push_back(points.front());
    Path path;
    for (size_t k = 1; k < points.size(); ++k)
        path.append(straightPath(points[k - 1], points[k]));
    return path;
}

/// The Bezier form of a cubic in powers of a parameter that runs from 0 to `width`.
Polygon fromPowers(const Polygon& powers, double width) {
    const Vec4 b = powers[1] * width, c = powers[2] * width * width,
               d = powers[3] * width * width * width;
    Polygon points{powers[0], powers[0] + b / 3.0, powers[0] + (2.0 * b + c) / 3.0,
                   powers[0] + b + c + d};
    for (Vec4& point : points)
        point.w = 1;
    return points;
}

/// All those of x, then of y, then of z.
Polygon coefficientsOf(Parameters& values, size_t count) {
    Polygon powers(count, Vec4(0, 0, 0, 1));
    for (int axis = 0; axis < 3; ++axis)
        for (Vec4& power : powers)
            power[axis] = values.number();
    return powers;
}

SourceCurve polynomialCurve(Parameters& values) {
    values.skip(3);
    const size_t spans = values.count(13);
    std::vector<double> breaks = values.numbers(spans + 1);
    Path path;
    for (size_t k = 0; k < spans; ++k)
        path.spans.push_back(fromPowers(coefficientsOf(values, 4), breaks[k + 1] - breaks[k]));
    return SourceCurve(std::move(path), std::move(breaks));
}

SplineSurface polynomialSurface(const Entity& entity, Parameters& values) {
    constexpr size_t perSpan = 48;
    values.skip(2);
    const size_t rows = values.count(perSpan), columns = values.count(perSpan);
    if (rows * columns == 0)
        entity.refuse("it has no patches");
    const std::vector<double> us = values.numbers(rows + 1), vs = values.numbers(columns + 1);
    std::vector<Net> spans;
    for (size_t i = 0; i < rows; ++i) {
        values.skip(i > 0 ? perSpan : 0); // Each row ends in a patch that means nothing.
        for (size_t j = 0; j < columns; ++j) {
            const Polygon uFastest = coefficientsOf(values, 16);
            Net powers{3, 3, Polygon(16)};
            for (size_t k = 0; k < 16; ++k)
                powers.at(k % 4, k / 4) = uFastest[k];
            const Net half = mapLines(powers, pqtess::Direction::U, [&](const Polygon& line) {
                return fromPowers(line, us[i + 1] - us[i]);
            });
            spans.push_back(mapLines(half, pqtess::Direction::V, [&](const Polygon& line) {
                return fromPowers(line, vs[j + 1] - vs[j]);
            }));
        }
    }
    return splineOfSpans(spans, us, vs);
}

int degreeOf(const Entity& entity, Parameters& values, size_t points) {
    const long long value = values.integer();
    if (value < 1 || value > maxDegree || static_cast<size_t>(value) >= points)
        entity.refuse(
            fmt::format("degree {} does not fit {} control points, or is past the limit of {}",
                        value, points, maxDegree));
    return static_cast<int>(value);
}

std::vector<double> knotsOf(const Entity& entity, Parameters& values, size_t points, int ofDegree) {
    std::vector<double> knots = values.numbers(points + static_cast<size_t>(ofDegree) + 1);
    if (!std::ranges::is_sorted(knots))
        entity.refuse("its knots must not decrease; a count may be wrong");
    return knots;
}

/// Equal weights, whatever they are, make a polynomial.
Polygon weightedPoints(Parameters& values, size_t count) {
    const std::vector<double> weights = values.numbers(count);
    const bool equal = std::ranges::count(weights, weights[0]) == std::ssize(weights);
    Polygon points;
    for (const double weight : weights)
        points.push_back(Vec4(values.point(), 1) * (equal ? 1 : weight));
    return points;
}

SourceCurve nurbsCurve(const Entity& entity, Parameters& values) {
    const size_t count = values.count(4) + 1;
    SplineCurve spline{degreeOf(entity, values, count)};
    values.skip(4);
    spline.knots = knotsOf(entity, values, count, spline.degree);
    spline.points = weightedPoints(values, count);
    SourceCurve curve(spline);
    const double from = values.number(), to = values.number(),
                 slop = 1e-7 * (curve.to() - curve.from());
    if (from < to && (from > curve.from() + slop || to < curve.to() - slop))
        curve.trim(std::max(from, curve.from()), std::min(to, curve.to()));
    return curve;
}

SplinePart nurbsSurface(const Entity& entity, Parameters& values) {
    const size_t rows = values.count(8) + 1, columns = values.count(8) + 1;
    SplinePart part{{degreeOf(entity, values, rows), degreeOf(entity, values, columns)}};
    SplineSurface& spline = part.spline;
    values.skip(5);
    spline.knotsU = knotsOf(entity, values, rows, spline.degreeU);
    spline.knotsV = knotsOf(entity, values, columns, spline.degreeV);
    const Polygon uFastest = weightedPoints(values, rows * columns);
    spline.points.resize(uFastest.size());
    for (size_t k = 0; k < uFastest.size(); ++k)
        spline.points[k % rows * columns + k / rows] = uFastest[k];
    for (int along = 0; along < 2 && values.left() >= 2; ++along) {
        part.low[along] = values.number();
        part.high[along] = values.number();
    }
    return part;
}

SourceSurface analyticSurface(const Entity& entity, Parameters& values) {
    const auto direction = [&]() -> std::optional<Vec3> {
        const Entity* given = values.left() > 0 ? values.optionalEntity() : nullptr;
        return given && given->type == Direction ? std::optional(coordinatesOf(*given, Direction))
                                                 : std::nullopt;
    };
    const Vec3 origin = coordinatesOf(values.entity(), Point);
    const bool isSphere = entity.type == SphericalSurface;
    const double sphereRadius = isSphere ? values.number() : 0;
    const Vec3 axis =
        (isSphere && entity.form == 0 ? std::nullopt : direction()).value_or(Vec3(0, 0, 1));
    const std::vector<double> sizes =
        values.numbers(entity.type == CylindricalSurface                                 ? 1
                       : entity.type == ConicalSurface || entity.type == ToroidalSurface ? 2
                                                                                         : 0);
    const Mat4 frame = frameAt(origin, axis, entity.form == 1 ? direction() : std::nullopt);
    if (entity.type == PlaneSurface)
        return planeOf(frame);
    const bool isRound = isSphere || entity.type == ToroidalSurface;
    SourceSurface made = isSphere ? sphereOf(frame, sphereRadius)
                         : isRound
                             ? torusOf(frame, sizes[0], sizes[1])
                             : coneOf(frame, sizes[0], sizes.size() > 1 ? sizes[1] * degree : 0);
    made.units = {degree, isRound ? degree : 1};
    return made;
}

/// The point at a share of a curve's parameter, or of its length.
std::function<Vec3(double)> alongShare(const SourceCurve& curve, bool byLength) {
    const auto at = [curve](double share) {
        return curve.at(curve.backwards() ? std::lerp(curve.to(), curve.from(), share)
                                          : std::lerp(curve.from(), curve.to(), share));
    };
    if (!byLength ||
        (curve.conic() && glm::length(curve.conic()->x) == glm::length(curve.conic()->y)) ||
        (curve.conic() && curve.conic()->kind == Conic::Line))
        return at;
    constexpr int steps = 4096; // The parameter is then good to about 1e-7.
    std::vector<double> lengths{0};
    for (int k = 0; k < steps; ++k)
        lengths.push_back(lengths.back() +
                          glm::distance(at(double(k) / steps), at(double(k + 1) / steps)) + 1e-300);
    return [at, lengths](double share) {
        const double length = share * lengths.back();
        const auto after = std::upper_bound(lengths.begin() + 1, lengths.end() - 1, length);
        return at((static_cast<double>(after - lengths.begin() - 1) +
                   (length - after[-1]) / std::max(*after - after[-1], 1e-300)) /
                  steps);
    };
}

} // namespace

Mat4 matrixOf(const Entity& matrix) {
    Mat4 product(1);
    const Entity* link = &matrix;
    for (int depth = 0;; ++depth, link = &link->refersTo(link->transform)) {
        if (link->type != Matrix)
            link->refuse("expected it to be a matrix, of type 124");
        if (depth > maxNesting)
            matrix.refuse("it is transformed by itself", ErrorKind::Limit);
        Parameters values(*link);
        Mat4 own(1);
        for (int k = 0; k < 12; ++k)
            own[k % 4][k / 4] = values.number();
        if (!std::isnormal(glm::determinant(own)))
            link->refuse("its matrix is flat");
        product = own * product;
        if (link->transform == 0)
            return product;
    }
}

Mat4 placementOf(const Entity& entity) {
    return entity.transform == 0 ? Mat4(1) : matrixOf(entity.refersTo(entity.transform));
}

bool isBoundedSurface(const Entity& entity) {
    constexpr std::array<long long, 8> types{PolynomialSurface, RuledSurface,   SurfaceOfRevolution,
                                             TabulatedCylinder, NurbsSurface,   OffsetSurface,
                                             SphericalSurface,  ToroidalSurface};
    return std::ranges::count(types, entity.type) > 0;
}

SourceCurve GeometryReader::curve(const Entity& entity) {
    const Nesting::Level level(nesting_, entity);
    SourceCurve made = unplacedCurve(entity);
    if (entity.transform != 0 && entity.type != CompositeCurve)
        made.transform(placementOf(entity));
    return made;
}

SourceCurve GeometryReader::unplacedCurve(const Entity& entity) {
    Parameters values(entity);
    switch (entity.type) {
    case NurbsCurve:
        return nurbsCurve(entity, values);
    case CircularArc:
        return circularArc(values);
    case ConicArc:
        return conicArc(entity, values);
    case CopiousData:
        return SourceCurve(polylineOf(entity, values));
    case PolynomialCurve:
        return polynomialCurve(values);
    case Line: {
        const Vec3 start = values.point(), end = values.point();
        if (start == end)
            return SourceCurve(straightPath(start, end));
        SourceCurve line(Conic{Conic::Line, start, end - start});
        line.trim(0, 1);
        return line;
    }
    case OffsetCurve: {
        SourceCurve basis = curve(values.entity());
        if (constexpr int uniform = 1; values.integer() != uniform)
            entity.refuse("an offset that varies is not read", ErrorKind::Check);
        values.skip(3);
        const double distance = values.number();
        values.skip(3);
        const Vec3 normal = values.point();
        if (const double from = values.number(), to = values.number(); from < to)
            basis.trim(from, to, basis.backwards());
        return basis.offset(distance, normal);
    }
    case CurveOnSurface:
        values.skip(3);
        return curve(values.entity());
    case CompositeCurve: {
        Path whole;
        for (const Path& segment : segments(entity))
            whole.append(segment);
        return SourceCurve(std::move(whole));
    }
    default:
        entity.refuse("it is not a curve that is read", ErrorKind::Check);
    }
}

std::vector<Path> GeometryReader::segments(const Entity& entity) {
    if (entity.type != CompositeCurve)
        return {curve(entity).path()};
    const Nesting::Level level(nesting_, entity);
    Parameters values(entity);
    std::vector<Path> paths;
    for (size_t left = values.count(); left > 0; --left)
        if (const Entity& segment = values.entity(); segment.type != Point)
            std::ranges::move(segments(segment), std::back_inserter(paths));
    const Mat4 placement = placementOf(entity);
    for (size_t k = 0; entity.transform != 0 && k < paths.size(); ++k)
        paths[k].transform(placement);
    return paths;
}

SourceSurface GeometryReader::surface(const Entity& entity) {
    const Nesting::Level level(nesting_, entity);
    SourceSurface made = unplacedSurface(entity);
    made.placement = placementOf(entity) * made.placement;
    return made;
}

SourceSurface GeometryReader::ruledSurface(const Entity& entity, Parameters& values) {
    const auto first = alongShare(curve(values.entity()), entity.form == 0);
    const auto second = alongShare(curve(values.entity()), entity.form == 0);
    const bool opposed = values.integer() == 1;
    FittedSurface fitted = fitSurface(
        [&](const Vec2& uv) {
            return glm::mix(first(uv.x), second(opposed ? 1 - uv.x : uv.x), uv.y);
        },
        {{{0, 0.25, 0.5, 0.75, 1}, {0, 1}}});
    return {.form = SplinePart{std::move(fitted.spline)}, .error = fitted.error};
}

SourceSurface GeometryReader::unplacedSurface(const Entity& entity) {
    Parameters values(entity);
    switch (entity.type) {
    case NurbsSurface:
        return {nurbsSurface(entity, values)};
    case PolynomialSurface:
        return {SplinePart{polynomialSurface(entity, values)}};
    case RuledSurface:
        return ruledSurface(entity, values);
    case Plane: {
        const Vec3 normal = values.point();
        return planeOf(
            frameAt(normal * (values.number() / glm::dot(normal, normal)), normal, std::nullopt));
    }
    case SurfaceOfRevolution: {
        const Path axis = curve(values.entity()).path();
        const Mat4 frame = frameAt(axis.front(), axis.back() - axis.front(), std::nullopt);
        SourceCurve profile = curve(values.entity());
        const double from = values.number(), to = values.number();
        // A whole turn is often printed with few digits.
        const Vec2 range(from, to - from > fullTurn * (1 - 2e-6) ? from + fullTurn
                               : to > from                       ? to
                                                                 : to + fullTurn);
        return {.form = Revolution{std::move(profile), frame[3], frame[2], range},
                .kind = SurfaceKind::Revolution,
                .swapped = true,
                .turned = true};
    }
    case TabulatedCylinder: {
        const SourceCurve profile = curve(values.entity());
        return {.form = Extrusion{profile, values.point() - profile.path().front(), Vec2(0, 1)},
                .kind = SurfaceKind::Extrusion,
                .units = {profile.to() - profile.from(), 1},
                .start = {profile.from(), 0}};
    }
    case OffsetSurface: {
        const Vec3 indicator = values.point();
        const double distance = values.number();
        SourceSurface basis = surface(values.entity());
        // The indicator is the normal in the middle, on the side that is meant.
        const double side = glm::dot(basis.normalInMiddle(), indicator);
        basis.offset += (side == 0 ? basis.turned : side < 0) ? -distance : distance;
        return basis;
    }
    case PlaneSurface:
    case CylindricalSurface:
    case ConicalSurface:
    case SphericalSurface:
    case ToroidalSurface:
        return analyticSurface(entity, values);
    default:
        entity.refuse("it is not a surface that is read", ErrorKind::Check);
    }
}

} // namespace pqtess::iges
