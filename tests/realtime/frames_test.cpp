#include "models/models.hpp"
#include "on_device.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/measures.hpp"
#include "support/shapes.hpp"

#include <glm/trigonometric.hpp>

#include <set>

namespace pqtess::test {
namespace {

Model shaped(Model model, Shape u, Shape v) {
    model.setShape(u, v);
    return model;
}

TEST_CASE_METHOD(OnDevice, "A frame's vertices are the surface's", "[gpu][small]") {
    Random random(3);
    const Model model{{random.patch(3, 3, {0.8, 0.5}, {1, 0.9}), random.patch(2, 5, {}, {}, true)},
                      {random.curve(4, {1, 0.5})}};
    RealtimeTessellator tessellator = make(model);
    View view = viewOf(cameraOn(model), 1);
    view.segments = 53;
    const FrameMesh mesh = meshOfFrame(context, tessellator, view);
    REQUIRE(mesh.triangles.size() == 2UL * 2 * 53 * 53);
    REQUIRE(mesh.lines.size() == 53);
    CHECK(mesh.status.visible == 3);
    double position = 0;
    double normal = 0;
    for (const Triangle& triangle : mesh.triangles) {
        const auto [u, v, patch] = mesh.parameters.at(triangle[1]);
        const SurfacePoint exact = evaluate(model.patches.at(patch), u, v);
        const Vertex& vertex = mesh.vertices[triangle[1]];
        position = std::max(position, glm::distance(Vec3(vertex.position), exact.position));
        normal = std::max(normal, glm::distance(Vec3(vertex.normal), exact.normal));
    }
    // Lines come in no fixed order, so each is known by the parameters of its ends.
    std::set<std::array<long, 2>> segments, expected;
    for (const auto& line : mesh.lines) {
        const auto stepOf = [&](std::uint32_t end) {
            const long step = std::lround(53 * mesh.parameters.at(end).u);
            const Vec3 exact = definedPoint(model.curves[0], static_cast<double>(step) / 53);
            position = std::max(position, glm::distance(Vec3(mesh.vertices[end].position), exact));
            return step;
        };
        segments.insert({stepOf(line[0]), stepOf(line[1])});
        const auto next = std::ssize(expected);
        expected.insert({next, next + 1});
    }
    CHECK(segments == expected);
    CHECK(position < 2e-6 * model.bounds().diagonal());
    CHECK(normal < glm::radians(0.1));
}

TEST_CASE_METHOD(OnDevice, "Closed models have no cracks between different rates", "[gpu]") {
    Random random(5);
    for (const Model& model : {shaped(models::make("ball"), {0.8, 0.5}, {1, 0.7}),
                               models::make("torus"), shaped(bulgingCube(0.6), {1, 0.4}, {})}) {
        RealtimeTessellator tessellator = make(model);
        for (const double pixels : {0.7, 3.0, 20.0, 1e4}) {
            const auto camera = cameraOn(model, random.between(0, 360), random.between(-90, 90));
            const Solid solid = solidOf(meshOfFrame(context, tessellator, viewOf(camera, pixels)));
            CAPTURE(model.patches.size(), pixels, solid.openEdges, solid.badEdges);
            CHECK(solid.watertight());
            CHECK(solid.euler == (model == models::make("torus") ? 0 : 2));
            CHECK(solid.volume > 0);
        }
    }
}

TEST_CASE_METHOD(OnDevice, "The tolerance in pixels holds, and detail follows the view", "[gpu]") {
    for (const Model& model : {shaped(models::make("sail"), {1, 0.5}, {}), models::make("torus"),
                               models::make("vase")}) {
        RealtimeTessellator tessellator = make(model);
        viewer::Camera camera = cameraOn(model);
        const FrameMesh near = meshOfFrame(context, tessellator, viewOf(camera, 2));
        CAPTURE(model.patches.size());
        CHECK(near.status.rateLimited == 0);
        CHECK(pixelError(near, model, viewOf(camera, 1)) < 2);
        CHECK(pixelError(near, model, viewOf(camera, 2)) > 1);
        camera.zoom(0.1);
        const FrameMesh far = meshOfFrame(context, tessellator, viewOf(camera, 2));
        CHECK(pixelError(far, model, viewOf(camera, 1)) < 2);
        CHECK(far.triangles.size() < near.triangles.size() / 4);
    }
}

TEST_CASE_METHOD(OnDevice, "Culling keeps all that is in view, across the near plane too",
                 "[gpu]") {
    const Model model = models::terrain(400, 3);
    RealtimeTessellator tessellator = make(model);
    viewer::Camera camera = cameraOn(model, 10, 5);
    camera.zoom(GENERATE(6, 60));
    const View view = viewOf(camera, 4);
    const FrameMesh mesh = meshOfFrame(context, tessellator, view);
    std::set<std::size_t> drawn;
    for (const VertexParameters& parameters : mesh.parameters)
        drawn.insert(parameters.patch);
    CHECK(drawn.size() == mesh.status.visible);
    CHECK(drawn.size() < 300);
    std::size_t seen = 0;
    for (std::size_t k = 0; k < model.patches.size(); ++k)
        for (const double u : {0.0, 0.3, 0.7, 1.0})
            for (const double v : {0.0, 0.3, 0.7, 1.0})
                if (inView(view, definedPoint(model.patches[k], u, v)) && ++seen > 0)
                    REQUIRE(drawn.contains(k));
    CHECK(seen > 100);
    CHECK(solidOf(mesh).badEdges == 0);
    CHECK(pixelError(mesh, model, viewOf(camera, 1)) < 4);

    camera.pan({1e7, 0});
    CHECK(meshOfFrame(context, tessellator, viewOf(camera, 4)).triangles.empty());
}

TEST_CASE_METHOD(OnDevice, "Over budget the mesh gets coarser, and stays closed", "[gpu][small]") {
    const Model model = shaped(models::make("ball"), {1, 0.6}, {});
    for (const std::uint64_t budget : {10'000U, 40'000U, 1'000'000U}) {
        RealtimeTessellator tessellator = make(model, budget);
        const FrameMesh mesh = meshOfFrame(context, tessellator, viewOf(cameraOn(model), 1e-3));
        const std::uint64_t used = 24 * mesh.vertices.size() + 12 * mesh.triangles.size();
        CAPTURE(budget);
        CHECK(mesh.status.detail < 1);
        CHECK(used <= budget);
        CHECK(used > budget / 8);
        CHECK(solidOf(mesh).watertight());
        checkError(ErrorKind::Limit, {"budget"},
                   [&] { tessellator.setModel(models::make("waves")); });
        CHECK(meshOfFrame(context, tessellator, viewOf(cameraOn(model), 1e-3)).triangles.size() ==
              mesh.triangles.size());
    }
}

TEST_CASE_METHOD(OnDevice, "Frames in flight each keep their own model, sealed", "[gpu]") {
    const Model cube = bulgingCube(0.5);
    Model dented = cube;
    std::vector<Vec4> points(cube.patches[0].points().begin(), cube.patches[0].points().end());
    points[0].x += 0.2; // A corner of one patch alone.
    dented.patches[0] = {cube.patches[0].degreeU(), cube.patches[0].degreeV(), points};
    const std::array models{cube, shaped(cube, {1, 0.3}, {1, 0.8}), dented};
    viewer::Camera camera = cameraOn(cube);
    camera.zoom(0.7);
    const View view = viewOf(camera, 2);

    RealtimeTessellator tessellator = make(cube, 8 << 20, 3);
    std::array<FrameBuffers, 3> buffers{};
    context.runNow([&](const vk::raii::CommandBuffer& commands) {
        for (std::uint32_t frame = 0; frame < 3; ++frame) {
            tessellator.updateModel(models.at(frame));
            buffers.at(frame) = tessellator.record(*commands, frame, view);
        }
    });
    RealtimeTessellator alone = make(cube);
    for (std::uint32_t frame = 0; frame < 3; ++frame) {
        const Solid solid =
            solidOf(readFrame(context, buffers.at(frame), tessellator.status(frame)));
        alone.updateModel(models.at(frame));
        CHECK(solid.watertight());
        CHECK(std::abs(solid.volume - solidOf(meshOfFrame(context, alone, view)).volume) < 1e-9);
    }
    checkError(ErrorKind::Input, {"frame 3"}, [&] { tessellator.status(3); });
    checkError(ErrorKind::Input, {"setModel"},
               [&] { tessellator.updateModel(models::make("sail")); });
}

TEST_CASE("The embedding example draws, and refines as its camera nears",
          "[gpu][small][posix][programs]") {
    const Sandbox box;
    const Outcome outcome = box.run("set -o pipefail; pqtess_embed | cut -d' ' -f3");
    REQUIRE(outcome.status == 0);
    const int first = std::stoi(outcome.out);
    CHECK(first > 0);
    // The dome is in the middle, where its normal has z near 1, and the corners are clear.
    const std::string picture = readFile(box / "embed.ppm");
    const auto blueAt = [&](std::size_t x, std::size_t y) {
        return static_cast<unsigned char>(picture.at(picture.find('\n') + 3 * (640 * y + x) + 3));
    };
    CHECK(blueAt(320, 180) > 180);
    CHECK(blueAt(5, 5) == 0);
    CHECK(std::stoi(outcome.out.substr(outcome.out.rfind('\n', outcome.out.size() - 2))) > first);
}

} // namespace
} // namespace pqtess::test
