// Many copies: their transforms on the device, and their coarse meshes.

#include "models/models.hpp"
#include "on_device.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/splines.hpp"

#include <numbers>

namespace pqtess::test {
namespace {

/// Eight faces of one body, 5 long: a shank with a chamfer, and a head with a socket.
Model screw() {
    const std::vector<Uv> profile{{0, 0},    {0.4, 0}, {0.5, 0.1}, {0.5, 4}, {0.85, 4},
                                  {0.85, 5}, {0.4, 5}, {0.4, 4.4}, {0, 4.4}};
    Model model{.patches = {}, .curves = {}, .bodies = {{"screw", true}}};
    for (std::size_t k = 1; k < profile.size(); ++k)
        model.faces.push_back(
            {.surface = revolved(polyline({profile[k - 1], profile[k]})), .body = 0});
    return model;
}

TEST_CASE_METHOD(OnDevice, "Ten thousand screws in view fit the default budget", "[gpu]") {
    RealtimeTessellator tessellator(context.handles(), {.framesInFlight = 1});
    tessellator.setModel(screw());
    std::vector<Mat4> places;
    places.reserve(10'000);
    for (int k = 0; k < 10'000; ++k)
        places.push_back(glm::translate(Mat4(1), 6.0 * Vec3(k % 125 - 62, 0, k / 125 - 40)));
    tessellator.setInstances(places);
    runFrame(context, tessellator, lookingAt({0, -640, 0}, Vec3(0)));
    const FrameStatus status = tessellator.status(0);
    CHECK(status.dropped == 0);
    CHECK(status.triangles % 10'000 == 0);
    CHECK(status.triangles > 200'000);
}

TEST_CASE_METHOD(OnDevice, "A model beyond the first 128 MiB of a scene gives the same mesh",
                 "[gpu]") {
    const View view = lookingAt({0, -20, 5}, {0, 0, 5});
    RealtimeTessellator tessellator(context.handles(), {.framesInFlight = 1});
    tessellator.setModel(screw());
    const Solid alone = solidOf(meshOfFrame(context, tessellator, view));
    // Each copy takes 144 bytes, and all are behind the eye.
    const std::vector far(1'000'000, glm::translate(Mat4(1), Vec3(0, -100, 0)));
    if (std::getenv("PQTESS_VULKAN_FLOORS")) {
        checkError(ErrorKind::Limit, {"128 MiB"}, [&] { tessellator.setInstances(far); });
        return;
    }
    tessellator.setInstances(far);
    tessellator.addModel(screw());
    const Solid beyond = solidOf(meshOfFrame(context, tessellator, view));
    CHECK(beyond.watertight());
    CHECK(beyond.volume == Approx(alone.volume).epsilon(1e-9));
}

TEST_CASE_METHOD(OnDevice, "A body is closed, outward and within the tolerance at every distance",
                 "[gpu][small]") {
    RealtimeTessellator tessellator(
        context.handles(),
        {.framesInFlight = 1, .budgetBytes = 8 << 20, .parameters = true, .edges = true});
    tessellator.setModel(screw());
    // Mirrored and enlarged.
    const Mat4 mirrored = glm::scale(Mat4(1), Vec3(-2, 2, 2));
    tessellator.setInstances(std::array{mirrored});
    const double volume = 8 * std::numbers::pi * (0.61 / 30 + 0.25 * 3.9 + 0.7225 - 0.16 * 0.6);
    std::vector<std::size_t> counts;
    for (const double distance : {20.0, 150.0, 3000.0}) {
        const View view = lookingAt({0, -distance, 5}, {0, 0, 5});
        const FrameMesh mesh = meshOfFrame(context, tessellator, view);
        const Solid solid = solidOf(mesh);
        CAPTURE(distance);
        CHECK(solid.watertight());
        CHECK(solid.volume > 0.3 * volume);
        CHECK(solid.volume < 1.01 * volume);
        REQUIRE(!mesh.lines.empty());
        for (const auto& [a, b] : mesh.lines) {
            const Vec3 from = mesh.vertices.at(a).position,
                       middle = (from + Vec3(mesh.vertices.at(b).position)) / 2.0;
            CHECK(pixelsOf(view, middle,
                           std::hypot(from.x, from.y) - std::hypot(middle.x, middle.y)) <= 0.5);
            CHECK(tessellator.sourceOf(mesh.parameters[a].patch).index < 8);
        }
        counts.push_back(mesh.vertices.size());
    }
    CHECK(counts[2] < counts[1]);
    CHECK(counts[2] < 130);
}

TEST_CASE_METHOD(OnDevice, "Transforms from a buffer place an assembly as those from the host do",
                 "[gpu][small]") {
    RealtimeTessellator tessellator =
        make(load(sourceDir / "tests/io/cad/cases/instance-colours.stp"));
    const std::uint32_t ball = tessellator.addModel(models::make("ball"));
    const View view = lookingAt({0, -300, 50}, Vec3(0));
    Random random(231);
    viewer::Buffer buffer;
    for (int round = 0; round < 2; ++round) {
        std::vector<Mat4> shown;
        shown.reserve(4);
        for (int k = 0; k < 4; ++k)
            shown.push_back(
                glm::scale(glm::rotate(glm::translate(Mat4(1), 30.0 * Vec3(random.points(1)[0])),
                                       random.between(0, 6), Vec3(1, 2, 3)),
                           Vec3(k % 2 == 0 ? 1 : -0.5, 1, random.between(0.5, 1))));
        tessellator.setInstances(shown);
        tessellator.setInstancesOf(ball, shown);
        const FrameMesh fromHost = meshOfFrame(context, tessellator, view);

        // After an offset. The last three are behind the camera, singular and not finite.
        std::vector<glm::mat4> all{glm::mat4(1)};
        all.insert(all.end(), shown.begin(), shown.end());
        all.insert(all.end(),
                   {glm::translate(glm::mat4(1), Vec3f(0, -900, 0)), glm::mat4(0), glm::mat4(NAN)});
        buffer.assign(context, std::as_bytes(std::span(all)));
        for (const std::uint32_t model : {0U, ball})
            tessellator.setInstancesOf(model, buffer.handle(), 7, sizeof(glm::mat4));
        const FrameMesh fromDevice = meshOfFrame(context, tessellator, view);
        CHECK(fromDevice.status.visible == fromHost.status.visible);
        CHECK(solidOf(fromDevice).volume == Approx(solidOf(fromHost).volume).epsilon(1e-4));
        const auto outwardness = [](const FrameMesh& mesh) {
            double sum = 0;
            for (const Vertex& vertex : mesh.vertices)
                sum += glm::dot(vertex.position, vertex.normal);
            return sum;
        };
        CHECK(outwardness(fromDevice) == Approx(outwardness(fromHost)).epsilon(1e-2));
    }
    checkError(ErrorKind::Input, {"transforms", "multiple of 16"},
               [&] { tessellator.setInstancesOf(0, buffer.handle(), 1, 4); });
}

TEST_CASE_METHOD(OnDevice, "The parameters of an OBJ B-spline run on across its spans", "[gpu]") {
    const Model model = parse("v 0 0 0\nv 1 0 0\nv 4 0 0\nv 0 1 0\nv 1 1 0\nv 4 1 0\ncstype "
                              "bspline\ndeg 1 1\nsurf 0 4 0 1 1 2 3 4 5 6\n"
                              "parm u 0 0 1 4 4\nparm v 0 0 1 1\nend\n",
                              "a.obj");
    RealtimeTessellator tessellator(context.handles(), {.parameters = true, .uv = true});
    tessellator.setModel(model);
    const FrameMesh frame = meshOfFrame(context, tessellator, lookingAt({2, -3, 5}, {2, 0, 0}));
    REQUIRE(frame.vertices.size() == 8);
    for (std::size_t k = 0; k < frame.vertices.size(); ++k)
        CHECK(frame.parameters[k].u == frame.vertices[k].position.x);
    const Mesh mesh = Tessellator({Backend::Cpu}).tessellate(model, {.uv = true});
    for (std::size_t k = 0; k < mesh.vertices.size(); ++k)
        CHECK(mesh.uvs[k].x == mesh.vertices[k].position.x);
}

} // namespace
} // namespace pqtess::test
