#include "geometry/bspline.hpp"
#include "support/catch.hpp"
#include "support/occt.hpp"
#include "support/shapes.hpp"

#include <Geom_BSplineCurve.hxx>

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

} // namespace
} // namespace pqtess::test
