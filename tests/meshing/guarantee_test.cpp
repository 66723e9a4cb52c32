// The guarantee under every option, judged from the mesh alone.

#include "models/models.hpp"
#include "plan/plan.hpp"
#include "support/boxes.hpp"
#include "support/cad_text.hpp"
#include "support/files.hpp"
#include "support/meshing.hpp"

#include <numbers>

namespace pqtess::test {
namespace {

bool has(const Mesh& mesh, std::string_view code) {
    return std::ranges::count(mesh.info.diagnostics, code, &Diagnostic::code) > 0;
}

double longestEdgeOf(const Mesh& mesh) {
    float longest = 0;
    for (const Facet& facet : facetsOf(mesh))
        for (size_t k = 0; k < 3; ++k)
            longest = std::max(longest, glm::distance(facet[k], facet[(k + 1) % 3]));
    return longest;
}

/// By trying every edge against every triangle.
size_t piercingsOf(const Mesh& mesh) {
    const std::vector<Facet> facets = facetsOf(mesh);
    const auto volume = [](const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
        return glm::dot(glm::cross(b - a, c - a), d - a);
    };
    size_t count = 0;
    for (size_t i = 0; i < facets.size(); i += 1 + facets.size() / 150) {
        const Vec3 p = facets[i][0], q = facets[i][1];
        for (const auto& [a, b, c] : facets)
            if (volume(a, b, c, p) * volume(a, b, c, q) < -1e-20)
                count += std::abs(glm::sign(volume(p, q, a, b)) + glm::sign(volume(p, q, b, c)) +
                                  glm::sign(volume(p, q, c, a))) == 3
                             ? 1U
                             : 0U;
    }
    return count;
}

/// Heights that are nearly level along the border, and bumpy inside.
SplineSurface heightField(Random& random, int spans) {
    return splineFrom(3, evenKnots(3, spans), evenKnots(3, spans), [&](int i, int j) {
        const bool isInside = std::min(i, j) > 0 && std::max(i, j) < spans + 2;
        return Vec4(i, j, random.between(-1, 1) * (isInside ? 1.5 : 0.01), 1);
    });
}

SplineSurface sheetAt(const Vec3& corner, double width, double height) {
    return parallelogram(corner, {width, 0, 0}, {0, height, 0});
}

Model looseBodyOf(const std::vector<SplineSurface>& surfaces) {
    Model model{.patches = {}, .curves = {}, .bodies = {{"", true}}};
    for (const SplineSurface& surface : surfaces)
        model.faces.push_back({.surface = surface, .body = 0});
    return model;
}

/// One solid: a ball with a cavity, whose centres are `offset` apart.
Model hollowBall(double radius, double wall, double offset) {
    StepText s;
    const auto shell = [&](double r, double x) {
        return s.add("CLOSED_SHELL('',({}))",
                     s.add("ADVANCED_FACE('',(),{},.T.)",
                           s.add("SPHERICAL_SURFACE('',{},{})",
                                 s.add("AXIS2_PLACEMENT_3D('',{},{},$)", s.point(x, 0),
                                       s.direction(r == radius ? 0 : 2, 1, 1)),
                                 r)));
    };
    s.representation(
        s.add("BREP_WITH_VOIDS('',{},({}))", shell(radius, 0), shell(radius - wall, offset)));
    return parse(s.text(), "ball");
}

TEST_CASE("Under any drawn options a mesh is right, or has a flaw that says why not") {
    Random random(211);
    const std::vector<Model> all{models::flange(), models::make("ball"), models::make("vase"),
                                 bulgingCube(0.4), hollowBall(3, 1, 0.2)};
    for (size_t round = 0; round < 30; ++round) {
        Model model = all[round % all.size()];
        model.setShape({1, random.below(2) == 0 ? 1 : random.between(0.6, 1)});
        const double size = model.bounds().diagonal();
        MeshOptions options{.weld = random.below(2) == 0};
        if (random.below(5) == 0) {
            options.segments = Segments{4 + random.below(20), 4 + random.below(20)};
        } else {
            options.tolerance = size * std::pow(10, random.between(-3.5, -1.5));
            if (random.below(2) == 0)
                options.angleDegrees = random.between(15, 60);
            if (random.below(2) == 0)
                options.maxEdge = size * random.between(0.03, 0.3);
        }
        const Meshed made = meshWithNotes(model, options);
        CAPTURE(round, made.notes);
        CHECK(made.solid.openEdges + made.solid.badEdges ==
              (inspectSeams(model).open > 0 ? made.solid.openEdges : 0));
        CHECK((made.solid.nullTriangles == 0 || has(made.mesh, "malformed-triangles")));
        CHECK(longestEdgeOf(made.mesh) <= options.maxEdge.value_or(HUGE_VAL));
        CHECK((isFlawless(made.mesh) || options.segments));
    }
}

TEST_CASE("Height fields face up everywhere, with or without an angle") {
    Random random(212);
    for (int round = 0; round < 8; ++round) {
        const Model model = faceOf(heightField(random, 3 + round));
        MeshOptions options{.tolerance = random.between(3e-3, 2e-2)};
        const size_t plain = meshWithNotes(model, options).mesh.triangles.size();
        if (round % 2 == 1)
            options.angleDegrees = 20;
        const Meshed made = meshWithNotes(model, options);
        CAPTURE(round, made.notes);
        CHECK(isFlawless(made.mesh));
        CHECK(made.mesh.triangles.size() <= 8 * plain);
    }
}

TEST_CASE("The angle spends few triangles on ripples far below the tolerance, and says so") {

    const Model ripples =
        faceOf(splineFrom(3, evenKnots(3, 300), evenKnots(3, 1),
                          [&](int i, int j) { return Vec4(i * 1e-3, j * 30, i % 2 * 1e-3, 1); }));
    const Mesh mesh = meshWithNotes(ripples, {.angleDegrees = 5}).mesh;
    CHECK(mesh.triangles.size() < 5000);
    CHECK(has(mesh, "angle-not-kept"));
    const Patch cusp = patchFrom(3, 1, [](int i, int j) {
        return Vec3(i == 1 || i == 3 ? 1 : 0, j, i == 1 || i == 2 ? 1 : 0);
    });
    CHECK(meshWithNotes({{cusp}, {}}, {.angleDegrees = 5}).mesh.triangles.size() < 5000);
}

TEST_CASE("A wall thinner than the tolerance is refined until its skins are apart") {
    Random random(214);
    for (int round = 0; round < 3; ++round) {
        const Model ball = hollowBall(10, random.between(0.05, 0.1), 0);
        const Mesh grid = meshWithNotes(ball, {.segments = Segments{7}}).mesh;
        CHECK(piercingsOf(grid) > 0);
        CHECK(has(grid, "self-intersection"));
        const Mesh mesh = meshWithNotes(ball, {.tolerance = 0.4}).mesh;
        CHECK(piercingsOf(mesh) == 0);
        CHECK(isFlawless(mesh));
    }
}

TEST_CASE("A thin tube does not cross itself") {
    const Meshed made = meshWithNotes(load(sourceDir / "tests/io/cad/cases/thin-tube.stp"), {});
    CHECK(piercingsOf(made.mesh) == 0);
    CHECK(made.solid.watertight());
    CHECK(isFlawless(made.mesh));
}

TEST_CASE("Grids are searched for crossings, however fine they are") {
    // A dent this deep in each face of a cube reaches through the others.
    for (const MeshOptions& options :
         {MeshOptions{.segments = Segments{9}}, MeshOptions{.segments = Segments{300}},
          MeshOptions{.tolerance = 1e-3}}) {
        const auto crosses = [&](double bulge) {
            return has(Tessellator({Backend::Cpu}).tessellate(bulgingCube(bulge), options),
                       "self-intersection");
        };
        CHECK(!crosses(0.5));
        CHECK(crosses(-3));
    }
    CHECK(piercingsOf(meshWithNotes(bulgingCube(-3), {.segments = Segments{9}}).mesh) > 0);
}

TEST_CASE("Where the faces of a file cross, refinement stops and is undone") {
    const size_t apart =
        meshWithNotes(hollowBall(10, 3, 0), {.tolerance = 0.05}).mesh.triangles.size();
    for (const double offset : {4.0, 9.0}) {
        const Mesh mesh = meshWithNotes(hollowBall(10, 3, offset), {.tolerance = 0.05}).mesh;
        CHECK(has(mesh, "self-intersection"));
        CHECK(5 * mesh.triangles.size() < 6 * apart);
    }
}

TEST_CASE("A wall is parted too if the tolerance is hundreds of times its thickness") {
    Random random(216);
    for (int round = 0; round < 3; ++round) {
        const Model ball = hollowBall(10, random.between(0.005, 0.01), 0);
        const MeshOptions options{.tolerance = random.between(0.8, 2)};
        const Mesh mesh = meshWithNotes(ball, options).mesh;
        CHECK(isFlawless(mesh));
        CHECK(piercingsOf(mesh) == 0);
    }
}

TEST_CASE("Where an even grid crosses itself, the flaw does not blame the model") {
    const Meshed made = meshWithNotes(hollowBall(10, 0.05, 0), {.segments = Segments{8}});
    CHECK(piercingsOf(made.mesh) > 0);
    REQUIRE(has(made.mesh, "self-intersection"));
    CHECK(made.notes.find("an even grid is not refined") != std::string::npos);
}

TEST_CASE("A solid that crosses itself has a flaw, for which strict options refuse it") {
    const Model ball = hollowBall(10, 1, 3);
    const Mesh mesh = meshWithNotes(ball, {.tolerance = 0.4}).mesh;
    REQUIRE(has(mesh, "self-intersection"));
    CHECK(mesh.info.diagnostics.back().body == 0);
    CHECK(mesh.info.diagnostics.back().count > 0);
    checkError(ErrorKind::Check, {"self-intersection"},
               [&] { meshWithNotes(ball, {.tolerance = 0.4, .strict = true}); });
}

TEST_CASE("A face that crosses itself is found, whatever kind its file calls it") {
    // The profile is a figure of eight.
    const SplineSurface ring = revolved(
        {3,
         evenKnots(3, 3),
         {{5, 1, 0, 1}, {4, 1, 0, 1}, {4, -2, 0, 1}, {9, 3, 0, 1}, {7, -4, 0, 1}, {5, 1, 0, 1}}});
    for (const SurfaceKind kind : {SurfaceKind::Spline, SurfaceKind::Torus}) {
        Model model = looseBodyOf({ring});
        model.faces[0].kind = kind;
        const Mesh mesh = meshWithNotes(model, {.tolerance = 0.3}).mesh;
        CHECK(has(mesh, "self-intersection"));
    }
}

TEST_CASE("By default a tiny hole has twelve sides, and a tiny body a tolerance of its own") {
    Random random(215);
    for (int round = 0; round < 5; ++round) {
        const Model plate = faceOf(sheetAt(Vec3(0), 2000, 2000),
                                   {polyline({{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}),
                                    circleAt({0.5, 0.5}, random.between(1e-4, 1e-3))});
        CHECK(meshWithNotes(plate, {}).solid.openEdges == 4 + 12);
        CHECK(meshWithNotes(plate, {.tolerance = 1}).solid.openEdges < 4 + 12);
    }
    Model both = hollowBall(1, 0.5, 0);
    both.faces.push_back({sheetAt(Vec3(0), 2000, 2000)});
    CHECK(meshWithNotes(both, {}).solid.area - 4e6 == Approx(5 * std::numbers::pi).epsilon(0.015));
}

TEST_CASE("A long model is meshed far below its size, within the tolerance in float32") {
    const Model tube = faceOf(revolved(polyline({{5, 0}, {5, 3000}})));
    for (const Backend backend : {Backend::Cpu, Backend::Reference})
        for (const Vertex& vertex :
             Tessellator({backend}).tessellate(tube, {.tolerance = 2e-3}).vertices)
            REQUIRE(std::hypot(vertex.position.x, vertex.position.y) == Approx(5).margin(1e-4));
}

TEST_CASE("Sewing reports what it moves, keeps to its limit, and leaves stacked sheets apart") {
    Random random(216);
    for (int round = 0; round < 6; ++round) {
        const double slit = random.between(0.02, 0.2);
        const Model beside =
            looseBodyOf({sheetAt(Vec3(0), 50, 60), sheetAt({50 + slit, 0, 0}, 50, 60)});
        CHECK(meshWithNotes(beside, {.tolerance = slit / 2}).mesh.info.openEdges == 8);
        const MeshInfo sewn = meshWithNotes(beside, {.seams = {.sewTolerance = 0.25}}).mesh.info;
        CHECK(sewn.openEdges == 6);
        CHECK(sewn.gap >= slit * 0.999);
        CHECK(sewn.gap <= slit * 1.5);
        for (const double limit : {0.0, 0.99 * slit})
            CHECK(meshWithNotes(beside, {.seams = {.sewTolerance = limit}}).mesh.info.openEdges ==
                  8);
        const Model stacked = looseBodyOf(
            {sheetAt(Vec3(0), 100, 100), sheetAt({0, 0, slit}, 100, random.between(50, 100))});
        CHECK(meshWithNotes(stacked, {}).mesh.info.openEdges == 8);
    }
}

TEST_CASE("A polygon of very many sides has no null triangle") {
    constexpr size_t sides = 20'000;
    const auto corner = [](size_t k) {
        const double angle = 2 * std::numbers::pi * static_cast<double>(k % sides) / sides;
        return Vec4(3333 * std::cos(angle), 3333 * std::sin(angle), 0, 1);
    };
    Model model = faceOf(sheetAt({-3400, -3400, 0}, 6800, 6800));
    model.faces[0].loops.resize(1);
    for (size_t k = 0; k < sides; ++k) {
        model.edges.push_back({1, evenKnots(1, 1), {corner(k), corner(k + 1)}});
        model.faces[0].loops[0].push_back({.edge = k});
    }
    const Meshed made = meshWithNotes(model, {.tolerance = 1});
    CHECK(made.solid.openEdges == sides);
    CHECK(made.solid.nullTriangles == 0);
    CHECK(isFlawless(made.mesh));
}

TEST_CASE("A small face keeps its share of a very fine even grid") {
    const Model disc =
        faceOf(splineOf(models::make("sail").patches[0]), {circleAt({0.5, 0.5}, 0.02)});
    CHECK(static_cast<double>(
              meshWithNotes(disc, {.segments = Segments{2000}}).mesh.triangles.size()) >
          1.8 * std::numbers::pi * 40 * 40);
}

TEST_CASE(
    "A limit on triangles is nearly reached, and the tolerance that it reports gives that mesh") {
    for (const Model& model : {models::flange(), models::make("vase")}) {
        const Mesh mesh = meshWithNotes(model, {.maxTriangles = 6000}).mesh;
        CHECK(mesh.triangles.size() <= 6000);
        CHECK(mesh.triangles.size() > 5500);
        CHECK(sameBytes(mesh, meshWithNotes(model, {.tolerance = mesh.info.tolerance}).mesh));
        checkError(ErrorKind::Limit, {"coarsest mesh has"},
                   [&] { meshWithNotes(model, {.maxTriangles = 3}); });
    }
}

TEST_CASE("Faces that are whole patches get the grids of those patches") {
    const Model patches = bulgingCube(0.4);
    Model faces;
    for (const Patch& patch : patches.patches)
        faces.faces.push_back({splineOf(patch)});
    const Meshed made = checkGuarantee(faces, 1e-4);
    CHECK(made.solid.watertight());
    Progress progress({});
    const auto gridsOf = [&](const Model& model) {
        return std::ranges::count_if(
            makePlan(model, {.tolerance = 1e-4}, progress).layouts,
            [](const gpu::Layout& layout) { return layout.u.segments > 0; });
    };
    CHECK(gridsOf(faces) >= 5); // One is ruled, and needs too few triangles to repay a grid.
    CHECK(Tessellator({Backend::Cpu}).validate(faces, {.tolerance = 1e-3}).passed);
}

TEST_CASE("A hole that touches the rim shares a vertex with it") {
    const Model model =
        faceOf(sheetAt(Vec3(0), 1, 1), {polyline({{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}),
                                        polyline({{0.5, 0}, {0.7, 0.4}, {0.3, 0.4}, {0.5, 0}})});
    const Meshed made = checkGuarantee(model, 1e-3);
    CHECK(made.solid.area == Approx(0.92));
    CHECK(made.solid.openEdges == 8);
}

TEST_CASE("A face past a limit costs only itself when the work is to keep going") {
    Model model = faceOf(revolved(polyline({{1, 0}, {1, 2}})));
    model.faces.push_back({sheetAt({0, 0, 5}, 1e-2, 1e-2)});
    checkError(ErrorKind::Limit, {"face 0", "limit"},
               [&] { meshWithNotes(model, {.maxEdge = 2e-4}); });
    const Mesh rest = meshWithNotes(model, {.keepGoing = true, .maxEdge = 2e-4}).mesh;
    CHECK(rest.info.failedFaces == std::vector<size_t>{0});
    CHECK(rest.info.diagnostics[0].face == 0);
    CHECK(rest.info.diagnostics[0].severity == Severity::Flaw);
}

} // namespace
} // namespace pqtess::test
