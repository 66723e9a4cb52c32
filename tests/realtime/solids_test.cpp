// Solids that Open CASCADE builds, in real time.

#include "on_device.hpp"
#include "support/cad_peer.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/solids.hpp"
#include "viewer/frame_check.hpp"

namespace pqtess::test {
namespace {

TEST_CASE_METHOD(OnDevice, "Seeded solids are closed in real time, and keep their volume",
                 "[gpu]") {
    const int kind = GENERATE(range(0, 6));
    CAPTURE(kind);
    Random random(3);
    const TopoDS_Shape shape = randomSolid(static_cast<SolidKind>(kind), random);
    const Sandbox box;
    writeWithOcct(shape, box / "a.stp", true);
    const Model model = load(box / "a.stp");
    RealtimeTessellator tessellator = make(model);
    const viewer::Camera camera = cameraOn(model);
    const FrameMesh mesh = meshOfFrame(context, tessellator, viewOf(camera, 0.5));
    const Solid solid = solidOf(mesh);
    CHECK(solid.watertight());
    CHECK(std::abs(solid.volume - volumeOf(shape)) < solid.area * camera.pixelSize());
    const viewer::FrameCheck found =
        viewer::FrameChecker(model, {}).check(mesh, tessellator, viewOf(camera, 0.5));
    CHECK(found.pixels <= 0.5);
    CHECK(found.backwardTriangles <= mesh.triangles.size() / 2000);
}

} // namespace
} // namespace pqtess::test
