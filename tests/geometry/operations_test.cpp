#include "support/catch.hpp"
#include "support/shapes.hpp"

namespace pqtess::test {
namespace {

/// Calls check(patch, curve, u, v) over degrees, shapes and weights.
template <class Check>
void forManyNets(const Check& check) {
    Random random(6);
    for (const Shape shape : someShapes) {
        for (const auto& [m, n] : {std::pair{1, 2}, {3, 3}, {6, 2}, {12, 20}}) {
            for (const bool rational : {false, true}) {
                CAPTURE(m, n, shape.ratio(), rational);
                const Patch patch = random.patch(m, n, shape, {0.8, 0.5}, rational);
                const Curve curve = random.curve(m, shape, rational);
                const double u = random.between(0, 1);
                check(patch, curve, u, random.between(0, 1));
            }
        }
    }
}

TEST_CASE("Elevation and conversion leave the shape in place") {
    forManyNets([](const Patch& patch, const Curve& curve, double u, double v) {
        const Patch higher = elevate(patch, 4, 1);
        CHECK(higher.degreeU() == patch.degreeU() + 4);
        CHECK(higher.rational() == patch.rational());
        CHECK(toClassical(patch).shapeV() == Shape{});
        for (const Patch& same : {higher, toClassical(patch)})
            CHECK(glm::distance(definedPoint(same, u, v), definedPoint(patch, u, v)) < 1e-12);
        for (const Curve& same : {elevate(curve, maxDegree - curve.degree()), toClassical(curve)})
            CHECK(glm::distance(definedPoint(same, u), definedPoint(curve, u)) < 1e-12);

        std::vector<Vec4> points;
        for (const std::vector<double>& row : elevationMatrix(curve.degree(), 3, curve.shape())) {
            points.emplace_back(0);
            for (std::size_t k = 0; k < row.size(); ++k)
                points.back() += row[k] * curve.points()[k];
        }
        CHECK(glm::distance(definedPoint(Curve(points, curve.shape()), u), definedPoint(curve, u)) <
              1e-12);
    });
}

TEST_CASE("Splits and isoparametric curves lie on the shape") {
    forManyNets([](const Patch& patch, const Curve& curve, double u, double v) {
        const auto [left, right] = split(patch, Direction::U, 0.3);
        const auto [near, far] = split(patch, Direction::V, 0.6);
        const auto [first, second] = split(curve, 0.3);
        CHECK(glm::distance(definedPoint(left, u, v), definedPoint(patch, 0.3 * u, v)) < 1e-12);
        CHECK(glm::distance(definedPoint(right, u, v), definedPoint(patch, 0.3 + 0.7 * u, v)) <
              1e-12);
        CHECK(glm::distance(definedPoint(near, u, v), definedPoint(patch, u, 0.6 * v)) < 1e-12);
        CHECK(glm::distance(definedPoint(far, u, v), definedPoint(patch, u, 0.6 + 0.4 * v)) <
              1e-12);
        CHECK(glm::distance(definedPoint(first, u), definedPoint(curve, 0.3 * u)) < 1e-12);
        CHECK(glm::distance(definedPoint(second, u), definedPoint(curve, 0.3 + 0.7 * u)) < 1e-12);
        CHECK(glm::distance(definedPoint(isoCurve(patch, Direction::U, v), u),
                            definedPoint(patch, u, v)) < 1e-12);
        CHECK(glm::distance(definedPoint(isoCurve(patch, Direction::V, 1), v),
                            definedPoint(patch, 1, v)) < 1e-12);
    });
}

TEST_CASE("Reduction undoes elevation, and otherwise bounds its error") {
    forManyNets([](const Patch& patch, const Curve& curve, double u, double v) {
        const auto back = reduce(elevate(patch, 2, 3), 2, 3);
        CHECK(back.error < 1e-9);
        for (std::size_t k = 0; k < patch.points().size(); ++k)
            CHECK(glm::distance(back.value.points()[k], patch.points()[k]) < 1e-9);
        if (curve.degree() < 3 || curve.rational())
            return;
        const auto lower = reduce(curve);
        CHECK(lower.value.points().front() == curve.points().front());
        CHECK(lower.value.points().back() == curve.points().back());
        CHECK(glm::distance(definedPoint(lower.value, u), definedPoint(curve, u)) <=
              lower.error + 1e-14);
        const auto flatter = reduce(patch, 1, 1);
        CHECK(glm::distance(definedPoint(flatter.value, u, v), definedPoint(patch, u, v)) <=
              flatter.error + 1e-14);
    });
}

TEST_CASE("Reduction has the least-squares solution") {
    // Elevating (0, x, 0) gives (0, 2x/3, 2x/3, 0), which is nearest to (0, 1, 3, 0) at x = 3.
    const auto lower = reduce(Curve({{0, 0, 0, 1}, {1, 1, 0, 1}, {2, 3, 0, 1}, {3, 0, 0, 1}}));
    CHECK(glm::distance(lower.value.points()[1], Vec4(1.5, 3, 0, 1)) < 1e-14);
}

TEST_CASE("Operations refuse to leave the range of degrees or parameters") {
    const Curve curve = Random(7).curve(3, {});
    checkError(ErrorKind::Limit, {"32", "31"}, [&] { elevate(curve, 29); });
    checkError(ErrorKind::Input, {"degree"}, [&] { reduce(curve, 3); });
    checkError(ErrorKind::Input, {"split at 1"}, [&] { split(curve, 1); });
    checkError(ErrorKind::Input, {"-1"}, [&] { elevate(curve, -1); });
}

} // namespace
} // namespace pqtess::test
