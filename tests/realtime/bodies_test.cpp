// What holds for bodies and thin patches in a mesh holds in a frame.

#include "on_device.hpp"
#include "support/boxes.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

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

TEST_CASE_METHOD(OnDevice, "A seam between a patch and a face is a flaw in real time", "[gpu]") {
    for (const double apart : {0.0, 1.0}) {
        Model model = faceOf(parallelogram(Vec3(0), {1, 0, 0}, {0, 1, 0}));
        model.patches = {patchFrom(1, 1, [&](int i, int j) { return Vec3(1 + apart + i, j, 0); })};
        CHECK(std::ranges::count(make(model).diagnostics(), "unjoined-patches",
                                 &Diagnostic::code) == (apart == 0 ? 1 : 0));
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
