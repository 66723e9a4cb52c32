// Meshing to a tolerance, against Open CASCADE's BRepMesh.

#include "bench.hpp"
#include "support/cad_peer.hpp"
#include "support/files.hpp"
#include "support/measures.hpp"
#include "support/occt.hpp"
#include "support/shapes.hpp"

#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <TopoDS_Face.hxx>
#include <fmt/core.h>

namespace pqtess::bench {
namespace {

struct Meshed {
    double triangles = 0;
    double seconds = 0;
};

/// Sewing is not timed.
Meshed withBrepMesh(const Model& model, double deflection) {
    BRepBuilderAPI_Sewing sewing(1e-5 * model.bounds().diagonal());
    for (const Patch& patch : model.patches)
        sewing.Add(BRepBuilderAPI_MakeFace(test::toOcct(patch), 1e-7).Face());
    sewing.Perform();
    const TopoDS_Shape shape = sewing.SewedShape();
    Meshed meshed;
    meshed.seconds = secondsOnce(
        [&] { meshed.triangles = static_cast<double>(test::meshWithOcct(shape, deflection)); });
    return meshed;
}

} // namespace

void meshing() {
    heading("Triangles for a tolerance, against BRepMesh on sewn faces with an angle of 1.5 rad");
    if (!std::filesystem::exists(test::corpus)) {
        fmt::print("  skipped: the public models are not in {}\n", test::corpus.string());
        return;
    }
    Tessellator cpu({.backend = Backend::Cpu});
    for (const auto& [name, tolerance, target] : {std::tuple{"teapot", 1e-3, 0.8},
                                                  {"teacup", 1e-3, 0.8},
                                                  {"gumbo", 1e-2, 0.6},
                                                  {"gumbo", 0.1, 1.0}}) {
        const Model model =
            test::numbered(load(test::corpus / "bpt" / (std::string(name) + ".bpt")));
        const Mesh mesh = cpu.tessellate(model, {.tolerance = tolerance, .uv = true});
        const double distance = test::distanceToModel(mesh, model);
        require(distance <= tolerance, "pqtess");
        const Meshed theirs = withBrepMesh(model, tolerance);
        atMost(fmt::format("{} at {:g}: {} / {:.0f}, {:.0f}% of it used", name, tolerance,
                           mesh.triangles.size(), theirs.triangles, 100 * distance / tolerance),
               static_cast<double>(mesh.triangles.size()) / theirs.triangles, target);
    }
    const Model teapot = load(test::corpus / "bpt/teapot.bpt");
    const MeshOptions fine{.tolerance = 1e-4};
    const double ours = secondsOf(5, [&] { cpu.tessellate(teapot, fine); });
    require(cpu.validate(teapot, fine).passed, "pqtess");
    const double theirs = withBrepMesh(teapot, 1e-4).seconds;
    atLeast(fmt::format("teapot at 1e-4: BRepMesh's {:.2f} s / cpu's {:.3f} s", theirs, ours),
            theirs / ours, 300);
}

} // namespace pqtess::bench
