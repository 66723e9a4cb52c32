// Parts and crowds that move, and frames that stay as they are when nothing does.

#include "models/models.hpp"
#include "on_device.hpp"
#include "support/boxes.hpp"
#include "support/catch.hpp"
#include "validate/device/frame_check.hpp"

#include <set>

namespace pqtess::test {
namespace {

Mat4 shiftBy(const Vec3& way) {
    return glm::translate(Mat4(1), way);
}

/// Three unit cubes along x, 3 apart, each in the node of the one before.
Model armAt(const Vec3& base) {
    Model model;
    addLooseBody(model);
    addCube(model, Vec3(0), 1);
    model.nodes = {{"base", {}, shiftBy(base), {0}},
                   {"upper", 0, shiftBy({3, 0, 0}), {0}},
                   {"hand", 1, shiftBy({3, 0, 0}), {0}}};
    return model;
}

/// The mean of the vertices of each copy, by its instance and node.
std::map<std::pair<std::uint32_t, size_t>, Vec3> middlesOf(const FrameMesh& mesh,
                                                           const RealtimeTessellator& from) {
    std::map<std::pair<std::uint32_t, size_t>, Vec4> sums;
    for (size_t k = 0; k < mesh.vertices.size(); ++k) {
        const VertexSource source = from.sourceOf(mesh.parameters[k].patch);
        sums.try_emplace({source.instance, source.node.value_or(0)}, 0).first->second +=
            Vec4(mesh.vertices[k].position, 1);
    }
    std::map<std::pair<std::uint32_t, size_t>, Vec3> middles;
    for (const auto& [copy, sum] : sums)
        middles[copy] = from.origin() + Vec3(sum) / sum.w;
    return middles;
}

TEST_CASE_METHOD(OnDevice, "A node moves and hides with all below it, from the host or a buffer",
                 "[gpu][small]") {
    for (const Vec3& base : {Vec3(0), Vec3(1e6, -2e6, 0)}) {
        RealtimeTessellator tessellator = make(armAt(base));
        const View view = lookingAt(base + Vec3(0, -40, 10), base);
        const auto checkAt = [&](const std::vector<Vec3>& expected, std::uint32_t instance = 0) {
            const FrameMesh mesh = meshOfFrame(context, tessellator, view);
            CHECK(mesh.triangles.size() == 12 * expected.size() * (instance + 1));
            CHECK(solidOf(mesh).volume == Approx(expected.size() * (instance + 1)).epsilon(1e-4));
            const auto middles = middlesOf(mesh, tessellator);
            for (size_t k = 0; k < expected.size(); ++k)
                CHECK(glm::distance(middles.at({instance, k}), base + expected[k] + 0.5) < 1e-4);
        };
        const auto quarterAt = [&](double x) {
            const Vec3 pivot = base + Vec3(x, 0, 0) + 0.5;
            return glm::translate(glm::rotate(shiftBy(pivot), glm::radians(90.0), Vec3(0, 0, 1)),
                                  -pivot);
        };
        tessellator.moveNodes(0, std::array{quarterAt(0), Mat4(1), Mat4(1)});
        checkAt({{0, 0, 0}, {0, 3, 0}, {0, 6, 0}});
        tessellator.moveNodes(0, std::array{quarterAt(0), quarterAt(3), Mat4(1)});
        checkAt({{0, 0, 0}, {0, 3, 0}, {-3, 3, 0}});
        tessellator.setInstances(std::array{Mat4(1), shiftBy({0, 0, 5})});
        checkAt({{0, 0, 5}, {0, 3, 5}, {-3, 3, 5}}, 1);
        tessellator.setInstances(std::array{Mat4(1)});
        tessellator.moveNodes(0, std::array{Mat4(1), Mat4(0), Mat4(1)});
        checkAt({{0, 0, 0}});

        viewer::Buffer buffer;
        const std::array<glm::mat4, 4> moves{glm::mat4(0), glm::mat4(1), shiftBy({0, 0, 2}),
                                             glm::mat4(0)};
        buffer.assign(context, std::as_bytes(std::span(moves)));
        tessellator.moveNodes(0, buffer.handle(), sizeof(glm::mat4));
        checkAt({{0, 0, 0}, {3, 0, 2}});
        checkError(ErrorKind::Input, {"2 moves", "3 nodes"}, [&] {
            tessellator.moveNodes(0, std::array{Mat4(1), Mat4(1)});
        });
        checkError(ErrorKind::Input, {"node 1", "finite"}, [&] {
            tessellator.moveNodes(0, std::array{Mat4(1), Mat4(NAN), Mat4(1)});
        });
        checkAt({{0, 0, 0}, {3, 0, 2}});
        tessellator.setModel(armAt(base));
        checkAt({{0, 0, 0}, {3, 0, 0}, {6, 0, 0}});
    }
}

TEST_CASE_METHOD(OnDevice, "A crowd that is placed anew for each frame is where it was put",
                 "[gpu]") {
    RealtimeTessellator tessellator = make(armAt(Vec3(0)), 8 << 20, 2);
    const std::uint32_t far = tessellator.addModel(armAt({3e8, 0, 0}));
    Random random(341);
    for (int round = 0; round < 4; ++round) {
        std::vector<Mat4> places(100);
        for (Mat4& place : places)
            place = shiftBy(30.0 * Vec3(random.points(1)[0]));
        for (const std::uint32_t model : {0U, far}) {
            std::vector<Mat4> own = places;
            for (Mat4& place : own)
                place[3].x -= model == far ? 3e8 : 0;
            tessellator.setInstancesOf(model, own);
        }
        // Both models must coincide, or their mean would be off.
        const auto middles = middlesOf(
            meshOfFrame(context, tessellator, lookingAt({0, -200, 0}, Vec3(0))), tessellator);
        for (std::uint32_t k = 0; k < places.size(); ++k)
            REQUIRE(glm::distance(middles.at({k, 2}), Vec3(places[k][3]) + Vec3(6.5, 0.5, 0.5)) <
                    1e-4);
        places[7][0] = Vec4(0);
        checkError(ErrorKind::Input, {"instance 7"}, [&] { tessellator.setInstances(places); });
    }
}

TEST_CASE_METHOD(OnDevice,
                 "Over budget, the same copies are drawn in every frame, and they are the nearest",
                 "[gpu][small]") {
    RealtimeTessellator tessellator = make(models::make("ball"), 1 << 20);
    Random random(342);
    std::vector<Mat4> places(3000);
    for (Mat4& place : places)
        place =
            shiftBy({random.between(-20, 20), random.between(100, 1000), random.between(-20, 20)});
    tessellator.setInstances(places);
    const auto drawnIn = [&](const View& view) {
        const FrameMesh mesh = meshOfFrame(context, tessellator, view);
        std::set<std::uint32_t> drawn;
        for (const auto& [copy, middle] : middlesOf(mesh, tessellator))
            drawn.insert(copy.first);
        CHECK(drawn.size() + mesh.status.dropped == places.size());
        CHECK(drawn.size() > 100);
        CHECK(drawn.size() < 1000);
        return drawn;
    };
    const View view = lookingAt(Vec3(0), {0, 100, 0});
    const std::set<std::uint32_t> drawn = drawnIn(view);
    for (int frame = 0; frame < 3; ++frame)
        CHECK(drawnIn(view) == drawn);
    double farthestDrawn = 0, nearestDropped = HUGE_VAL;
    for (std::uint32_t k = 0; k < places.size(); ++k) {
        if (drawn.contains(k))
            farthestDrawn = std::max(farthestDrawn, places[k][3].y);
        else
            nearestDropped = std::min(nearestDropped, places[k][3].y);
    }
    CHECK(farthestDrawn < 1.1 * nearestDropped); // Sizes come in classes of 9%.

    // All are of one size here, so their numbers decide.
    const std::set<std::uint32_t> first =
        drawnIn({glm::orthoRH_ZO(-30.0, 30.0, 0.0, 1100.0, -30.0, 30.0), 500, 500});
    CHECK(*first.rbegin() == first.size() - 1);
}

TEST_CASE_METHOD(OnDevice, "Over budget, bodies get coarser before any is dropped", "[gpu]") {
    RealtimeTessellator tessellator = make(models::make("flange"), 2 << 20);
    std::vector<Mat4> places(2500);
    for (int k = 0; k < 2500; ++k)
        places[static_cast<size_t>(k)] = shiftBy(150.0 * Vec3(k % 50 - 25, 0, k / 50 - 25));
    tessellator.setInstances(places);
    const FrameMesh mesh = meshOfFrame(context, tessellator, lookingAt({0, -12'000, 0}, Vec3(0)));
    CHECK(mesh.status.dropped == 0);
    CHECK(mesh.status.detail < 1);
    CHECK(middlesOf(mesh, tessellator).size() == places.size());
    CHECK(countOpenSides(mesh.vertices, mesh.triangles) == 0);
}

TEST_CASE_METHOD(OnDevice, "Detail falls down to a box, and keeps the tolerance all the way",
                 "[gpu]") {
    // A pin that is far thinner than the grids of simplification stands out of the second.
    Model pinned = models::make("flange");
    pinned.faces.push_back(
        {.surface = revolved(polyline({{0, -150}, {0.05, -150}, {0.05, 0}, {0, 0}})), .body = 0});
    for (const Model& model : {models::make("flange"), pinned}) {
        RealtimeTessellator tessellator = make(model);
        const Yardstick yardstick(model, {});
        size_t last = SIZE_MAX;
        for (int octave = 0; octave <= 10; ++octave) {
            const View view = lookingAt(std::ldexp(1000, octave) * Vec3(0.6, -0.7, 0.4), Vec3(0));
            const FrameMesh mesh = meshOfFrame(context, tessellator, view);
            const FrameReport found = checkFrame(mesh, tessellator, {{view}}, yardstick);
            CAPTURE(octave, found.passed() ? "" : found.failures[0].reason);
            CHECK(found.passed());
            CHECK((octave < 4 || mesh.vertices.size() <= last));
            last = mesh.vertices.size();
        }
        CHECK(last <= 8);
    }
}

TEST_CASE_METHOD(OnDevice, "The buffers of a frame have the uses that the program adds", "[gpu]") {
    // The validation layer would refuse these views otherwise.
    RealtimeTessellator tessellator(context.handles(),
                                    {.budgetBytes = 1 << 16,
                                     .parameters = true,
                                     .usage = VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT});
    tessellator.setModel(models::make("ball"));
    const FrameBuffers buffers = runFrame(context, tessellator, lookingAt({0, -9, 0}, Vec3(0)));
    for (const vk::Buffer buffer : {buffers.vertices, buffers.indices, buffers.parameters})
        CHECK_NOTHROW(context.device.createBufferView(
            {.buffer = buffer, .format = vk::Format::eR32Uint, .range = 16}));
}

} // namespace
} // namespace pqtess::test
