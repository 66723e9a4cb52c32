// The library's own validator, and the profile of a frame.

#include "models/models.hpp"
#include "on_device.hpp"
#include "support/catch.hpp"
#include "validate/device/frame_check.hpp"

#include <random>

namespace pqtess::test {
namespace {

TEST_CASE("The validation layer is loaded", "[gpu][posix]") {
    CHECK(describeDevice().validationLayer);
}

TEST_CASE("Every trial passes on a model far from the origin, in any order", "[gpu]") {
    using enum FrameTrial;
    Model model = models::terrain(4, 3);
    for (Patch& patch : model.patches) {
        std::vector<Vec4> points(patch.points().begin(), patch.points().end());
        for (Vec4& point : points)
            point += Vec4(3e5, -2e5, 1e5, 0);
        patch = Patch(3, 3, std::move(points));
    }
    RealtimeValidator validator({.repeats = 2});
    checkError(ErrorKind::Input, {"setModel"}, [&] { validator.validate(Whole); });
    validator.setModel(model);
    for (const FrameTrial trial :
         {PointsFromBuffer, Copies, Whole, CopiesFromBuffer, FullBudget, SeveralViews, CloseUp}) {
        const FrameReport report = validator.validate(trial);
        CAPTURE(nameOf(trial), report.passed() ? "" : report.failures[0].reason);
        CHECK(report.passed());
        CHECK(report.cracks == 0U);
        CHECK(report.pixels.has_value() == (trial != FullBudget));
    }
    checkError(ErrorKind::Input, {"subdivide"}, [&] { validator.validate(CageFromBuffer); });
}

TEST_CASE_METHOD(OnDevice, "Each check of a frame finds its fault", "[gpu]") {
    const Model model = models::make(GENERATE("ball", "sail", "flange"));
    RealtimeTessellator tessellator = make(model);
    const Yardstick yardstick(model, {});
    const View view = viewOf(cameraOn(model), 0.5);
    const auto check = [&](const FrameMesh& mesh) {
        return checkFrame(mesh, tessellator, {{view}}, yardstick);
    };
    FrameMesh mesh = meshOfFrame(context, tessellator, view);
    const FrameReport sound = check(mesh);
    CHECK(sound.passed());
    CHECK(check(meshOfFrame(context, tessellator, viewOf(cameraOn(model), 4))).pixels > 0.5);
    // Also a triangle on the border leaves a crack.
    for (std::size_t k = 0; k < mesh.triangles.size(); k += mesh.triangles.size() / 7) {
        FrameMesh holed = mesh;
        holed.triangles.erase(holed.triangles.begin() + static_cast<std::ptrdiff_t>(k));
        CHECK(check(holed).cracks >= 1U);
    }
    mesh.vertices[mesh.triangles[0][0]].position *= 1.01F;
    std::swap(mesh.triangles[9][0], mesh.triangles[9][1]);
    const FrameReport broken = check(mesh);
    CHECK((broken.cracks > 0U && broken.backwardTriangles > sound.backwardTriangles));
    CHECK((model.patches.empty() || broken.positionError > 2e-6));
}

TEST_CASE_METHOD(OnDevice, "The hash of a frame ignores order, and nothing else", "[gpu]") {
    const Model model = models::make("ball");
    RealtimeTessellator tessellator = make(model);
    FrameMesh mesh = meshOfFrame(context, tessellator, viewOf(cameraOn(model), 4));
    const std::uint64_t hash = hashOf(mesh);
    std::ranges::shuffle(mesh.triangles, std::mt19937(5));
    std::ranges::reverse(mesh.vertices);
    std::ranges::reverse(mesh.parameters);
    for (Triangle& triangle : mesh.triangles)
        for (std::uint32_t& vertex : triangle)
            vertex = mesh.status.vertices - 1 - vertex;
    CHECK(hashOf(mesh) == hash);
    FrameMesh turned = mesh;
    std::swap(turned.triangles[3][0], turned.triangles[3][1]);
    CHECK(hashOf(turned) != hash);
    float& x = mesh.vertices[mesh.triangles[0][0]].normal.x;
    x = std::nextafter(x, 2.F);
    CHECK(hashOf(mesh) != hash);
}

TEST_CASE_METHOD(OnDevice, "A profile has each pass that ran, with its workgroups",
                 "[gpu][small]") {
    // An even grid leaves the 200 patches undivided, so each has one invocation in those passes.
    const Model model = models::terrain(200, 3);
    RealtimeTessellator tessellator(context.handles(), {.profile = true});
    CHECK(tessellator.passes(0).empty());
    tessellator.setModel(model);
    View view = viewOf(cameraOn(model), 0.5);
    view.segments = 2;
    const auto workgroups = [&] {
        runFrame(context, tessellator, view);
        std::map<std::string, std::uint64_t> byName;
        for (const PassProfile& pass : tessellator.passes(0))
            byName[pass.name] = pass.workgroups;
        return byName;
    };
    CHECK(workgroups().at("survey") == 4);
    const auto second = workgroups();
    CHECK(!second.contains("survey"));
    CHECK(second.at("cull") == 1);
    CHECK(second.at("layout") == 4);
}

} // namespace
} // namespace pqtess::test
