#include "support/catch.hpp"
#include "support/shapes.hpp"

namespace pqtess::test {
namespace {

constexpr std::array algorithms{Algorithm::Convex, Algorithm::First, Algorithm::Second};

TEST_CASE("All three algorithms give the definition's point and slopes") {
    Random random(3);
    constexpr double step = 1e-6;
    for (int round = 0; round < 60; ++round) {
        const Shape u{0.8, random.between(0.5, 0.8)};
        const Shape v{1, random.between(0.6, 1)};
        const Patch patch =
            random.patch(1 + random.below(6), 1 + random.below(6), u, v, round % 2 == 1);
        const Curve curve = random.curve(1 + random.below(6), u, round % 2 == 1);
        const double s = random.between(0, 1);
        const double t = random.between(0, 1);
        for (const Algorithm algorithm : algorithms) {
            const SurfacePoint point = evaluate(patch, s, t, algorithm);
            CHECK(glm::distance(point.position, definedPoint(patch, s, t)) < 1e-10);
            CHECK(glm::distance(point.du, (definedPoint(patch, s + step, t) -
                                           definedPoint(patch, s - step, t)) /
                                              (2 * step)) < 1e-6);
            CHECK(glm::distance(point.dv, (definedPoint(patch, s, t + step) -
                                           definedPoint(patch, s, t - step)) /
                                              (2 * step)) < 1e-6);
            const CurvePoint onCurve = evaluate(curve, t, algorithm);
            CHECK(glm::distance(onCurve.position, definedPoint(curve, t)) < 1e-10);
            CHECK(glm::distance(onCurve.derivative,
                                (definedPoint(curve, t + step) - definedPoint(curve, t - step)) /
                                    (2 * step)) < 1e-6);
        }
    }
}

TEST_CASE("Patches keep their corners, stay in their hull and follow affine maps") {
    Random random(4);
    for (const Shape shape : someShapes) {
        for (const auto& [m, n] : {std::pair{1, 4}, {3, 3}, {31, 12}}) {
            const Patch patch = random.patch(m, n, shape, {0.9, 0.6});
            for (const int i : {0, 1})
                for (const int j : {0, 1})
                    CHECK(glm::distance(evaluate(patch, i, j).position,
                                        Vec3(patch.point(i * m, j * n))) < 1e-14);

            const auto map = [](const Vec3& p) {
                return Vec3(2 * p.x - p.y + 5, p.z + 0.5 * p.x, -3 * p.y - 1);
            };
            Patch image = patchFrom(m, n, [&](int i, int j) { return map(patch.point(i, j)); });
            image.setShape(patch.shapeU(), patch.shapeV());
            const double u = random.between(0, 1);
            const double v = random.between(0, 1);
            const Vec3 point = evaluate(patch, u, v).position;
            CHECK(glm::distance(evaluate(image, u, v).position, map(point)) < 1e-13);
            for (const Vec4& direction : random.points(20))
                CHECK(std::ranges::any_of(patch.points(), [&](const Vec4& p) {
                    return glm::dot(Vec3(p) - point, Vec3(direction)) >= 0;
                }));
        }
    }
}

TEST_CASE("The level matrices make the levels, and those end in the point") {
    Random random(5);
    const Curve curve = random.curve(5, {0.8, 0.5});
    for (const Algorithm algorithm : algorithms) {
        const auto levels = deCasteljauLevels(curve, 0.3, algorithm);
        REQUIRE(levels.size() == 6);
        CHECK(glm::distance(Vec3(levels[5].at(0)), definedPoint(curve, 0.3)) < 1e-13);
        for (std::size_t level = 1; level <= 5; ++level) {
            const Matrix matrix =
                levelMatrix(5, static_cast<int>(level), 0.3, curve.shape(), algorithm);
            REQUIRE(matrix.size() == levels[level].size());
            for (std::size_t row = 0; row < matrix.size(); ++row) {
                Vec4 sum(0);
                for (std::size_t column = 0; column < matrix[row].size(); ++column)
                    sum += matrix[row][column] * levels[level - 1].at(column);
                CHECK(glm::distance(sum, levels[level][row]) < 1e-13);
            }
        }
    }
    CHECK(levelMatrix(2, 1, 0.5, {1, 0.5}, Algorithm::First) == Matrix{{0.5, 0.5, 0}, {0, 0, 0.5}});
    CHECK(levelMatrix(2, 1, 0.5, {1, 0.5}, Algorithm::Second) == Matrix{{0.5, 0.5, 0}, {0, 0, 1}});
    CHECK(levelMatrix(2, 1, 0.5, {1, 0.5}, Algorithm::Convex) ==
          Matrix{{0.75, 0.25, 0}, {0, 0.5, 0.5}});

    const auto levels = deCasteljauLevels(random.patch(2, 4, {}, {}), 0.5, 0.5);
    REQUIRE(levels.size() == 5);
    CHECK(levels[1].size() == 8);
    CHECK(levels[3].size() == 2);
}

TEST_CASE("The arch sinks from its polygon as q/p falls") {
    for (const auto& [q, height] : {std::pair{1.0, 1.5}, {0.625, 1.204}, {0.25, 0.919}}) {
        const Curve arch({{0, 0, 0, 1}, {1, 2, 0, 1}, {3, 2, 0, 1}, {4, 0, 0, 1}}, {1, q});
        double peak = 0;
        for (int k = 0; k <= 1000; ++k)
            peak = std::max(peak, evaluate(arch, k / 1000.0).position.y);
        CHECK(std::abs(peak - height) < 6e-4);
    }
}

} // namespace
} // namespace pqtess::test
