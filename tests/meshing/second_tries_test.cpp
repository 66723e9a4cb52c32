// The second tries of docs/architecture.md that no other test reaches.

#include "models/models.hpp"
#include "support/meshing.hpp"

namespace pqtess::test {
namespace {

Model faceWithin(const SplineSurface& surface, const std::vector<Vec3>& corners) {
    Model model = faceOf(surface);
    model.faces[0].loops.resize(1);
    for (size_t k = 0; k < corners.size(); ++k) {
        model.edges.push_back({1,
                               evenKnots(1, 1),
                               {Vec4(corners[k], 1), Vec4(corners[(k + 1) % corners.size()], 1)}});
        model.faces[0].loops[0].push_back({.edge = k});
    }
    return model;
}

TEST_CASE("One fine curl among thousands of coarse patches gets its own grid") {
    Model model = models::terrain(46 * 46, 3);
    // A scroll that is far smaller than the tolerance, so that no even grid is asked to follow it.
    model.patches.push_back(patchFrom(3, 1, [](int i, int j) {
        constexpr std::array<Vec3, 4> curl{{{0, 0, 0}, {-2, 0, 2}, {3, 0, 2}, {1, 0, 0}}};
        return 0.01 * (curl[static_cast<size_t>(i)] + Vec3(0, j, 0)) + Vec3(0, 0, 9);
    }));
    const ValidationReport report = Tessellator({Backend::Cpu}).validate(model, {.tolerance = 0.1});
    CHECK(report.passed);
    CHECK(report.backwardTriangles == 0);
}

TEST_CASE("A speck of a hole across the border becomes slivers, and leaves the face whole") {
    const SplineSurface square = splineFrom(1, evenKnots(1, 1), evenKnots(1, 1),
                                            [](int i, int j) { return Vec4(i, j, 0, 1); });
    const Model model = faceOf(
        square, {polyline({{0.1, 0.1}, {0.9, 0.1}, {0.9, 0.9}, {0.1, 0.9}, {0.1, 0.1}}),
                 polyline({{0.5, 0.0998}, {0.4997, 0.1003}, {0.5003, 0.1002}, {0.5, 0.0998}})});
    const Meshed made = meshWithNotes(model, {.tolerance = 1e-3});
    CHECK(made.solid.area == Approx(0.64));
    CHECK(made.solid.badEdges == 0);
}

TEST_CASE("A step in an edge, at right angles to its plane, costs that face few triangles") {
    const SplineSurface square = splineFrom(1, evenKnots(1, 1), evenKnots(1, 1),
                                            [](int i, int j) { return Vec4(i + 5, j, 0, 1); });
    Random random(31);
    for (int round = 0; round < 10; ++round) {
        const Vec3 start(5.1, 0.1, 0), end(5.9, 0.1, 1e-4), foot(random.between(5.3, 5.7), 0.2, 0),
            top = foot + Vec3(random.between(1e-7, 5e-7), 0, end.z);
        Model model = faceWithin(square, {start, end, {5.9, 0.9, 0}, {5.1, 0.9, 0}});
        model.edges[0] = {1, evenKnots(1, 3), {{start, 1}, {foot, 1}, {top, 1}, {end, 1}}};
        const Meshed made = meshWithNotes(model, {.segments = Segments{3}});
        CHECK(made.mesh.triangles.size() < 30);
        CHECK(made.solid.area == Approx(0.6).margin(1e-3));
    }
}

TEST_CASE("An edge that runs through a pole gets a vertex there") {
    const SplineSurface disc = revolved(polyline({{0, 0}, {1, 0}}));
    const Meshed made = meshWithNotes(faceWithin(disc, {{-0.6, 0, 0}, {0.7, 0, 0}, {0, 0.5, 0}}),
                                      {.tolerance = 1e-3});
    CHECK(made.solid.area == Approx(1.3 * 0.25));
    CHECK(made.solid.euler == 1);
    CHECK(std::ranges::any_of(made.mesh.vertices, [](const Vertex& vertex) {
        return glm::length(vertex.position) < 1e-6;
    }));
}

} // namespace
} // namespace pqtess::test
