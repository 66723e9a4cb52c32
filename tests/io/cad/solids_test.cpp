// What Open CASCADE builds and writes is meshed as Open CASCADE measures it.

#include "meshing/budgets.hpp"
#include "support/cad_peer.hpp"
#include "support/meshing.hpp"
#include "support/solids.hpp"

#include <Standard_Failure.hxx>

namespace pqtess::test {
namespace {

TEST_CASE("Seeded solids keep their volume, closure and distance through STEP and IGES") {
    constexpr double tolerance = 0.02;
    const int kind = GENERATE(range(0, 6));
    const unsigned seed = GENERATE(1U, 2U);
    Random random(seed);
    const TopoDS_Shape shape = randomSolid(static_cast<SolidKind>(kind), random);
    const double volume = volumeOf(shape);
    const Sandbox box;
    for (const auto& [name, parameterCurves, topology] : {std::tuple{"a.stp", true, true},
                                                          {"a.stp", false, true},
                                                          {"a.igs", true, true},
                                                          {"a.igs", false, true},
                                                          {"a.igs", true, false},
                                                          {"a.igs", false, false}}) {
        CAPTURE(kind, seed, name, parameterCurves, topology);
        writeWithOcct(shape, box / name, parameterCurves, topology);
        const Meshed made = meshWithNotes(load(box / name), {.tolerance = tolerance});
        const double reach = tolerance + made.mesh.info.gap;
        CAPTURE(made.notes);
        CHECK(made.notes.empty());
        // Open CASCADE writes some ellipses off their faces, and then must find that gap itself.
        // Between loose faces, sewing moves an edge by as much again, and that is counted at right
        // angles.
        if (made.mesh.info.gap >= tolerance) {
            const double ratio = made.mesh.info.gap / edgeToleranceOf(readWithOcct(box / name));
            CHECK(ratio > 0.95);
            CHECK(ratio < 1.05 * (topology ? 1 : std::sqrt(2.0)));
        }
        CHECK(made.solid.watertight());
        CHECK(std::abs(made.solid.volume - volume) <= made.solid.area * reach);
        CHECK(distanceToShape(made.mesh, shape, 20) <= reach);
    }
}

TEST_CASE("Seeded solids have no flaw under drawn options, up to a tenth of their size") {
    Random random(41);
    const Sandbox box;
    for (const SolidKind kind : {SolidKind::Fillet, SolidKind::Fillet, SolidKind::Fillet,
                                 SolidKind::Boolean, SolidKind::Sweep, SolidKind::Revolution}) {
        const TopoDS_Shape shape = randomSolid(kind, random);
        const double volume = volumeOf(shape);
        writeWithOcct(shape, box / "a.stp", false);
        const Model model = load(box / "a.stp");
        for (int round = 0; round < 20; ++round) {
            MeshOptions options{.tolerance = std::pow(10, random.between(-1.3, 0.4))};
            if (random.below(3) == 0)
                options.angleDegrees = random.between(25, 60);
            if (random.below(3) == 0)
                options.maxEdge = random.between(2, 8);
            const Meshed made = meshWithNotes(model, options);
            const double reach = *options.tolerance + made.mesh.info.gap;
            CAPTURE(kind, round, reach, made.notes);
            CHECK(isFlawless(made.mesh));
            CHECK(made.solid.watertight());
            CHECK(std::abs(made.solid.volume - volume) <= made.solid.area * reach);
            CHECK(distanceToShape(made.mesh, shape, 2) <= reach);
        }
    }
}

TEST_CASE("Seeded lofts, threads, booleans and blends have no flaw, with their numbers rounded") {
    const SolidKind kind =
        GENERATE(SolidKind::Loft, SolidKind::Thread, SolidKind::Blocks, SolidKind::Blends);
    const Sandbox box;
    int tried = 0;
    for (unsigned seed = 1; seed <= 8; ++seed) {
        Random random(seed);
        TopoDS_Shape shape;
        try {
            shape = randomSolid(kind, random);
        } catch (const Standard_Failure&) {
            continue; // Open CASCADE cannot build every one.
        }
        if (!isSound(shape))
            continue;
        ++tried;
        writeWithOcct(shape, box / "a.stp", false);
        const int digits = std::array{7, 8, 10, 15}[seed % 4];
        const Meshed made =
            meshWithNotes(parse(withDigits(readFile(box / "a.stp"), digits), "a"), {});
        CAPTURE(kind, seed, made.notes);
        CHECK(isFlawless(made.mesh));
        CHECK(made.solid.openEdges == 0);
        CHECK(made.solid.nullTriangles == 0);
        CHECK(std::abs(made.solid.volume - volumeOf(shape)) <=
              made.solid.area * (made.mesh.info.tolerance + made.mesh.info.gap));
    }
    CHECK(tried >= 3);
}

TEST_CASE("Few faces of real CAD files are triangulated twice") {
    size_t faces = 0, refilled = 0;
    for (const CadFile& file : cadFiles()) {
        const Model model = load(file.path);
        const MeshOptions options{.tolerance = file.tolerance};
        Progress progress({});
        const Complex complex = makeComplex(model, {}, file.tolerance);
        const std::vector<ErrorBudget> budgets = budgetsFor(
            complex, accuracyFor(model, complex, options, file.tolerance), options, progress);
        faces += complex.faces.size();
        refilled += meshFaces({complex, budgets, options, file.tolerance, progress}).refilled;
    }
    if (faces == 0)
        SKIP_TEST("the CAD files are absent");
    CAPTURE(faces, refilled);
    CHECK(refilled > 0);
    CHECK(15 * refilled < faces);
}

TEST_CASE("A part of an assembly is read once, and placed for each use") {
    const Sandbox box;
    writeWithOcct(drilledBlocks(5, true), box / "a.stp", false);
    const Model model = load(box / "a.stp");
    CHECK(model.faces.size() == 7);
    CHECK(inspectSeams(model).bodies == 5);
    CHECK(model.metresPerUnit == 1e-3);
}

TEST_CASE("Real CAD files have their area and volume, and their solids are closed") {
    const std::vector<CadFile> files = cadFiles();
    if (files.empty())
        SKIP_TEST("the CAD files are absent");
    for (const CadFile& file : files) {
        CAPTURE(file.path.filename());
        const Meshed made = meshWithNotes(load(file.path), {.tolerance = file.tolerance});
        CHECK(made.solid.nullTriangles == 0);
        CHECK((!file.closed || made.solid.openEdges == 0));
        if (file.doubtful)
            continue;
        CHECK(std::abs(made.solid.area / file.area - 1) <= 0.005);
        CHECK((!file.closed || std::abs(made.solid.volume - file.volume) <=
                                   file.area * (file.tolerance + made.mesh.info.gap)));
    }
}

TEST_CASE("A fine angle adds no flaw to a real file with wide gaps (slow)") {
    const std::vector<CadFile> files = cadFiles();
    if (files.empty())
        SKIP_TEST("the CAD files are absent");
    Tessellator cpu({.backend = Backend::Cpu});
    for (const CadFile& file : files) {
        const Model model = load(file.path);
        MeshOptions options{.tolerance = 100 * file.tolerance};
        const Mesh plain = cpu.tessellate(model, options);
        if (!isFlawless(plain) || plain.info.gap < file.tolerance / 10)
            continue;
        CAPTURE(file.path.filename());
        options.angleDegrees = 5;
        CHECK(isFlawless(cpu.tessellate(model, options)));
    }
}

} // namespace
} // namespace pqtess::test
