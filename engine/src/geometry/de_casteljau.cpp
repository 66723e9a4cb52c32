#include "geometry/de_casteljau.hpp"

#include "geometry/checks.hpp"
#include "support/fail.hpp"

namespace pqtess {
namespace {

Jet apply(const Step& step, const Jet& a, const Jet& b, Direction along) {
    Jet result{step.keep * a.value + step.take * b.value, step.keep * a.du + step.take * b.du,
               step.keep * a.dv + step.take * b.dv};
    (along == Direction::U ? result.du : result.dv) +=
        step.keepSlope * a.value + step.takeSlope * b.value;
    return result;
}

Jet reduce(std::vector<Jet> points, const Recurrence& recurrence, double t, Direction along) {
    for (size_t level = 1; level <= recurrence.degree(); ++level)
        for (size_t i = 0; i + level <= recurrence.degree(); ++i)
            points[i] = apply(recurrence.step(level, i, t), points[i], points[i + 1], along);
    return points[0];
}

std::vector<Jet> constants(std::span<const Vec4> points) {
    std::vector<Jet> jets(points.size());
    for (size_t k = 0; k < points.size(); ++k)
        jets[k].value = points[k];
    return jets;
}

/// Moves the first corner to the origin, so that derivatives keep their digits far from it.
Vec3 centreOnCorner(Net& net) {
    const Vec3 corner = project(net.points[0]);
    for (Vec4& point : net.points)
        point = relativeTo(point, corner);
    return corner;
}

} // namespace

std::vector<Jet> reduceAlongV(const Net& net, const Recurrence& alongV, double v) {
    std::vector<Jet> points(net.m + 1);
    for (size_t i = 0; i <= net.m; ++i)
        points[i] = reduce(constants({&net.at(i, 0), net.n + 1}), alongV, v, Direction::V);
    return points;
}

Jet reduceAlongU(std::span<const Jet> points, const Recurrence& alongU, double u) {
    return reduce({points.begin(), points.end()}, alongU, u, Direction::U);
}

Jet reduceBothWays(const Net& net, const Recurrence& alongU, const Recurrence& alongV, double u,
                   double v, std::vector<Polygon>* levels) {
    std::vector<Jet> grid = constants(net.points);
    const auto at = [&](size_t i, size_t j) -> Jet& { return grid[i * (net.n + 1) + j]; };
    size_t rows = net.m + 1;
    size_t columns = net.n + 1;
    for (size_t level = 1;; ++level) {
        if (levels) {
            Polygon& points = levels->emplace_back();
            for (size_t k = 0; k < rows * columns; ++k)
                points.push_back(at(k / columns, k % columns).value);
        }
        if (rows == 1 && columns == 1)
            return grid[0];
        if (rows > 1) {
            --rows;
            for (size_t i = 0; i < rows; ++i)
                for (size_t j = 0; j < columns; ++j)
                    at(i, j) =
                        apply(alongU.step(level, i, u), at(i, j), at(i + 1, j), Direction::U);
        }
        if (columns > 1) {
            --columns;
            for (size_t i = 0; i < rows; ++i)
                for (size_t j = 0; j < columns; ++j)
                    at(i, j) =
                        apply(alongV.step(level, j, v), at(i, j), at(i, j + 1), Direction::V);
        }
    }
}

CurvePoint evaluate(const Curve& curve, double t, Algorithm algorithm) {
    checkParameter("t", t);
    Net net = netOf(curve);
    const Vec3 corner = centreOnCorner(net);
    const Jet jet =
        reduceAlongU(constants(net.points), {net.m, curve.shape().ratio(), algorithm}, t);
    const TangentFrame frame = frameOf(jet, curve.rational());
    return {corner + frame.position, frame.du};
}

SurfacePoint evaluate(const Patch& patch, double u, double v, Algorithm algorithm) {
    checkParameter("u", u);
    checkParameter("v", v);
    Net net = netOf(patch);
    const Vec3 corner = centreOnCorner(net);
    const Recurrence alongU(net.m, patch.shapeU().ratio(), algorithm);
    const Recurrence alongV(net.n, patch.shapeV().ratio(), algorithm);
    const auto frameAt = [&](double s, double t) {
        return frameOf(reduceBothWays(net, alongU, alongV, s, t), patch.rational());
    };
    constexpr NormalRule inDouble{.weakest = 0x1p-26, .firstStep = 0x1p-19};
    const TangentFrame frame = frameAt(u, v);
    return {corner + frame.position, frame.du, frame.dv,
            unitNormal(frame, frameAt, u, v, tangentScale(net), inDouble)};
}

std::vector<Polygon> deCasteljauLevels(const Curve& curve, double t, Algorithm algorithm) {
    checkParameter("t", t);
    const Net net = netOf(curve);
    std::vector<Polygon> levels;
    reduceBothWays(net, {net.m, curve.shape().ratio(), algorithm}, {0, 1, algorithm}, t, 0,
                   &levels);
    return levels;
}

std::vector<Polygon> deCasteljauLevels(const Patch& patch, double u, double v,
                                       Algorithm algorithm) {
    checkParameter("u", u);
    checkParameter("v", v);
    const Net net = netOf(patch);
    std::vector<Polygon> levels;
    reduceBothWays(net, {net.m, patch.shapeU().ratio(), algorithm},
                   {net.n, patch.shapeV().ratio(), algorithm}, u, v, &levels);
    return levels;
}

Matrix levelMatrix(int degree, int level, double t, Shape shape, Algorithm algorithm) {
    checkDegree(degree);
    checkParameter("t", t);
    checkShape(shape);
    if (level < 1 || level > degree)
        fail(ErrorKind::Input, "level {} is outside 1 to {}", level, degree);
    const Recurrence recurrence(static_cast<size_t>(degree), shape.ratio(), algorithm);
    const size_t rows = static_cast<size_t>(degree - level) + 1;
    Matrix matrix(rows, std::vector<double>(rows + 1));
    for (size_t i = 0; i < rows; ++i) {
        const Step step = recurrence.step(static_cast<size_t>(level), i, t);
        matrix[i][i] = step.keep;
        matrix[i][i + 1] = step.take;
    }
    return matrix;
}

} // namespace pqtess
