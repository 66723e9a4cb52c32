// Shapes, control points and instances that change without the host sealing anything.

#include "models/models.hpp"
#include "on_device.hpp"
#include "support/catch.hpp"
#include "support/shapes.hpp"

#include <pqtess/seams.hpp>

namespace pqtess::test {
namespace {

/// With one degree, for which the device and the host seal alike. Its seams are still reversed.
Model evenCube(double bulge) {
    Model cube = bulgingCube(bulge);
    for (Patch& patch : cube.patches)
        patch = elevate(patch, 6 - patch.degreeU(), 6 - patch.degreeV());
    return cube;
}

std::vector<glm::vec4> floatPointsOf(const Model& model) {
    std::vector<glm::vec4> points;
    for (const Patch& patch : model.patches)
        points.insert(points.end(), patch.points().begin(), patch.points().end());
    return points;
}

TEST_CASE_METHOD(OnDevice, "setShape gives the surface that the host would, in every seam mode",
                 "[gpu]") {
    const SeamMode mode = GENERATE(SeamMode::Seal, SeamMode::Exact, SeamMode::Smooth);
    for (Model model : {evenCube(0.5), models::make("vase")}) {
        RealtimeTessellator tessellator = make(model, 32 << 20, 1, mode);
        const View view = viewOf(cameraOn(model), 2);
        for (const double q : {0.9, 0.6}) {
            tessellator.setShape({1, q}, {0.8, 0.7});
            model.setShape({1, q}, {0.8, 0.7});
            CAPTURE(static_cast<int>(mode), model.patches.size(), q);
            CHECK(farthestVertex(meshOfFrame(context, tessellator, view), model, mode) <
                  2e-6 * model.bounds().diagonal());
        }
        checkError(ErrorKind::Input, {"q"}, [&] { tessellator.setShape({1, 2}, {}); });
    }
}

TEST_CASE_METHOD(OnDevice, "Seams with weights or different degrees stay closed under setShape",
                 "[gpu]") {
    for (Model model : {models::make("ball"), bulgingCube(0.5)}) {
        RealtimeTessellator tessellator = make(model);
        const View view = viewOf(cameraOn(model), 1);
        tessellator.setShape({1, 0.5}, {1, 0.7});
        const Solid onDevice = solidOf(meshOfFrame(context, tessellator, view));
        model.setShape({1, 0.5}, {1, 0.7});
        tessellator.updateModel(model);
        const FrameMesh onHost = meshOfFrame(context, tessellator, view);
        CHECK(onDevice.watertight());
        CHECK(std::abs(onDevice.volume / solidOf(onHost).volume - 1) < 0.01);
        CHECK(farthestVertex(onHost, model) < 1e-5);
    }
}

TEST_CASE_METHOD(OnDevice, "Points from the program's buffer are sealed anew on each frame",
                 "[gpu][small]") {
    const Model cube = evenCube(0.4);
    RealtimeTessellator tessellator = make(cube);
    const View view = viewOf(cameraOn(bulgingCube(1.5)), 3);
    const viewer::Buffer buffer(context, 1 << 14, viewer::Memory::Device);
    tessellator.setPoints(buffer.handle(), 48);
    tessellator.setShape({1, 0.6}, {});
    for (const double bulge : {0.8, 0.1}) {
        Model model = evenCube(bulge);
        FrameBuffers buffers{};
        context.runNow([&](const vk::raii::CommandBuffer& commands) {
            commands.updateBuffer<glm::vec4>(buffer.handle(), 48, floatPointsOf(model));
            buffers = tessellator.record(*commands, 0, view);
        });
        const FrameMesh mesh = readFrame(context, buffers, tessellator.status(0));
        model.setShape({1, 0.6}, {});
        CHECK(solidOf(mesh).watertight());
        CHECK(farthestVertex(mesh, model) < 1e-5);
    }
    tessellator.updateModel(cube);
    CHECK(farthestVertex(meshOfFrame(context, tessellator, view), cube) < 1e-5);
    checkError(ErrorKind::Input, {"multiple of 16"},
               [&] { tessellator.setPoints(buffer.handle(), 4); });
    checkError(ErrorKind::Input, {"Seal"},
               [&] { make(cube, 1 << 20, 1, SeamMode::Exact).setPoints(buffer.handle()); });
}

TEST_CASE_METHOD(OnDevice,
                 "Wild points on the device stay within the buffers, and spoil only their patches",
                 "[gpu][assisted]") {
    const Model model = models::terrain(36, 3);
    constexpr std::uint64_t budget = 1 << 20;
    RealtimeTessellator tessellator = make(model, budget);
    Random random(8);
    viewer::Buffer buffer;
    for (const float wild : {std::nanf(""), HUGE_VALF, -3e38F, 1e19F, 1e6F, 0.0F}) {
        std::vector<glm::vec4> points = floatPointsOf(model);
        for (int k = 0; k < 3; ++k)
            points[static_cast<std::size_t>(random.below(static_cast<int>(points.size())))]
                  [wild == 0 ? 3 : random.below(4)] = wild;
        buffer.assign(context, std::as_bytes(std::span(points)));
        tessellator.setPoints(buffer.handle());
        const FrameMesh mesh = meshOfFrame(context, tessellator, viewOf(cameraOn(model), 1));
        CAPTURE(wild);
        CHECK(mesh.status.visible >= 36 - 3 * 4);
        CHECK(24 * mesh.vertices.size() + 12 * mesh.triangles.size() <= budget);
        CHECK(std::ranges::all_of(mesh.triangles, [&](const Triangle& corners) {
            return std::ranges::max(corners) < mesh.vertices.size();
        }));
        if (!std::isfinite(wild))
            CHECK(std::ranges::all_of(mesh.vertices, [](const Vertex& vertex) {
                return std::isfinite(glm::length(vertex.position + vertex.normal));
            }));
    }
}

TEST_CASE_METHOD(OnDevice, "Instances are placed, wound, culled and rated each on its own",
                 "[gpu][small][assisted]") {
    const Model ball = models::make("ball");
    RealtimeTessellator tessellator = make(ball);
    const auto at = [](const Vec3& place, const Vec3& scale) {
        return glm::scale(glm::translate(Mat4(1), place), scale);
    };
    const std::array transforms{at({-2, 0, 0}, {1, 1, 1}), at({0, 60, 0}, {1, 1, 1}),
                                at({2, 2, 0}, {-1, 2, 0.5}), at({0, -90, 0}, {1, 1, 1})};
    tessellator.setInstances(transforms);
    const FrameMesh mesh = meshOfFrame(context, tessellator, lookingAt({0, -8, 0}, Vec3(0), 1));
    CHECK(mesh.status.visible == 3 * ball.patches.size());

    std::array<std::vector<Triangle>, 3> triangles;
    for (const Triangle& triangle : mesh.triangles)
        triangles.at(mesh.parameters[triangle[0]].patch / ball.patches.size()).push_back(triangle);
    CHECK(triangles[1].size() < triangles[0].size() / 4);
    const Solid stretched(facetsOf(mesh.vertices, triangles[2]));
    CHECK(stretched.watertight());
    CHECK(std::abs(stretched.volume / Solid(facetsOf(mesh.vertices, triangles[0])).volume - 1) <
          0.03);
    double worst = 0;
    for (std::size_t k = 0; k < mesh.vertices.size(); ++k) {
        const auto [u, v, patch] = mesh.parameters[k];
        const Mat4& transform = transforms.at(patch / ball.patches.size());
        const SurfacePoint exact = evaluate(ball.patches[patch % ball.patches.size()], u, v);
        worst = std::max(
            {worst,
             glm::distance(Vec3(mesh.vertices[k].position),
                           Vec3(transform * Vec4(exact.position, 1))),
             glm::distance(Vec3(mesh.vertices[k].normal),
                           glm::normalize(exact.normal * glm::inverse(glm::dmat3(transform))))});
    }
    CHECK(worst < 1e-3);

    checkError(ErrorKind::Input, {"instance 1", "invertible"}, [&] {
        tessellator.setInstances(std::array{Mat4(1), at(Vec3(0), {1, 0, 1})});
    });
    tessellator.setInstances({});
    CHECK(meshOfFrame(context, tessellator, lookingAt({0, -8, 0}, Vec3(0))).vertices.empty());
}

} // namespace
} // namespace pqtess::test
