// Large faces get grids inside, and keep the whole guarantee.

#include "plan/plan.hpp"
#include "support/meshing.hpp"

#include <numbers>

namespace pqtess::test {
namespace {

/// Of the triangles: those that come from grids.
double shareInGrids(const Model& model, const MeshOptions& options) {
    Progress progress({});
    const Plan plan = makePlan(model, options, progress);
    std::uint64_t listed = 0;
    for (const TriangleList& list : plan.lists)
        listed += list.triangles.size();
    return 1 - static_cast<double>(listed) / static_cast<double>(plan.info.triangles);
}

TEST_CASE("A large face with holes is mostly grids, within the tolerance, and one sheet (slow)") {
    Random random(1);
    const SplineSurface hills = splineFrom(3, evenKnots(3, 5), evenKnots(3, 5), [&](int i, int j) {
        return Vec4(i - 3.5, j - 3.5, random.between(-2, 2), 1) * random.between(0.9, 1.1);
    });
    const Model model =
        faceOf(hills, {circleAt({0.5, 0.5}, 0.47), circleAt({random.between(0.4, 0.6), 0.4}, 0.1)});
    constexpr double tolerance = 1.2e-4;
    CHECK(shareInGrids(model, {.tolerance = tolerance}) > 0.4);
    const Meshed fine = checkGuarantee(model, tolerance), coarse = checkGuarantee(model, 1e-3);
    CHECK(fine.solid.euler == 0);
    CHECK(fine.solid.area == Approx(coarse.solid.area).epsilon(1e-3));
    CHECK(fine.mesh.info.faces == std::vector<FaceRun>{{fine.mesh.triangles.size(), 0, false}});
}

TEST_CASE("A tiled torus is closed, and has its volume whichever way it faces (slow)") {
    Model model = faceOf(revolved(circleAt({1, 0}, 0.4)));
    model.faces[0].reversed = GENERATE(false, true);
    const MeshOptions options{.tolerance = 5e-5, .weld = model.faces[0].reversed};
    CHECK(shareInGrids(model, options) > 0.6);
    const Solid solid = meshWithNotes(model, options).solid;
    CHECK(solid.watertight());
    CHECK(solid.euler == 0);
    CHECK(std::abs(std::abs(solid.volume) - 2 * std::numbers::pi * std::numbers::pi * 0.16) <
          5e-5 * solid.area);
    CHECK(Tessellator({Backend::Cpu}).validate(model, options).passed);
}

TEST_CASE("A flat face under a limit on edges is tiled too") {
    const SplineSurface square = splineFrom(1, evenKnots(1, 1), evenKnots(1, 1),
                                            [](int i, int j) { return Vec4(i, j, 0, 1); });
    const Model model = faceOf(square, {polyline({{0, 0}, {1, 0.1}, {0.5, 1}, {0, 0}})});
    const MeshOptions options{.maxEdge = 4e-3};
    CHECK(shareInGrids(model, options) > 0.4);
    const Meshed made = meshWithNotes(model, options);
    CHECK(made.solid.euler == 1);
    CHECK(made.solid.area == Approx(0.475));
    CHECK(std::ranges::all_of(facetsOf(made.mesh), [](const Facet& facet) {
        return std::max({glm::distance(facet[0], facet[1]), glm::distance(facet[1], facet[2]),
                         glm::distance(facet[2], facet[0])}) <= 4e-3F;
    }));
}

} // namespace
} // namespace pqtess::test
