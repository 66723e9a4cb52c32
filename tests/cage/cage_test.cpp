// The meshes of cages, against a plain Catmull-Clark.

#include "plan/plan.hpp"
#include "support/cages.hpp"
#include "support/meshing.hpp"

#include <map>

namespace pqtess::test {
namespace {

/// The distance holds both ways, to a much finer mesh on the way back.
Meshed checkCageMesh(const Cage& cage, const Model& model, double tolerance, Random& random,
                     int points) {
    Meshed made = meshWithNotes(model, {.tolerance = tolerance});
    CHECK(made.mesh.info.gap <= tolerance / 4);
    CHECK(farthestFrom(made.mesh, limitPoints(cage, random, points)) <= tolerance);
    const Mesh finer = Tessellator({Backend::Cpu}).tessellate(model, {.tolerance = tolerance / 16});
    CHECK(farthestFrom(finer, pointsOn(made.mesh, random, points)) <= tolerance * 17 / 16);
    CHECK(made.solid.nullTriangles == 0);
    CHECK(!contains(made.notes, "proven"));
    return made;
}

/// In degrees, between vertices that have one position.
double largestKink(const Mesh& mesh) {
    std::map<std::array<float, 3>, Vec3f> normals;
    float most = 0;
    for (const auto& [at, normal] : mesh.vertices)
        most = std::max(
            most,
            glm::distance(normals.try_emplace({at.x, at.y, at.z}, normal).first->second, normal));
    return glm::degrees(most);
}

TEST_CASE(
    "A random cage's mesh is closed where the cage is, and within the tolerance of its limit") {
    const unsigned traits = GENERATE(range(0U, 16U));
    CAPTURE(traits);
    Random random(traits);
    const Cage cage = randomCage(random, traits);
    const double tolerance = random.between(1e-3, 1e-2);
    const Meshed made = checkCageMesh(cage, subdivide(cage, tolerance), tolerance, random, 120);
    CHECK((made.solid.openEdges == 0) == (traits <= Creased));
    CHECK((made.solid.badEdges == 0 || (traits & NonManifold) != 0));
    CHECK(contains(made.notes, "open edge") == (traits > Creased));
}

TEST_CASE("Caps are within their gap of the limit, and the other patches are exact") {
    const unsigned seed = GENERATE(range(20U, 28U));
    CAPTURE(seed);
    Random random(seed);
    const Cage cage = randomCage(random, seed % 4);
    const double tolerance = seed % 3 == 0 ? 3e-5 : 1e-2;
    const Model model = subdivide(cage, tolerance);
    CHECK(model.gap <= 1.0001 * tolerance / 5);
    CHECK(farthestFrom(model.patches, limitPoints(cage, random, 150)) <= model.gap);
    CHECK((meshWithNotes(model, {.segments = Segments{2}}).solid.openEdges == 0) == (seed % 4 < 2));
}

TEST_CASE("No valence is refused, and a pole has one normal") {
    const std::uint32_t valence = GENERATE(3U, 16U, 57U, 200U);
    CAPTURE(valence);
    Random random(valence);
    const Cage cage = spindle(valence);
    const Meshed made = checkCageMesh(cage, subdivide(cage, 1e-2), 1e-2, random, 24);
    CHECK(made.solid.watertight());
    CHECK(made.solid.euler == 2);
    CHECK(largestKink(made.mesh) < 0.01);
    CHECK(isFlawless(made.mesh));
}

TEST_CASE("The thin wedges of a cone have no triangle that faces backwards") {
    const auto [sides, height] =
        GENERATE(table<std::uint32_t, double>({{26, 2}, {67, 2}, {120, 0.3}}));
    Cage cone{{{0.1, 0, height}}, {{}}};
    for (std::uint32_t k = 0; k < sides; ++k) {
        const double angle = glm::radians(360.0) * k / sides;
        cone.vertices.emplace_back(1.3 * std::cos(angle), std::sin(angle), 0);
        cone.faces[0].vertices.push_back(sides - k);
        cone.faces.push_back({{k + 1, (k + 1) % sides + 1, 0}});
    }
    const Model model = subdivide(cone);
    Tessellator cpu({Backend::Cpu});
    CHECK(isFlawless(cpu.tessellate(model, {})));
    CHECK(cpu.validate(model, {}).backwardTriangles == 0);
}

TEST_CASE("A cage is meshed to a finer tolerance than it was subdivided for, until float32 ends") {
    const Cage cage = house(GENERATE(0.6, 3.5, 9.5));
    const Model model = subdivide(cage, 0.1);
    Random random(1);
    const Meshed made = checkCageMesh(cage, model, 5e-4, random, 100);
    CHECK(made.solid.watertight());
    CHECK(isFlawless(made.mesh));
    checkError(ErrorKind::Limit, {"float32"}, [&] { meshWithNotes(model, {.tolerance = 1e-8}); });
}

TEST_CASE("A pinned tip is reached, and a crease that is too narrow to mesh is shaded as sharp") {
    Cage cone = spindle(8);
    cone.creases = {{16, 16, 10}};
    const Meshed pinned = meshWithNotes(subdivide(cone), {.strict = true});
    CHECK(pinned.solid.watertight());
    CHECK(boundsOf(pinned.mesh).max.z == Approx(1.2));

    Cage prism = spindle(4);
    for (const CageFace& face : prism.faces)
        for (std::size_t k = 0; k < face.vertices.size(); ++k)
            prism.creases.push_back(
                {face.vertices[k], face.vertices[(k + 1) % face.vertices.size()], 9.5});
    const Meshed made = meshWithNotes(subdivide(prism), {.tolerance = 5e-3, .strict = true});
    CHECK(made.solid.volume == Approx(2 + 2.0 / 3).epsilon(0.01));
    for (const auto& [a, b, c] : made.mesh.triangles) {
        const std::vector<Vertex>& at = made.mesh.vertices;
        const Vec3f front = glm::normalize(
            glm::cross(at[b].position - at[a].position, at[c].position - at[a].position));
        REQUIRE(glm::dot(front, at[a].normal) > 0.99);
    }
}

TEST_CASE("A cage whose border is drawn into one point has no null triangle") {
    const Cage fan{{{0, 0, 1}, {0, 0, 1}, {2, 0, 0}, {0, 2, 0}}, {{{0, 2, 3, 1}}}};
    const Meshed made = meshWithNotes(subdivide(fan), {});
    CHECK(isFlawless(made.mesh));
    CHECK(made.solid.nullTriangles == 0);
}

TEST_CASE("A cage's mesh keeps the other options") {
    const Model model = subdivide(house(0));
    const Meshed plain = meshWithNotes(model, {.tolerance = 1e-2});
    CHECK(meshWithNotes(model, {.tolerance = 1e-2, .flip = true}).solid.volume ==
          Approx(-plain.solid.volume));
    const Mesh welded = meshWithNotes(model, {.tolerance = 1e-3, .weld = true}).mesh;
    CHECK(welded.vertices.size() == welded.triangles.size() / 2 + 2);
    const std::size_t limited = meshWithNotes(model, {.maxTriangles = 5000}).mesh.triangles.size();
    CHECK((limited <= 5000 && limited > 4000));
    CHECK(meshWithNotes(model, {.faceIds = true}).mesh.info.parts.size() == 8);
    const Mesh even =
        meshWithNotes(model, {.tolerance = 1, .angleDegrees = 12, .maxEdge = 0.2}).mesh;
    float longest = 0, turn = 0;
    for (const Triangle& triangle : even.triangles) {
        for (std::size_t k = 0; k < 3; ++k) {
            const Vertex &a = even.vertices[triangle[k]], &b = even.vertices[triangle[(k + 1) % 3]];
            longest = std::max(longest, glm::distance(a.position, b.position));
            turn = std::max(turn, glm::distance(a.normal, b.normal));
        }
    }
    CHECK(longest <= 0.2);
    CHECK(glm::degrees(turn) <= 12);
    CHECK(sameBytes(plain.mesh,
                    Tessellator({Backend::Cpu, "", 1}).tessellate(model, {.tolerance = 1e-2})));
}

TEST_CASE("Every back end makes the mesh of a cage, whose fine faces it is not told one by one",
          "[gpu]") {
    const Model model = subdivide(house(2.5));
    const MeshOptions options{.tolerance = 1e-4};
    for (const Backend backend : {Backend::Cpu, Backend::Gpu})
        CHECK(Tessellator({backend}).validate(model, options).passed);
    Progress progress({});
    const Plan plan = makePlan(model, options, progress);
    std::uint64_t listed = 0;
    for (const TriangleList& list : plan.lists)
        listed += list.triangles.size();
    CHECK(10 * listed < plan.info.triangles);
}

TEST_CASE("A model that has been changed is meshed as it is, and not from its cage") {
    Model model = subdivide(house(0), 1e-2);
    const double whole = meshWithNotes(model, {.tolerance = 1e-2}).solid.area;
    SECTION("a colour") {
        model.patches[1].setLook({Colour(1, 0, 0)});
        CHECK(meshWithNotes(model, {.tolerance = 1e-2}).mesh.info.parts.size() == 3);
    }
    SECTION("its points") {
        model.patches = transformed(model, 2, Vec3(0)).patches;
        CHECK(meshWithNotes(model, {.tolerance = 2e-2}).solid.area ==
              Approx(4 * whole).epsilon(0.01));
    }
    SECTION("its (p,q)") {
        model.setShape({1, 0.5});
        CHECK(contains(meshWithNotes(model, {.tolerance = 1e-2}).notes, "seam"));
    }
}

} // namespace
} // namespace pqtess::test
