// Each body has its own origin, its own scale, its own cavities and the gaps that were meant.

#include "support/boxes.hpp"
#include "support/files.hpp"
#include "support/meshing.hpp"

#include <set>

namespace pqtess::test {
namespace {

Model cadCase(const char* name) {
    return load(sourceDir / "tests/io/cad/cases" / name);
}

TEST_CASE("A shell inside another is its cavity, one inside that an island, and any other a body") {
    Model model;
    addLooseBody(model);
    addCube(model, Vec3(2), 6);
    addCube(model, Vec3(0), 10);
    CHECK(meshWithNotes(model, {}).solid.volume == Approx(1000 - 216));
    addCube(model, Vec3(4), 2);
    CHECK(meshWithNotes(model, {}).solid.volume == Approx(1000 - 216 + 8));
    addCube(model, Vec3(20), 3);
    CHECK(meshWithNotes(model, {}).solid.volume == Approx(1000 - 216 + 8 + 27));
}

TEST_CASE(
    "A gap that the mesh could show is sewn only to close a shell, or if the file calls it none") {
    for (const double gap : {0.8, 1.5}) { // The tolerance is 0.35, and sewing reaches to 3.5.
        CAPTURE(gap);
        Model model;
        addLooseBody(model);
        addCube(model, Vec3(0), 1000);
        for (Vec4& point : model.faces[5].surface.points)
            point.z += gap;
        CHECK(meshWithNotes(model, {}).solid.watertight());
        model.faces.erase(model.faces.begin() + 4);
        CHECK(meshWithNotes(model, {}).mesh.info.openEdges == 12);
        model.bodies[0].resolution = 2;
        CHECK(meshWithNotes(model, {}).mesh.info.openEdges == 4);
    }
    const Solid panels = meshWithNotes(cadCase("panel-gap.igs"), {}).solid;
    CHECK(panels.euler == 2);
    CHECK(panels.area == Approx(1996000));
}

TEST_CASE("A small body beside a large one is kept") {
    Model together;
    addLooseBody(together);
    addCube(together, Vec3(-100), 1);
    addCube(together, Vec3(0), 1e6);
    for (const Model& model : {together, cadCase("small-body-dropped.stp"), smallAndLargeCubes(1e5),
                               smallAndLargeCubes(1e7)}) {
        const Meshed made = meshWithNotes(model, {});
        CHECK(made.solid.euler == 4);
        CHECK(made.solid.watertight());
        CHECK(isFlawless(made.mesh));
    }
}

TEST_CASE("A shape that float32 cannot hold beside the others is a flaw") {
    for (const size_t bodies : {1U, 2U}) {
        Model model;
        addLooseBody(model);
        addCube(model, Vec3(0), 1e9);
        if (bodies == 2)
            addLooseBody(model);
        addCube(model, Vec3(2e9), 1);
        CHECK(std::ranges::count(meshWithNotes(model, {}).mesh.info.diagnostics, "lost-body",
                                 &Diagnostic::code) == 1);
    }
    for (const double away : {0.0, 1e3}) { // A speck on a large patch is a part of that.
        const auto square = [](double side, double z) {
            return patchFrom(1, 1, [=](int i, int j) { return Vec3(i * side, j * side, z); });
        };
        CHECK(isFlawless(meshWithNotes({{square(1e7, 0), square(1, away)}, {}}, {}).mesh) ==
              (away == 0));
    }
}

TEST_CASE("A body that is modelled far away and placed near is as exact as any") {
    for (const Vec3& far : {Vec3(1e7, 0, 0), Vec3(-3e8, 5e9, 1e3)}) {
        const Meshed made = meshWithNotes(nearAndFarCubes(far), {.tolerance = 1e-4});
        CHECK(made.solid.volume == Approx(2000).epsilon(1e-6));
        CHECK(glm::distance(boundsOf(made.mesh).max, Vec3(30.37, 10.37, 10.37)) < 1e-5);
    }
    const Meshed made = meshWithNotes(cadCase("part-modelled-far-placed-near.stp"), {});
    CHECK(made.solid.watertight());
    CHECK(made.solid.volume == Approx(1325.664).epsilon(2e-3));
}

TEST_CASE("A small circle far from the origin has 12 sides") {
    for (const double far : {1e4, 1e5}) {
        CAPTURE(far);
        Model model = faceOf(revolved(polyline({{1, 0}, {1, 1}})));
        model.faces.push_back(model.faces[0]);
        for (Vec4& point : model.faces[1].surface.points)
            point.x += far * point.w;
        std::set<std::pair<float, float>> corners;
        for (const Vertex& vertex : meshWithNotes(model, {}).mesh.vertices)
            if (vertex.position.x > 2)
                corners.emplace(vertex.position.x, vertex.position.y);
        CHECK(corners.size() >= 12);
    }
}

TEST_CASE("A loop that retraces itself is refused, with its face") {
    checkError(ErrorKind::Check, {"face", "loop"},
               [] { meshWithNotes(cadCase("loop-retraces-itself.igs"), {}); });
}

} // namespace
} // namespace pqtess::test
