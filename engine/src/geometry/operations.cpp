// Elevation, conversion, splitting and isoparametric curves of the public Curve and Patch.

#include <pqtess/geometry.hpp>

#include "geometry/bernstein.hpp"
#include "geometry/checks.hpp"
#include "geometry/conversion.hpp"
#include "geometry/recurrence.hpp"
#include "support/fail.hpp"

namespace pqtess {
namespace {

size_t raisedDegree(int degree, int steps) {
    if (steps < 0)
        fail(ErrorKind::Input, "cannot elevate by {} steps", steps);
    checkDegree(static_cast<long long>(degree) + steps);
    return static_cast<size_t>(degree) + static_cast<size_t>(steps);
}

void checkSplit(double t) {
    if (!(t > 0 && t < 1))
        fail(ErrorKind::Input, "cannot split at {}: it must lie strictly inside [0, 1]", t);
}

Patch patchOf(Net net, Shape u, Shape v, const std::string& name) {
    return {static_cast<int>(net.m), static_cast<int>(net.n), std::move(net.points), u, v, name};
}

} // namespace

Curve elevate(const Curve& curve, int steps) {
    const size_t degree = raisedDegree(curve.degree(), steps);
    return Curve(elevated(netOf(curve).points, degree, curve.shape().ratio()), curve.shape(),
                 curve.name());
}

Patch elevate(const Patch& patch, int stepsU, int stepsV) {
    const size_t m = raisedDegree(patch.degreeU(), stepsU);
    const size_t n = raisedDegree(patch.degreeV(), stepsV);
    const Net alongU = elevated(netOf(patch), Direction::U, m, patch.shapeU().ratio());
    return patchOf(elevated(alongU, Direction::V, n, patch.shapeV().ratio()), patch.shapeU(),
                   patch.shapeV(), patch.name());
}

Matrix elevationMatrix(int degree, int steps, Shape shape) {
    checkDegree(degree);
    checkShape(shape);
    const size_t raised = raisedDegree(degree, steps);
    const size_t columns = static_cast<size_t>(degree) + 1;
    Matrix matrix(raised + 1, std::vector<double>(columns));
    for (size_t column = 0; column < columns; ++column) {
        Polygon unit(columns, Vec4(0));
        unit[column].x = 1;
        const Polygon image = elevated(unit, raised, shape.ratio());
        for (size_t row = 0; row <= raised; ++row)
            matrix[row][column] = image[row].x;
    }
    return matrix;
}

Curve toClassical(const Curve& curve) {
    return Curve(toClassical(netOf(curve).points, curve.shape().ratio()), {}, curve.name());
}

Patch toClassical(const Patch& patch) {
    Patch classical =
        patchOf(toClassical(netOf(patch), patch.shapeU().ratio(), patch.shapeV().ratio()), {}, {},
                patch.name());
    classical.setLook(patch.look());
    return classical;
}

std::pair<Curve, Curve> split(const Curve& curve, double t) {
    checkSplit(t);
    const Net net = netOf(toClassical(curve));
    return {Curve(restricted(net, Direction::U, 0, t).points, {}, curve.name()),
            Curve(restricted(net, Direction::U, t, 1).points, {}, curve.name())};
}

std::pair<Patch, Patch> split(const Patch& patch, Direction direction, double t) {
    checkSplit(t);
    const bool alongU = direction == Direction::U;
    const Net net = toClassical(netOf(patch), alongU ? patch.shapeU().ratio() : 1,
                                alongU ? 1 : patch.shapeV().ratio());
    const auto part = [&](double from, double to) {
        return patchOf(restricted(net, direction, from, to), alongU ? Shape{} : patch.shapeU(),
                       alongU ? patch.shapeV() : Shape{}, patch.name());
    };
    return {part(0, t), part(t, 1)};
}

Curve isoCurve(const Patch& patch, Direction direction, double at) {
    const bool alongU = direction == Direction::U;
    checkParameter(alongU ? "v" : "u", at);
    const Net net = netOf(patch);
    const Direction across = other(direction);
    const Shape held = alongU ? patch.shapeV() : patch.shapeU();
    Basis basis;
    basisAt({net.degree(across), held.ratio(), Algorithm::Convex}, at, basis);
    Net curve = mapLines(net, across, [&](const Polygon& line) {
        Vec4 sum(0);
        for (size_t k = 0; k < line.size(); ++k)
            sum += basis.value[k] * line[k];
        return Polygon{sum};
    });
    return Curve(std::move(curve.points), alongU ? patch.shapeU() : patch.shapeV(), patch.name());
}

} // namespace pqtess
