#include "geometry/bspline.hpp"
#include "support/catch.hpp"
#include "support/occt.hpp"
#include "support/shapes.hpp"

#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <TColStd_Array2OfReal.hxx>
#include <fmt/ranges.h>

namespace pqtess::test {
namespace {

TEST_CASE("At p = q a patch is Open CASCADE's Bezier surface") {
    Random random(8);
    for (int round = 0; round < 40; ++round) {
        // Above these degrees Open CASCADE itself is more than 1e-12 from the definition.
        const int m = 1 + random.below(8);
        const Patch patch =
            random.patch(m, 1 + random.below(8), {0.6, 0.6}, {3, 3}, round % 2 == 1);
        const double u = random.between(0, 1);
        const double v = random.between(0, 1);
        gp_Pnt position;
        gp_Vec du;
        gp_Vec dv;
        toOcct(patch)->D1(u, v, position, du, dv);
        const SurfacePoint point = evaluate(patch, u, v);
        CHECK(glm::distance(point.position, fromOcct(position.XYZ())) < 1e-12);
        CHECK(glm::distance(point.du, fromOcct(du.XYZ())) < 1e-11);
        CHECK(glm::distance(point.dv, fromOcct(dv.XYZ())) < 1e-11);
    }
}

TEST_CASE("The Bezier pieces of an unclamped NURBS are Open CASCADE's curve") {
    Random random(9);
    for (int degree = 1; degree <= 6; ++degree) {
        const int count = degree + 4;
        const std::vector<Vec4> points = random.points(count, true);
        SplineAxis axis{static_cast<std::size_t>(degree), {0}};
        while (std::ssize(axis.knots) < count + degree + 1)
            axis.knots.push_back(axis.knots.back() + random.between(0.2, 2));

        TColgp_Array1OfPnt poles(1, count);
        TColStd_Array1OfReal weights(1, count);
        for (int k = 0; k < count; ++k) {
            const Vec4& p = points[static_cast<std::size_t>(k)];
            poles(k + 1) = gp_Pnt(p.x / p.w, p.y / p.w, p.z / p.w);
            weights(k + 1) = p.w;
        }
        TColStd_Array1OfInteger multiplicities(1, count + degree + 1);
        multiplicities.Init(1);
        const Geom_BSplineCurve spline(poles, weights,
                                       TColStd_Array1OfReal(axis.knots[0], 1, count + degree + 1),
                                       multiplicities, degree);

        Model model;
        appendSpline(model, axis, points, "");
        REQUIRE(model.curves.size() == 4);
        for (std::size_t piece = 0; piece < 4; ++piece) {
            const double t = std::lerp(axis.knots[axis.degree + piece],
                                       axis.knots[axis.degree + piece + 1], 0.3);
            CHECK(glm::distance(definedPoint(model.curves[piece], 0.3),
                                fromOcct(spline.Value(t).XYZ())) < 1e-12);
        }
    }
}

TEST_CASE("Unclamped NURBS become the pieces of Open CASCADE's surface") {
    Random random(GENERATE(range(0U, 8U)));
    const std::array degrees{1 + random.below(4), 1 + random.below(4)};
    const std::array sizes{degrees[0] + 2 + random.below(3), degrees[1] + 2 + random.below(3)};

    std::string text;
    std::string references;
    TColgp_Array2OfPnt poles(1, sizes[0], 1, sizes[1]);
    TColStd_Array2OfReal weights(1, sizes[0], 1, sizes[1]);
    for (int j = 1; j <= sizes[1]; ++j) {
        for (int i = 1; i <= sizes[0]; ++i) {
            const Vec4 p = random.points(1)[0];
            poles(i, j) = {p.x, p.y, p.z};
            weights(i, j) = random.between(0.5, 2);
            text += fmt::format("v {} {} {} {}\n", p.x, p.y, p.z, weights(i, j));
            references += fmt::format(" {}", (j - 1) * sizes[0] + i);
        }
    }

    // The range begins and ends inside a span.
    std::array<std::vector<double>, 2> knots;
    std::array<std::vector<double>, 2> breaks;
    for (std::size_t axis = 0; axis < 2; ++axis) {
        knots[axis] = {random.between(-5, 5)};
        while (std::ssize(knots[axis]) <= sizes[axis] + degrees[axis])
            knots[axis].push_back(knots[axis].back() + random.between(0.2, 2));
        breaks[axis].assign(knots[axis].begin() + degrees[axis], knots[axis].end() - degrees[axis]);
        breaks[axis].front() += 0.1;
        breaks[axis].back() -= 0.1;
    }
    text += fmt::format("cstype rat bspline\ndeg {}\nsurf {} {} {} {}{}\nparm u {}\nparm v {}\nend",
                        fmt::join(degrees, " "), breaks[0].front(), breaks[0].back(),
                        breaks[1].front(), breaks[1].back(), references, fmt::join(knots[0], " "),
                        fmt::join(knots[1], " "));
    const auto valuesOf = [](const std::vector<double>& list) {
        return TColStd_Array1OfReal(list[0], 1, static_cast<int>(list.size()));
    };
    const auto onesFor = [](const std::vector<double>& list) {
        TColStd_Array1OfInteger ones(1, static_cast<int>(list.size()));
        ones.Init(1);
        return ones;
    };
    const Geom_BSplineSurface peer(poles, weights, valuesOf(knots[0]), valuesOf(knots[1]),
                                   onesFor(knots[0]), onesFor(knots[1]), degrees[0], degrees[1]);

    const Model model = parse(text, "nurbs.obj");
    REQUIRE(model.patches.size() == (breaks[0].size() - 1) * (breaks[1].size() - 1));
    for (std::size_t i = 1; i < breaks[0].size(); ++i) {
        for (std::size_t j = 1; j < breaks[1].size(); ++j) {
            const gp_Pnt expected = peer.Value(std::lerp(breaks[0][i - 1], breaks[0][i], 0.3),
                                               std::lerp(breaks[1][j - 1], breaks[1][j], 0.8));
            CHECK(std::ranges::any_of(model.patches, [&](const Patch& piece) {
                return glm::distance(evaluate(piece, 0.3, 0.8).position,
                                     Vec3(expected.X(), expected.Y(), expected.Z())) < 1e-12;
            }));
        }
    }
}

} // namespace
} // namespace pqtess::test
