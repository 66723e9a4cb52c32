// Trimmed faces, through the public API.

#include "models/models.hpp"
#include "support/backends.hpp"
#include "support/meshing.hpp"

#include <numbers>

namespace pqtess::test {
namespace {

SplineSurface unitSquare() {
    return splineFrom(1, evenKnots(1, 1), evenKnots(1, 1),
                      [](int i, int j) { return Vec4(i, j, 0, 1); });
}

const SplineCurve squareBorder = polyline({{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}});

/// By Pappus's rule for the fillet and the countersinks.
double flangeVolume() {
    using std::numbers::pi;
    const double plate = (80 * 80 - (4 - pi) * 12 * 12) * 8, pipe = pi * 20 * 20 * (42 - 8);
    const double fillet = 2 * pi * (25 * 22.5 - pi * 25 / 4 * (25 - 20 / (3 * pi)));
    const double bolt = pi * 4.5 * 4.5 * 8 + 2 * pi * 2 * (4.5 + 2.0 / 3);
    return plate + pipe + fillet - pi * 14 * 14 * 42 - 4 * bolt;
}

SMALL_BACKEND_TEST(flangeIsSolid,
                   "A solid of trimmed faces is closed and has its volume, however it is meshed") {
    const Model flange = models::flange();
    for (const MeshOptions& options : {MeshOptions{.tolerance = 0.5},
                                       {.tolerance = 0.02, .uv = true},
                                       {.tolerance = 0.5, .angleDegrees = 10},
                                       {.segments = Segments{24}},
                                       {.tolerance = 0.05, .weld = true}}) {
        const Mesh mesh = tessellator.tessellate(flange, options);
        const Solid solid(facetsOf(mesh));
        CAPTURE(mesh.triangles.size());
        CHECK(solid.watertight());
        CHECK(solid.euler == 2 - 2 * 5);
        CHECK(std::abs(solid.volume - flangeVolume()) <
              solid.area * options.tolerance.value_or(0.2) / 2);
        CHECK(tessellator.validate(flange, options).passed);

        std::vector<Vertex> vertices;
        std::vector<Triangle> triangles;
        tessellator.stream(flange, options, [&](const MeshInfo&, const MeshChunk& chunk) {
            vertices.insert(vertices.end(), chunk.vertices.begin(), chunk.vertices.end());
            triangles.insert(triangles.end(), chunk.triangles.begin(), chunk.triangles.end());
        });
        CHECK((facetsOf(vertices, triangles) == facetsOf(mesh)));
    }
}

TEST_CASE("On faces the angle limits the turn along each edge, and welding shares every vertex") {
    const Mesh mesh = meshWithNotes(models::flange(), {.tolerance = 5, .angleDegrees = 12}).mesh;
    float least = 1;
    for (const Triangle& t : mesh.triangles)
        for (std::size_t k = 0; k < 3; ++k)
            least = std::min(
                least, glm::dot(mesh.vertices[t[k]].normal, mesh.vertices[t[(k + 1) % 3]].normal));
    CHECK(least >= std::cos(12.01 * std::numbers::pi / 180));
    const Mesh welded = meshWithNotes(models::flange(), {.weld = true, .creaseDegrees = 180}).mesh;
    CHECK(std::ssize(welded.vertices) - std::ssize(welded.triangles) / 2 == 2 - 2 * 5);
}

TEST_CASE(
    "A trimmed face and its mesh are within the tolerance of each other, and holes stay open") {
    Random random(41);
    for (int round = 0; round < 10; ++round) {
        const int degree = 1 + round % 4, spans = 1 + random.below(5);
        const SplineSurface surface = splineFrom(
            degree, evenKnots(degree, spans), evenKnots(degree, spans), [&](int i, int j) {
                return Vec4(Vec3(i, j, random.between(-0.5, 0.5)) / double(degree + spans), 1) *
                       (round % 3 == 0 ? random.between(0.7, 1.4) : 1);
            });
        const Uv hole{random.between(0.4, 0.6), random.between(0.4, 0.6)};
        const double tolerance = random.between(3e-4, 3e-3);
        CAPTURE(round);
        const Meshed made = checkGuarantee(
            faceOf(surface, {circleAt(hole, 0.15), circleAt({0.5, 0.5}, 0.45)}), tolerance);
        CHECK(made.solid.euler == 0);
        CHECK(distanceToTriangles(definedPoint(surface, hole), made.mesh) > 0.03);
        double farthest = 0;
        for (int sample = 0; sample < 300; ++sample)
            if (const Uv uv{random.between(0, 1), random.between(0, 1)};
                glm::distance(uv, hole) > 0.15 && glm::distance(uv, Uv(0.5)) < 0.45)
                farthest =
                    std::max(farthest, distanceToTriangles(definedPoint(surface, uv), made.mesh));
        CHECK(farthest <= tolerance + made.mesh.info.gap);
    }
}

TEST_CASE("The uvs of a face are its surface's own parameters, and each triangle knows its face") {
    Model model = models::make("sail");
    SplineSurface surface = unitSquare();
    surface.knotsU = {2, 2, 5, 5};
    model.faces = faceOf(surface, {circleAt({3.5, 0.5}, 0.4)}).faces;
    const Mesh mesh = meshWithNotes(model, {.uv = true}).mesh;
    for (std::size_t k = 0; k < mesh.triangles.size(); ++k) {
        const std::uint32_t vertex = mesh.triangles[k][0];
        const SplineSurface& own =
            mesh.info.faceOf(k).isPatch ? splineOf(model.patches[0]) : surface;
        REQUIRE(glm::distance(definedPoint(own, mesh.uvs[vertex]),
                              Vec3(mesh.vertices[vertex].position)) < 1e-5);
    }
    CHECK_FALSE(mesh.info.faceOf(mesh.triangles.size() - 1).isPatch);
    checkError(ErrorKind::Input, {"triangle"}, [&] { mesh.info.faceOf(mesh.triangles.size()); });
}

TEST_CASE("Triangles span the knots of a nearly flat face") {
    Random random(42);
    const SplineSurface surface =
        splineFrom(3, evenKnots(3, 100), evenKnots(3, 100), [&](int i, int j) {
            return Vec4(i / 10.0, j / 10.0,
                        0.1 * std::sin(i / 30.0) * std::cos(j / 40.0) + random.between(-1e-3, 1e-3),
                        1);
        });
    CHECK(checkGuarantee(faceOf(surface), 1e-2).mesh.triangles.size() <= 500);
}

TEST_CASE("A broken loop is refused with its face and place, or left out on request") {
    const auto check = [](const Model& broken, std::string_view cause) {
        Model model = broken;
        model.faces.insert(model.faces.begin(), {unitSquare()});
        checkError(ErrorKind::Check, {"face 1", cause, "("}, [&] { meshWithNotes(model, {}); });
        const Meshed rest = meshWithNotes(model, {.keepGoing = true});
        CHECK(rest.mesh.info.failedFaces == std::vector<std::size_t>{1});
        CHECK(contains(rest.notes, cause));
        CHECK(std::abs(rest.solid.area - 1) < 1e-6);
    };
    check(faceOf(unitSquare(), {polyline({{0.1, 0.1}, {0.9, 0.1}, {0.9, 0.9}, {0.1, 0.9}})}),
          "does not close");
    Model lifted = faceOf(unitSquare());
    lifted.edges = {circleAt({0.5, 0.5}, 0.3)};
    lifted.edges[0].points[2].z = 0.5;
    lifted.faces[0].loops = {{{0}}};
    check(lifted, "leaves its surface");
}

TEST_CASE("An edge off its face is measured as gap") {
    Model model = faceOf(unitSquare(), {squareBorder});
    model.edges = {circleAt({0.5, 0.5}, 0.3)};
    for (Vec4& point : model.edges[0].points)
        point.z = 0.004 * point.w;
    model.faces[0].loops.push_back({{0}});
    CHECK(std::abs(meshWithNotes(model, {}).mesh.info.gap - 0.004) < 1e-6);
}

TEST_CASE("A tolerance that a face cannot meet is refused with one that would work") {
    checkError(ErrorKind::Limit, {"the smallest that would work"}, [] {
        meshWithNotes(faceOf(revolved(circleAt({1, 0}, 0.4))), {.tolerance = 2e-7});
    });
    checkError(ErrorKind::Limit, {"the smallest that would work"},
               [] { meshWithNotes(models::flange(), {.tolerance = 1e-12}); });
}

TEST_CASE("The two sides of a pillow that is thinner than the tolerance share no chord") {
    Random random(43);
    for (int round = 0; round < 24; ++round) {
        const double radius = random.between(0.2, 0.45), depth = random.between(0.002, 0.01);
        const auto side = [&](double factor) {
            // The paraboloid that meets z = 0 along the trim.
            const auto point = [&](int i, int j) {
                const double squared = (i == 1 ? -0.25 : 0.25) + (j == 1 ? -0.25 : 0.25);
                return Vec4(i / 2.0, j / 2.0, factor * (radius * radius - squared), 1);
            };
            return faceOf(splineFrom(2, evenKnots(2, 1), evenKnots(2, 1), point),
                          {circleAt({0.5, 0.5}, radius)});
        };
        Model pillow = side(depth);
        pillow.faces.push_back(side(-depth).faces[0]);
        pillow.faces[1].reversed = true;
        const Meshed made = meshWithNotes(pillow, {.tolerance = random.between(0.001, 0.03)});
        CAPTURE(radius, depth, made.notes);
        CHECK(made.solid.watertight());
        CHECK(made.solid.euler == 2);
        CHECK(isFlawless(made.mesh));
    }
}

TEST_CASE("Patches that meet on several sides share no chord, alone or among thousands") {
    Random random(45);
    const auto cushion = [&](double depth, double x, bool hasOpenEnds) {
        std::vector<Vec4> points;
        for (int k = 0; k < 16; ++k) {
            // The lower one is transposed, so that it faces down and has the same diagonals.
            const int i = depth > 0 ? k / 4 : k % 4, j = depth > 0 ? k % 4 : k / 4;
            points.emplace_back(x + i / 3.0, j / 3.0,
                                (hasOpenEnds || i % 3 > 0) && j % 3 > 0 ? depth : 0, 1);
        }
        return Patch(3, 3, points);
    };
    for (int round = 0; round < 13; ++round) {
        const bool hasOpenEnds = round % 3 == 1;
        const int count = round == 12 ? 1000 : 1;
        const double depth = round == 12 ? 0.3 : random.between(0.02, 0.5);
        const double tolerance = round == 12 ? 0.05 : round % 2 == 0 ? 5e-4 : depth;
        Model model;
        for (int k = 0; k < count; ++k)
            for (const double side : {depth, -depth})
                model.patches.push_back(cushion(side, 2 * k, hasOpenEnds));
        const Meshed made = meshWithNotes(model, {.tolerance = tolerance});
        CAPTURE(round, depth, made.notes);
        CHECK(made.solid.badEdges == 0);
        CHECK(made.solid.euler == (hasOpenEnds ? 0 : 2 * count));
        CHECK(isFlawless(made.mesh));
    }
}

TEST_CASE("A mirrored copy in an assembly is wound outward") {
    Model model = models::flange();
    Mat4 mirror(1);
    mirror[0].x = -1;
    mirror[3].x = 200;
    model.nodes = {{"pair"}, {"left", 0, Mat4(1), {0}}, {"right", 0, mirror, {0}}};
    const Meshed placed = meshWithNotes(model, {.tolerance = 0.02});
    CHECK(placed.solid.watertight());
    CHECK(std::abs(placed.solid.volume / flangeVolume() - 2) < 0.01);
    CHECK(2 * meshWithNotes(model, {.tolerance = 0.02, .instanced = true}).mesh.triangles.size() ==
          placed.mesh.triangles.size());
}

} // namespace
} // namespace pqtess::test
