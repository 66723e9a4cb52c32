// Solids that Open CASCADE builds, in real time.

#include "models/models.hpp"
#include "on_device.hpp"
#include "support/cad_peer.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/solids.hpp"
#include "validate/device/frame_check.hpp"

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
    const FrameReport found =
        checkFrame(mesh, tessellator, {{viewOf(camera, 0.5)}}, Yardstick(model, {}));
    CHECK(found.passed());
    CHECK(found.pixels <= 0.5);
    CHECK(found.backwardTriangles <= mesh.triangles.size() / 2000);
}

TEST_CASE_METHOD(OnDevice, "Real CAD files are closed in real time, and face outward (slow)",
                 "[gpu]") {
    const std::vector<CadFile> files = cadFiles();
    if (files.empty())
        SKIP_TEST("the CAD files are absent");
    RealtimeTessellator tessellator = make(models::make("ball"), 128 << 20);
    size_t excused = 0;
    for (const CadFile& file : files) {
        CAPTURE(file.path.filename());
        const Model model = load(file.path);
        tessellator.setModel(model);
        const FrameMesh mesh = meshOfFrame(context, tessellator, viewOf(cameraOn(model), 0.5));
        CHECK((!file.closed || solidOf(mesh).openEdges == 0));
        const auto facesBackward = [&](const Triangle& triangle) {
            const Vertex &a = mesh.vertices[triangle[0]], &b = mesh.vertices[triangle[1]],
                         &c = mesh.vertices[triangle[2]];
            return glm::dot(
                       glm::cross(Vec3(b.position - a.position), Vec3(c.position - a.position)),
                       Vec3(a.normal + b.normal + c.normal)) < 0;
        };
        if (2000 * std::ranges::count_if(mesh.triangles, facesBackward) >
            std::ssize(mesh.triangles)) {
            // Its loops run over themselves, and that is told.
            CHECK(std::ranges::count(tessellator.diagnostics(), Severity::Flaw,
                                     &Diagnostic::severity) > 0);
            ++excused;
        }
    }
    CHECK(excused <= 2);
}

} // namespace
} // namespace pqtess::test
