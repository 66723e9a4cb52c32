// Faces, several models, many instances and several views.

#include "models/models.hpp"
#include "on_device.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/shapes.hpp"

#include <pqtess/c.h>

#include <glm/gtc/type_ptr.hpp>

#include <set>

namespace pqtess::test {
namespace {

Model builtIn(const char* name) {
    return models::find(name)->make(0);
}

TEST_CASE_METHOD(
    OnDevice,
    "The vertices of an assembly tell their face and node, and its lines lie between them",
    "[gpu]") {
    const Model model = load(sourceDir / "tests/io/cad/cases/instance-colours.stp");
    RealtimeTessellator tessellator(context.handles(), {.parameters = true, .edges = true});
    tessellator.setModel(model);
    const FrameMesh mesh = meshOfFrame(context, tessellator, viewOf(cameraOn(model), 0.5));
    CHECK(mesh.triangles.size() == 36); // Three cubes.
    REQUIRE(mesh.lines.size() == 36);
    for (const auto& [a, b] : mesh.lines)
        CHECK(std::abs(glm::distance(mesh.vertices.at(a).position, mesh.vertices.at(b).position) -
                       10) < 1e-4);
    std::set<std::pair<std::optional<std::size_t>, std::size_t>> sources;
    for (const VertexParameters& at : mesh.parameters)
        sources.emplace(tessellator.sourceOf(at.patch).node, tessellator.sourceOf(at.patch).index);
    CHECK(sources.size() == 18);
}

TEST_CASE_METHOD(OnDevice, "Models come and go singly, each with its own instances", "[gpu]") {
    RealtimeTessellator tessellator = make(builtIn("ball"));
    const View view = lookingAt({0, -12, 0}, Vec3(0));
    const auto volume = [&] { return solidOf(meshOfFrame(context, tessellator, view)).volume; };
    const double ball = volume(), torus = 2 * 9.8696 * 0.16;
    const std::uint32_t added = tessellator.addModel(builtIn("torus"));
    tessellator.setInstancesOf(added, std::array{glm::translate(Mat4(1), Vec3(3, 0, 0)),
                                                 glm::translate(Mat4(1), Vec3(-3, 0, 0))});
    CHECK(std::abs(volume() / (ball + 2 * torus) - 1) < 0.02);
    CHECK(tessellator.sourceOf(tessellator.sources() - 1).model == added);
    CHECK(tessellator.sourceOf(tessellator.sources() - 1).instance == 1);
    tessellator.removeModel(added);
    CHECK(std::abs(volume() - ball) < 1e-9);
    checkError(ErrorKind::Input, {"no model"}, [&] { tessellator.removeModel(added); });
}

TEST_CASE_METHOD(
    OnDevice,
    "Hidden instances take nothing from those in view, and too many in view are dropped whole",
    "[gpu]") {
    RealtimeTessellator tessellator = make(builtIn("ball"), 4 << 20);
    const View view = lookingAt({0, -5, 0}, Vec3(0));
    const std::size_t alone = meshOfFrame(context, tessellator, view).triangles.size();
    std::vector copies(100'000, glm::translate(Mat4(1), Vec3(0, -50, 0)));
    copies[777] = Mat4(1);
    tessellator.setInstances(copies);
    CHECK(meshOfFrame(context, tessellator, view).triangles.size() == alone);
    CHECK(tessellator.status(0).dropped == 0);
    const FrameMesh crowd = meshOfFrame(context, tessellator, lookingAt({0, 500, 0}, Vec3(0)));
    const std::size_t patches = builtIn("ball").patches.size();
    CHECK(crowd.status.dropped > 0);
    CHECK(crowd.status.visible == (copies.size() - crowd.status.dropped) * patches);
}

TEST_CASE_METHOD(OnDevice,
                 "Culling by clusters keeps each of many scattered copies that is in view",
                 "[gpu]") {
    const Patch dot(1, 1, {{0, 0, 0, 1}, {0, 0, 0.01, 1}, {0.01, 0, 0, 1}, {0.01, 0, 0.01, 1}});
    RealtimeTessellator tessellator = make({{dot}, {}});
    Random random(23);
    std::vector<Mat4> copies;
    for (const Vec4& point : random.points(5000))
        copies.push_back(glm::translate(Mat4(1), 100.0 * Vec3(point)));
    tessellator.setInstances(copies);
    for (const Vec4& target : random.points(4)) {
        const View view = lookingAt(Vec3(0), Vec3(target));
        std::set<std::uint32_t> shown, expected;
        for (const VertexParameters& at : meshOfFrame(context, tessellator, view).parameters)
            shown.insert(at.patch);
        for (std::uint32_t k = 0; k < copies.size(); ++k)
            if (inView(view, Vec3(copies[k][3])))
                expected.insert(k);
        CHECK(expected.size() > 50);
        CHECK(std::ranges::includes(shown, expected));
        CHECK(shown.size() < expected.size() + 10);
    }
}

TEST_CASE_METHOD(OnDevice, "One mesh serves several views, a margin and a longest edge", "[gpu]") {
    const Model ball = builtIn("ball");
    RealtimeTessellator tessellator = make(ball);
    const std::array views{lookingAt({0, -1.2, 0}, Vec3(0)), lookingAt({0, 1.2, 0.1}, Vec3(0))};
    FrameBuffers buffers{};
    context.runNow([&](const vk::raii::CommandBuffer& commands) {
        buffers = tessellator.recordViews(*commands, 0, views);
    });
    const FrameMesh both = readFrame(context, buffers, tessellator.status(0));
    for (const View& view : views)
        CHECK(pixelError(both, ball, view) <= 0.5);

    View away = lookingAt({0, -3, 0}, {0, -9, 0});
    CHECK(meshOfFrame(context, tessellator, away).triangles.empty());
    away.margin = 5;
    away.segments = 4;
    CHECK(solidOf(meshOfFrame(context, tessellator, away)).watertight());

    View fine = lookingAt({0, -9, 0}, Vec3(0));
    fine.maxEdgePixels = 6;
    const FrameMesh mesh = meshOfFrame(context, tessellator, fine);
    double longest = 0;
    for (const auto& [a, b, c] : mesh.triangles)
        longest = std::max(
            longest, pixelsOf(fine, mesh.vertices[a].position,
                              glm::distance(mesh.vertices[a].position, mesh.vertices[b].position)));
    CHECK(longest <= 6);
}

TEST_CASE_METHOD(OnDevice,
                 "An instance too far out for float32 says so, and setShape agrees with setModel",
                 "[gpu]") {
    Model ball = builtIn("ball");
    RealtimeTessellator tessellator = make(ball);
    const View view = lookingAt({0, -5, 0}, Vec3(0));
    tessellator.setShape({1, 0.7}, {1, 0.7});
    const double shaped = solidOf(meshOfFrame(context, tessellator, view)).volume;
    ball.setShape({1, 0.7});
    tessellator.setModel(ball);
    CHECK(std::abs(solidOf(meshOfFrame(context, tessellator, view)).volume - shaped) < 1e-9);
    const Vec3 far(1e5, 0, 0);
    tessellator.setInstances(std::array{glm::translate(Mat4(1), far)});
    CHECK(
        meshOfFrame(context, tessellator, lookingAt(far + Vec3(0, -5, 0), far)).status.rateLimited >
        0);
}

TEST_CASE_METHOD(OnDevice, "Parameters keep the pixel tolerance on a flat trapezoid", "[gpu]") {
    const Patch patch(1, 1, {{-1, 0, -1, 1}, {-0.1, 0, 1, 1}, {1, 0, -1, 1}, {0.1, 0, 1, 1}});
    RealtimeTessellator tessellator(context.handles(), {.parameters = true});
    tessellator.setModel({{patch}, {}});
    const View view = lookingAt({0, -4, 0}, Vec3(0));
    const FrameMesh mesh = meshOfFrame(context, tessellator, view);
    double worst = 0;
    for (const Triangle& triangle : mesh.triangles) {
        for (std::size_t k = 0; k < 3; ++k) {
            const std::uint32_t a = triangle[k], b = triangle[(k + 1) % 3];
            const Vec3 middle = (mesh.vertices[a].position + mesh.vertices[b].position) / 2.F;
            const Vec3 exact = evaluate(patch, (mesh.parameters[a].u + mesh.parameters[b].u) / 2,
                                        (mesh.parameters[a].v + mesh.parameters[b].v) / 2)
                                   .position;
            worst = std::max(worst, pixelsOf(view, middle, glm::distance(middle, exact)));
        }
    }
    CHECK((worst > 0 && worst <= 0.5));
}

TEST_CASE_METHOD(OnDevice, "The C interface records the same frame", "[gpu]") {
    const Sandbox box;
    save(builtIn("flange"), box / "a.json");
    const VulkanDevice device = context.handles();
    const pqtess_realtime_options options{sizeof(options),
                                          device.instance,
                                          device.physicalDevice,
                                          device.device,
                                          nullptr,
                                          0,
                                          0,
                                          0,
                                          0};
    pqtess_realtime* realtime = nullptr;
    pqtess_model* model = nullptr;
    REQUIRE(pqtess_realtime_create(&options, &realtime) == PQTESS_OK);
    REQUIRE(pqtess_model_load((box / "a.json").string().c_str(), nullptr, &model) == PQTESS_OK);
    CHECK(pqtess_realtime_set_model(realtime, model) == PQTESS_OK);
    const View view = viewOf(cameraOn(builtIn("flange")), 0.5);
    pqtess_view seen{sizeof(seen), {}, view.width, view.height, 0};
    std::copy_n(glm::value_ptr(view.viewProjection), 16, seen.view_projection);
    pqtess_frame_buffers buffers{};
    pqtess_frame_status status{};
    buffers.size = sizeof(buffers);
    status.size = sizeof(status);
    CHECK(pqtess_realtime_record(realtime, nullptr, 0, &seen, &buffers) == PQTESS_ERROR_INPUT);
    context.runNow([&](const vk::raii::CommandBuffer& commands) {
        CHECK(pqtess_realtime_record(realtime, static_cast<VkCommandBuffer>(*commands), 0, &seen,
                                     &buffers) == PQTESS_OK);
    });
    CHECK(pqtess_realtime_get_status(realtime, 0, &status) == PQTESS_OK);
    RealtimeTessellator own = make(builtIn("flange"));
    CHECK(status.triangles == meshOfFrame(context, own, view).triangles.size());
    pqtess_model_destroy(model);

    const fs::path assembly = sourceDir / "tests/io/cad/cases/instance-colours.stp";
    const std::vector<Node> nodes = load(assembly).nodes;
    size_t count = 0;
    pqtess_node last{sizeof(last), nullptr, 0, {}, {}};
    REQUIRE(pqtess_model_load(assembly.string().c_str(), nullptr, &model) == PQTESS_OK);
    CHECK(pqtess_model_count_nodes(model, &count) == PQTESS_OK);
    CHECK(pqtess_model_get_node(model, count, &last) == PQTESS_ERROR_INPUT);
    REQUIRE(pqtess_model_get_node(model, count - 1, &last) == PQTESS_OK);
    CHECK(last.name == nodes.back().name);
    CHECK(static_cast<size_t>(last.parent) == nodes.back().parent);
    CHECK(glm::make_mat4(last.transform) == nodes.back().transform);
    CHECK(pqtess_realtime_set_model(realtime, model) == PQTESS_OK);
    for (const double scale : {1, 0}) {
        const std::vector moves(count, Mat4(scale));
        CHECK(pqtess_realtime_move_nodes(realtime, 0, glm::value_ptr(moves[0]), count) ==
              PQTESS_OK);
        context.runNow([&](const vk::raii::CommandBuffer& commands) {
            pqtess_realtime_record(realtime, static_cast<VkCommandBuffer>(*commands), 0, &seen,
                                   &buffers);
        });
        CHECK(pqtess_realtime_get_status(realtime, 0, &status) == PQTESS_OK);
        CHECK((status.triangles > 0) == (scale > 0));
    }

    // Model 0 is hidden now, and the same is added beside it, twice. The caller's header is an
    // earlier one.
    std::uint32_t added = 0, sources = 0;
    const std::vector twice(2, Mat4(1));
    REQUIRE(pqtess_realtime_add_model(realtime, model, &added) == PQTESS_OK);
    CHECK(pqtess_realtime_set_instances_of(realtime, added, glm::value_ptr(twice[0]), 2) ==
          PQTESS_OK);
    buffers.size = offsetof(pqtess_frame_buffers, opaque_draw);
    buffers.opaque_draw = 77;
    context.runNow([&](const vk::raii::CommandBuffer& commands) {
        CHECK(pqtess_realtime_record(realtime, static_cast<VkCommandBuffer>(*commands), 0, &seen,
                                     &buffers) == PQTESS_OK);
    });
    CHECK(pqtess_realtime_get_status(realtime, 0, &status) == PQTESS_OK);
    CHECK((status.triangles == 72 && buffers.opaque_draw == 77));
    pqtess_source source{sizeof(source), 0, 0, 0, 0, 0};
    pqtess_face face{sizeof(face), nullptr, 0, {}};
    CHECK(pqtess_realtime_count_sources(realtime, &sources) == PQTESS_OK);
    CHECK(pqtess_realtime_get_source(realtime, sources - 1, &source) == PQTESS_OK);
    CHECK((sources == 54 && source.model == added && source.instance == 1 && source.node >= 0));
    CHECK(pqtess_model_get_face(model, source.index, &face) == PQTESS_OK);
    CHECK((face.body >= 0 && face.colour[3] == 1));
    CHECK(pqtess_realtime_remove_model(realtime, added) == PQTESS_OK);
    CHECK(pqtess_realtime_move_nodes_from(realtime, added, buffers.vertices, 0) ==
          PQTESS_ERROR_INPUT);
    pqtess_model_destroy(model);
    pqtess_realtime_destroy(realtime);
}

} // namespace
} // namespace pqtess::test
