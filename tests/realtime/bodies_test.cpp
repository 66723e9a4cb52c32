// What holds for bodies and thin patches in a mesh holds in a frame.

#include "models/models.hpp"
#include "on_device.hpp"
#include "support/boxes.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/shapes.hpp"

#include <pqtess/realtime_validation.hpp>

namespace pqtess::test {
namespace {

TEST_CASE_METHOD(OnDevice, "A frame has a far body exactly, and a cavity facing inward", "[gpu]") {
    Model hollow;
    addLooseBody(hollow);
    addCube(hollow, Vec3(0), 10);
    addCube(hollow, Vec3(2), 6);
    for (const auto& [model, volume] : {std::pair{hollow, 784.0},
                                        {nearAndFarCubes({1e7, 0, 0}), 2000.0},
                                        {nearAndFarCubes({-3e8, 5e9, 1e3}), 2000.0}}) {
        RealtimeTessellator tessellator = make(model);
        const Solid solid =
            solidOf(meshOfFrame(context, tessellator, viewOf(cameraOn(model), 0.5)));
        CHECK(solid.watertight());
        CHECK(solid.volume == Approx(volume).epsilon(1e-5));
    }
}

TEST_CASE_METHOD(OnDevice, "A small body beside a large one has its cells", "[gpu]") {
    for (const double large : {1e5, 1e7}) {
        const Model model = smallAndLargeCubes(large);
        RealtimeTessellator tessellator = make(model);
        CHECK(tessellator.diagnostics().empty());
        const FrameMesh mesh = meshOfFrame(context, tessellator, viewOf(cameraOn(model), 0.5));
        CHECK(solidOf(mesh).euler == 4);
    }
}

/// The same surface as a face.
Face faceFor(const Patch& patch) {
    const auto knotsFor = [](int degree) {
        std::vector<double> knots(2 * static_cast<size_t>(degree + 1), 1);
        std::fill_n(knots.begin(), degree + 1, 0);
        return knots;
    };
    return {{patch.degreeU(),
             patch.degreeV(),
             knotsFor(patch.degreeU()),
             knotsFor(patch.degreeV()),
             {patch.points().begin(), patch.points().end()}}};
}

TEST_CASE_METHOD(OnDevice, "Patches and faces are closed against each other, at any q",
                 "[gpu][small]") {
    for (auto [model, faces] :
         {std::pair{models::make("ball"), 1}, {models::make("torus"), 5}, {bulgingCube(0.5), 2}}) {
        RealtimeTessellator whole = make(model);
        for (; faces > 0; --faces) {
            model.faces.push_back(faceFor(model.patches.back()));
            model.patches.pop_back();
        }
        RealtimeTessellator mixed = make(model);
        const View view = viewOf(cameraOn(model), 0.5);
        const Solid solid = solidOf(meshOfFrame(context, mixed, view));
        CAPTURE(model.patches.size());
        CHECK(solid.watertight());
        CHECK(solid.volume ==
              Approx(solidOf(meshOfFrame(context, whole, view)).volume).epsilon(2e-3));
        mixed.setShape({1, 0.8}, {1, 0.9});
        CHECK(solidOf(meshOfFrame(context, mixed, view)).watertight());
    }
}

TEST_CASE_METHOD(OnDevice, "Transparent faces come last, as cells and as stand-ins",
                 "[gpu][small]") {
    Model model = models::make("flange");
    for (size_t k = 0; k < model.faces.size(); k += 3)
        model.faces[k].alpha = 0.5;
    const auto at = [](double x) { return glm::translate(Mat4(1), Vec3(x, 0, 0)); };
    model.nodes = {{"own", {}, at(0), {0}},
                   {"clear", {}, at(150), {0}, Colour(1), 0.3F},
                   {"opaque", {}, at(-150), {0}, Colour(1)}};
    RealtimeTessellator tessellator = make(model);
    for (const double distance : {500, 8000}) {
        const FrameBuffers buffers =
            runFrame(context, tessellator, lookingAt({0, -distance, 0}, Vec3(0)));
        const FrameStatus status = tessellator.status(0);
        size_t drawn = 0;
        for (const bool clear : {false, true}) {
            FrameBuffers part = buffers;
            part.triangleDraw = clear ? buffers.transparentDraw : buffers.opaqueDraw;
            const FrameMesh mesh = readFrame(context, part, status);
            CHECK(mesh.triangles.size() ==
                  (clear ? status.transparent : status.triangles - status.transparent));
            CHECK(std::ranges::all_of(mesh.triangles, [&](const Triangle& triangle) {
                const VertexSource source =
                    tessellator.sourceOf(mesh.parameters.at(triangle[0]).patch);
                return clear == (source.node == 0U ? source.index % 3 == 0 : source.node == 1U);
            }));
            drawn += mesh.triangles.empty() ? 0U : 1U;
        }
        const FrameMesh all = readFrame(context, buffers, status);
        CHECK((drawn == 2 && countOpenSides(all.vertices, all.triangles) == 0));
    }
}

TEST_CASE_METHOD(OnDevice, "Sealing on the device folds no thin patch", "[gpu]") {
    // The device seals the first, a wide patch and a thin one that runs the other way. The host
    // does the others.
    const auto strip = [](double from, double to) {
        return patchFrom(
            3, 3, [=](int i, int j) { return Vec3(std::lerp(from, to, i / 3.0), j, j * j / 4.0); });
    };
    const std::string name = GENERATE("", "narrow-fillet.json", "thin-tube-of-patches.json");
    Model model = name.empty() ? Model{{strip(0, 3), turned(strip(3, 3.02), 2)}, {}}
                               : load(sourceDir / "tests/meshing/cases" / name);
    RealtimeTessellator tessellator = make(model);
    for (const double q : {0.95, 0.7}) {
        CAPTURE(name, q);
        tessellator.setShape({1, q}, {1, q});
        model.setShape({1, q});
        const FrameMesh mesh = meshOfFrame(context, tessellator, viewOf(cameraOn(model), 0.05));
        CHECK(solidOf(mesh).watertight() == !name.empty());
        CHECK(farthestVertex(mesh, model) < 1e-5 * model.bounds().diagonal());
    }
}

} // namespace
} // namespace pqtess::test
