// Cages whose vertices move.

#include "on_device.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/picture.hpp"
#include "support/shapes.hpp"

namespace pqtess::test {
namespace {

TEST_CASE_METHOD(OnDevice, "A moved cage gives the surface of that cage, and stays closed",
                 "[gpu]") {
    const double sharpness = GENERATE(0.0, 2.5);
    const bool isOnDevice = GENERATE(false, true);
    CAPTURE(sharpness, isOnDevice);
    Cage cage = house(sharpness);
    RealtimeTessellator tessellator = make(subdivide(cage));
    Random random(241);
    viewer::Buffer buffer;
    for (int round = 0; round < 2; ++round) {
        std::vector<glm::vec4> packed(1); // So that they have an offset.
        for (Vec3& vertex : cage.vertices)
            packed.emplace_back(vertex += 0.25 * Vec3(random.points(1)[0]), 7);
        buffer.assign(context, std::as_bytes(std::span(packed)));
        if (!isOnDevice)
            tessellator.setCageVertices(cage.vertices);
        else if (round == 0)
            tessellator.setCageVertices(buffer.handle(), sizeof(glm::vec4));

        const Model moved = subdivide(cage, 1e-4);
        const View view = viewOf(cameraOn(moved), 0.5);
        const Solid solid = solidOf(meshOfFrame(context, tessellator, view));
        const Solid exact(
            facetsOf(Tessellator({Backend::Cpu}).tessellate(moved, {.tolerance = 1e-3})));
        CHECK(solid.openEdges + solid.badEdges == 0);
        CHECK(std::abs(solid.volume - exact.volume) < 1.5e-3 * exact.area);
        CHECK(std::abs(solid.area / exact.area - 1) < 1e-3);
    }
}

TEST_CASE_METHOD(OnDevice, "The weights of a cage give its own patches back, at any q",
                 "[gpu][small]") {
    Model model = subdivide(house(1.5), 1e-2);
    RealtimeTessellator tessellator = make(model);
    tessellator.setCageVertices(model.subdivision->cage.vertices);
    tessellator.setShape({1, 0.9}, {1, 0.9});
    model.setShape({1, 0.9});
    const Model sealed = toClassical(model);
    const FrameMesh mesh =
        meshOfFrame(context, tessellator,
                    {.viewProjection = viewOf(cameraOn(model), 1).viewProjection, .segments = 3});
    double worst = 0;
    for (std::size_t k = 0; k < mesh.vertices.size(); ++k) {
        const auto [u, v, patch] = mesh.parameters[k];
        worst = std::max(worst, glm::distance(Vec3(mesh.vertices[k].position),
                                              evaluate(sealed.patches.at(patch), u, v).position));
    }
    CHECK(mesh.status.visible == model.patches.size());
    CHECK(worst < 1e-5);
}

TEST_CASE_METHOD(OnDevice,
                 "Cages, points and (p,q) change on the device for any model, beside an assembly",
                 "[gpu]") {
    const Model assembly = load(sourceDir / "tests/io/cad/cases/instance-colours.stp");
    RealtimeTessellator tessellator = make(assembly, 32 << 20, 2);
    Cage cage = house(1.5);
    Model sheet{{patchFrom(3, 2, [](int i, int j) { return Vec3(20 + i, j, i * j); })}, {}};
    const std::uint32_t caged = tessellator.addModel(subdivide(cage)),
                        far = tessellator.addModel(sheet);
    const View view = viewOf(cameraOn(assembly), 0.05);
    const auto partOf = [&](FrameMesh mesh, std::uint32_t model) {
        std::erase_if(mesh.triangles, [&](const Triangle& triangle) {
            return tessellator.sourceOf(mesh.parameters[triangle[0]].patch).model != model;
        });
        return mesh;
    };
    viewer::Buffer vertices, points;
    for (int round = 0; round < 2; ++round) {
        std::vector<glm::vec4> packed;
        packed.reserve(cage.vertices.size());
        for (Vec3& vertex : cage.vertices)
            packed.emplace_back(vertex *= Vec3(1.5, 2, 1.25), 0);
        vertices.assign(context, std::as_bytes(std::span(packed)));
        if (round == 0)
            tessellator.setCageVerticesOf(caged, cage.vertices);
        else
            tessellator.setCageVerticesOf(caged, vertices.handle());
        // The sheet is brought into view by its points.
        sheet.patches = {patchFrom(3, 2, [&](int i, int j) { return Vec3(i, j, i * j * round); })};
        sheet.setShape({1, 0.7 + 0.1 * round});
        packed.assign(sheet.patches[0].points().begin(), sheet.patches[0].points().end());
        points.assign(context, std::as_bytes(std::span(packed)));
        tessellator.setPointsOf(far, points.handle());
        tessellator.setShapeOf(far, sheet.patches[0].shapeU(), sheet.patches[0].shapeV());

        const FrameMesh mesh = meshOfFrame(context, tessellator, view);
        const Solid solid = solidOf(partOf(mesh, caged));
        const Solid exact(facetsOf(
            Tessellator({Backend::Cpu}).tessellate(subdivide(cage, 1e-4), {.tolerance = 1e-3})));
        CHECK(solid.watertight());
        CHECK(solid.volume == Approx(exact.volume).epsilon(3e-3));
        CHECK(solidOf(partOf(mesh, 0)).volume == Approx(3000));
        const FrameMesh own = partOf(mesh, far);
        REQUIRE(!own.triangles.empty());
        for (const Triangle& triangle : own.triangles) {
            const auto [u, v, source] = own.parameters[triangle[0]];
            REQUIRE(glm::distance(Vec3(own.vertices[triangle[0]].position),
                                  definedPoint(sheet.patches[0], u, v)) < 1e-5);
        }
    }
    checkError(ErrorKind::Input, {"model 0", "no patch"},
               [&] { tessellator.setPoints(points.handle()); });
}

TEST_CASE_METHOD(OnDevice, "Only the cage of an unchanged model can be moved", "[gpu]") {
    Model model = subdivide(house(0), 1e-2);
    const std::vector<Vec3> vertices = model.subdivision->cage.vertices;
    checkError(ErrorKind::Input, {"9 vertices", "cage of 10"},
               [&] { make(model).setCageVertices(std::span(vertices).first(9)); });
    model.patches.pop_back();
    checkError(ErrorKind::Input, {"has changed"}, [&] { make(model).setCageVertices(vertices); });
    checkError(ErrorKind::Input, {"no cage"},
               [&] { make(bulgingCube(0.1)).setCageVertices(vertices); });
}

TEST_CASE_METHOD(OnDevice, "A frame has the cage's texture coordinates", "[gpu]") {
    Cage cage{{{0, 0, 0}, {2, 0, 0}, {4, 0, 0}, {0, 1, 0}, {2, 1, 0}, {4, 1, 0}},
              {{{0, 1, 4, 3}}, {{1, 2, 5, 4}}}};
    for (CageFace& face : cage.faces)
        for (const std::uint32_t vertex : face.vertices)
            face.uvs.push_back(glm::dvec2(cage.vertices[vertex]) * glm::dvec2(0.25, 0.5));
    RealtimeTessellator tessellator(context.handles(), {.parameters = true, .uv = true});
    tessellator.setModel(subdivide(cage));
    const FrameMesh mesh = meshOfFrame(
        context, tessellator,
        {.viewProjection = lookingAt({2, -3, 5}, {2, 0, 0}).viewProjection, .segments = 4});
    REQUIRE(mesh.vertices.size() == 50);
    for (std::size_t k = 0; k < mesh.vertices.size(); ++k)
        CHECK(glm::distance(Vec2f(mesh.parameters[k].u, mesh.parameters[k].v),
                            Vec2f(mesh.vertices[k].position) * Vec2f(0.25, 0.5)) < 1e-6);
}

TEST_CASE("The starfish moves, has no crack, and casts a shadow", "[gpu][posix][programs]") {
    const Sandbox box;
    const Outcome outcome = box.run("pqtess_starfish 2");
    CAPTURE(outcome.out, outcome.err);
    REQUIRE(outcome.status == 0);
    CHECK(contains(outcome.out, "triangles, 0 open edges"));
    const Picture picture = readPng(box / "starfish-0.png");
    CHECK(!(picture == readPng(box / "starfish-1.png")));
    // The ground is warm where it is lit, and bluish in the shadow.
    CHECK(picture.count([&](int x, int y) { return picture.at(x, y).b > picture.at(x, y).r; }) >
          10'000);
    CHECK(picture.count([&](int x, int y) { return picture.at(x, y).r > 2 * picture.at(x, y).b; }) >
          10'000);
}

} // namespace
} // namespace pqtess::test
