// Meshing to a tolerance, against Open CASCADE's BRepMesh.

#include "bench.hpp"
#include "models/models.hpp"
#include "support/cad_peer.hpp"
#include "support/files.hpp"
#include "support/measures.hpp"
#include "support/occt.hpp"
#include "support/shapes.hpp"
#include "support/splines.hpp"

#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <TopoDS_Face.hxx>
#include <fmt/format.h>

namespace pqtess::bench {
namespace {

struct Meshed {
    double triangles = 0;
    double seconds = 0;
};

/// Sewing is not timed.
Meshed withBrepMesh(const Model& model, double deflection, double area) {
    BRepBuilderAPI_Sewing sewing(1e-5 * model.bounds().diagonal());
    for (const Patch& patch : model.patches)
        sewing.Add(BRepBuilderAPI_MakeFace(test::toOcct(patch), 1e-7).Face());
    sewing.Perform();
    const TopoDS_Shape shape = sewing.SewedShape();
    Meshed meshed;
    meshed.seconds = secondsOnce(
        [&] { meshed.triangles = static_cast<double>(test::meshWithOcct(shape, deflection)); });
    // The same area shows that no face is missing.
    require(std::abs(test::areaOfTriangles(shape) / area - 1) < 0.05, "BRepMesh");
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
        const Meshed theirs =
            withBrepMesh(model, tolerance, test::Solid(test::facetsOf(mesh)).area);
        atMost(fmt::format("{} at {:g}: {} / {:.0f}, {:.0f}% of it used", name, tolerance,
                           mesh.triangles.size(), theirs.triangles, 100 * distance / tolerance),
               static_cast<double>(mesh.triangles.size()) / theirs.triangles, target);
    }
    const Model teapot = load(test::corpus / "bpt/teapot.bpt");
    const MeshOptions fine{.tolerance = 1e-4};
    Mesh mesh;
    const double ours = secondsOf(101, [&] { cpu.tessellate(teapot, fine, mesh); });
    require(cpu.validate(teapot, fine).passed, "pqtess");
    const double theirs =
        withBrepMesh(teapot, 1e-4, test::Solid(test::facetsOf(mesh)).area).seconds;
    atLeast(fmt::format("teapot at 1e-4: BRepMesh's {:.2f} s / cpu's {:.3f} s", theirs, ours),
            theirs / ours, 300);
    Model faces;
    for (const Patch& patch : teapot.patches)
        faces.faces.push_back({test::splineOf(patch)});
    atMost("the same teapot as 32 faces / as patches",
           secondsOf(21, [&] { cpu.tessellate(faces, fine, mesh); }) / ours, 3);
}

void planning() {
    heading("The cost of the proof on cpu: the time to a tolerance / that of an even grid");
    Tessellator cpu({.backend = Backend::Cpu});
    const auto compare = [&](const char* name, const Model& model, std::optional<double> tolerance,
                             int segments, double target) {
        const MeshOptions proven{.tolerance = tolerance};
        const MeshOptions even{.segments = Segments{segments}};
        Mesh mesh;
        Mesh grid;
        std::vector<double> ours;
        std::vector<double> ratios;
        for (int run = 0; run < 7; ++run) {
            ours.push_back(secondsOnce([&] { cpu.tessellate(model, proven, mesh); }));
            ratios.push_back(ours.back() / secondsOnce([&] { cpu.tessellate(model, even, grid); }));
        }
        for (const auto& [options, made] : {std::pair{&proven, &mesh}, {&even, &grid}})
            require(cpu.validate(model, *options).passed &&
                        test::sameBytes(*made, cpu.tessellate(model, *options)),
                    name);
        atMost(fmt::format("{}, {:.3f} s / {} segments", name, medianOf(ours), segments),
               medianOf(ratios), target);
    };
    compare("waves at the default", models::make("waves"), {}, 2, 3);
    compare("100,000 patches within 0.02", models::terrain(100'000, 3), 0.02, 8, 6);
}

} // namespace pqtess::bench
