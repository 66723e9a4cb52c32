// Prisms over outlines that touch, retrace or cross themselves.

#include "support/meshing.hpp"

namespace pqtess::test {
namespace {

constexpr double prismHeight = 0.5;

/// A solid over a loop of curves in the unit square. Each has edges of its own, also where it lies
/// on another. Its caps are `gap` too far apart for their edges.
Model prismOver(const std::vector<SplineCurve>& loop, double gap = 0) {
    Model model;
    model.bodies = {{.solid = true}};
    const size_t count = loop.size();
    for (const double z : {-gap, prismHeight + gap})
        model.faces.push_back(
            {.surface = splineFrom(1, evenKnots(1, 1), evenKnots(1, 1),
                                   [&](int i, int j) { return Vec4(3 * i - 1, 3 * j - 1, z, 1); }),
             .loops = {{}},
             .body = 0});
    const auto raised = [](const Vec4& point) {
        return point + Vec4(0, 0, prismHeight * point.w, 0);
    };
    for (size_t k = 0; k < count; ++k) {
        SplineCurve top = loop[k];
        Face wall{.surface = {top.degree, 1, top.knots, evenKnots(1, 1)}, .body = 0};
        for (Vec4& point : top.points) {
            wall.surface.points.insert(wall.surface.points.end(), {point, raised(point)});
            point = raised(point);
        }
        wall.loops = {{{3 * k}, {3 * ((k + 1) % count) + 2}, {3 * k + 1, true}, {3 * k + 2, true}}};
        model.edges.insert(
            model.edges.end(),
            {loop[k], top, {1, evenKnots(1, 1), {loop[k].points[0], top.points[0]}}});
        model.faces[0].loops[0].push_back({3 * k});
        model.faces[1].loops[0].push_back({3 * k + 1});
        model.faces.push_back(wall);
    }
    return model;
}

std::vector<SplineCurve> sidesOf(const std::vector<Uv>& corners) {
    std::vector<SplineCurve> sides;
    sides.reserve(corners.size());
    for (size_t k = 0; k < corners.size(); ++k)
        sides.push_back(polyline({corners[k], corners[(k + 1) % corners.size()]}));
    return sides;
}

SplineCurve bezierThrough(const std::vector<Uv>& points) {
    SplineCurve curve = polyline(points);
    curve.degree = static_cast<int>(points.size()) - 1;
    curve.knots = evenKnots(curve.degree, 1);
    return curve;
}

void checkPrism(const Model& model, double area, double tolerance = 1e-4) {
    const Meshed made = meshWithNotes(model, {.tolerance = tolerance});
    CAPTURE(made.notes, area);
    CHECK(isFlawless(made.mesh));
    CHECK(made.solid.openEdges == 0);
    CHECK(made.solid.nullTriangles == 0);
    CHECK(made.solid.volume == Approx(area * prismHeight).margin(2 * tolerance));
}

TEST_CASE("A loop may touch itself, at a corner or along an edge") {
    // A hole that shares one corner with a notch, and one whose tip lies on the far side.
    checkPrism(prismOver(sidesOf({{0, 0},
                                  {1, 0},
                                  {1, 0.6},
                                  {0.6, 0.6},
                                  {0.6, 0.3},
                                  {0.3, 0.3},
                                  {0.3, 0.6},
                                  {0.6, 0.6},
                                  {0.6, 1},
                                  {0, 1}})),
               1 - 0.16 - 0.09);
    checkPrism(prismOver(sidesOf({{0, 0}, {1, 0}, {1, 1}, {0.7, 1}, {0.4, 0}, {0.3, 1}, {0, 1}})),
               0.8);
}

TEST_CASE("A slit or a spike without width leaves its face whole") {
    for (const double reach : {0.6, -0.4})
        for (const double width : {0.0, 1e-7})
            checkPrism(
                prismOver(sidesOf(
                    {{0, 0}, {0.4, 0}, {0.45, reach}, {0.4 + width, 0}, {1, 0}, {1, 1}, {0, 1}})),
                1);
}

TEST_CASE(
    "A face that is thinner than float32 or than its gap is left out, and its neighbours meet") {
    for (const auto& [width, gap] : {std::pair(3e-7, 0.0), {4e-5, 4e-5}}) {
        const Meshed made =
            meshWithNotes(prismOver({bezierThrough({{0, 0}, {0.5, 0.4}, {1, 0}}),
                                     bezierThrough({{1, 0}, {0.5, 0.4 + width}, {0, 0}})},
                                    gap),
                          {.tolerance = 1e-3});
        CHECK(contains(made.notes, "left out 2 of the faces for having no area"));
        CHECK(made.solid.openEdges == 0);
        CHECK(made.solid.nullTriangles == 0);
    }
}

TEST_CASE("A cusp keeps no triangles where it is too narrow for them, or its edges change places") {
    // Between the x axis and y = x^n, whose area is 1 / (n + 1), less what the second point takes.
    const auto cusp = [](size_t degree, double dip) {
        std::vector<Uv> points;
        for (size_t k = degree + 1; k-- > 0;)
            points.emplace_back(static_cast<double>(k) / static_cast<double>(degree),
                                k == degree ? 1
                                : k == 1    ? -dip
                                            : 0);
        return std::vector{polyline({{0, 0}, {1, 0}}), polyline({{1, 0}, {1, 1}}),
                           bezierThrough(points)};
    };
    const auto hasMalformed = [](const Model& model) {
        return contains(meshWithNotes(model, {.tolerance = 1e-5, .maxEdge = 0.05}).notes,
                        "null or face backwards");
    };
    CHECK_FALSE(hasMalformed(prismOver(cusp(6, 0))));
    CHECK_FALSE(hasMalformed(prismOver(cusp(8, 0))));
    CHECK_FALSE(hasMalformed(prismOver(cusp(2, 4e-3), 5e-5)));
    checkPrism(prismOver(cusp(6, 0)), 1.0 / 7);
}

TEST_CASE("A prism over a loop that crosses itself is still closed, and the crossing is named") {
    for (const double curl : {0.1, 0.25}) {
        const Meshed made = meshWithNotes(
            prismOver(sidesOf({{0, 0}, {0.7 + curl, 0}, {0.7, -curl}, {0.7, 0.7}, {0, 0.7}})),
            {.tolerance = 1e-3});
        CHECK(contains(made.notes, "a loop crosses itself or another, first near (0.7, 0, "));
        CHECK(made.solid.openEdges == 0);
        CHECK(made.solid.volume == Approx((0.49 - curl * curl / 2) * prismHeight));
    }
}

} // namespace
} // namespace pqtess::test
