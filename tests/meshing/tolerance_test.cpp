#include "models/models.hpp"
#include "support/backends.hpp"
#include "support/files.hpp"
#include "support/measures.hpp"
#include "support/shapes.hpp"

#include <glm/trigonometric.hpp>

namespace pqtess::test {
namespace {

/// Returns the share of the tolerance that the mesh uses.
double checkTolerance(Tessellator& tessellator, const Model& model, double tolerance) {
    const Mesh mesh = tessellator.tessellate(numbered(model), {.tolerance = tolerance, .uv = true});
    const Model sealed = toClassical(model);
    const double distance = distanceToModel(mesh, sealed);
    CAPTURE(tolerance, mesh.triangles.size());
    CHECK(distance <= tolerance);
    CHECK(distanceToMesh(sealed, mesh) <= tolerance);
    return distance / tolerance;
}

std::vector<Model> shapesThatFoolSamplers() {
    const Patch saddle = patchFrom(1, 1, [](int i, int j) { return Vec3(i, j, i * j); });
    const Patch s = patchFrom(3, 1, [](int i, int j) {
        return Vec3(i, j, i == 1 ? 3 : i == 2 ? -3 : 0);
    });
    const Patch strip = patchFrom(3, 1, [](int i, int j) {
        return Vec3(1000.0 * i / 3, (j - 0.5) * std::cos(i), (j - 0.5) * std::sin(i));
    });
    const Patch flat = patchFrom(3, 3, [](int i, int j) { return Vec3(i - 3, j, 0); });
    const Patch curved = patchFrom(
        3, 3, [](int i, int j) { return Vec3(i, j, i == 0 ? 0 : 4 * std::cos(2.5 * j + i)); });
    const Patch folded = patchFrom(3, 1, [](int i, int j) {
        return Vec3(std::array{0.0, -0.4, 3.0, 1.0}.at(static_cast<std::size_t>(i)), j, 0);
    });
    return {{{saddle}, {}}, {{s}, {}}, {{strip}, {}}, {{flat, curved}, {}}, {{folded}, {}}};
}

BACKEND_TEST(foolingShapes, "The tolerance holds on shapes that fool samplers") {
    for (const Model& model : shapesThatFoolSamplers())
        for (const double tolerance : {0.3, 0.02, 0.004})
            checkTolerance(tessellator, model, tolerance);
    const Model overshoot{{},
                          {Curve({{0, 0, 0, 1}, {-20, 0, 0, 1}, {150, 0, 0, 1}, {50, 0, 0, 1}})}};
    checkTolerance(tessellator, overshoot, 0.01);
    CHECK(tessellator.tessellate(overshoot, {.tolerance = 0.01}).lines.size() <= 6);
}

TEST_CASE("Thousands of patches at a coarse tolerance keep it, with no crack and no bad triangle") {
    const bool rational = GENERATE(false, true);
    const double tolerance = rational ? 0.25 : 0.1;
    Model model = models::terrain(46 * 46, 3, rational);
    Random random(8);
    for (Patch& patch : model.patches)
        patch = turned(patch, random.below(4));
    Tessellator tessellator({.backend = Backend::Cpu});
    const Mesh mesh = tessellator.tessellate(numbered(model), {.tolerance = tolerance, .uv = true});
    CHECK(distanceToModel(mesh, model) <= tolerance);
    const Solid sheet(facetsOf(mesh));
    CHECK(sheet.euler == 1);
    CHECK(sheet.badEdges + sheet.nullTriangles == 0);
    const ValidationReport report = tessellator.validate(model, {.tolerance = tolerance});
    CHECK(report.passed);
    CHECK(report.backwardTriangles == 0);
}

TEST_CASE("The tolerance holds on random nets and curves") {
    Tessellator tessellator({.backend = Backend::Cpu});
    Random random(12);
    for (int round = 0; round < 24; ++round) {
        const Shape shape = someShapes[static_cast<std::size_t>(round) % someShapes.size()];
        const int m = 1 + random.below(5);
        const int n = 1 + random.below(4);
        CAPTURE(round, m, n);
        checkTolerance(tessellator, {{random.patch(m, n, shape, {0.9, 0.7}, round % 4 == 3)}, {}},
                       round % 2 == 0 ? 0.1 : 0.02);
        CHECK(checkTolerance(tessellator, {{}, {random.curve(2 + round, shape, round % 2 == 1)}},
                             2e-3) > 0.8);
    }
}

TEST_CASE("The tolerance holds, and is nearly used up, on sealed rational models") {
    Tessellator tessellator({.backend = Backend::Cpu});
    Model ball = models::make("ball");
    for (const Vertex& vertex : tessellator.tessellate(ball).vertices)
        REQUIRE(std::abs(glm::length(vertex.position) - 1) < 1e-6);
    CHECK(checkTolerance(tessellator, ball, 2e-3) > 0.7);
    CHECK(checkTolerance(tessellator, models::make("sail"), 1e-3) > 0.8);
    ball.setShape({0.8, 0.5});
    checkTolerance(tessellator, ball, 5e-3);
    const Patch halfCylinder(
        2, 1,
        {{1, 0, 0, 1}, {1, 0, 2, 1}, {0, 1, 0, 0}, {0, 1, 0, 0}, {-1, 0, 0, 1}, {-1, 0, 2, 1}});
    CHECK(checkTolerance(tessellator, {{halfCylinder}, {}}, 1e-3) > 0.7);
}

TEST_CASE("A flat rectangle is two triangles, however it is written") {
    Tessellator tessellator({.backend = Backend::Cpu});
    const Patch even = patchFrom(3, 3, [](int i, int j) { return Vec3(i, 2 * j, i); });
    const Patch uneven = patchFrom(3, 3, [](int i, int j) {
        return Vec3(i * i, j + (i % 3 != 0 && j % 3 != 0 ? 0.4 : 0), 0);
    });
    for (Model model : {Model{{even}, {}}, Model{{uneven}, {}}}) {
        model.setShape({0.8, 0.5});
        CHECK(tessellator.tessellate(model, {.tolerance = 1e-4, .angleDegrees = 5})
                  .triangles.size() == 2);
        checkTolerance(tessellator, model, 1e-4);
    }
}

TEST_CASE("The angle limits the turn of normals and tangents") {
    Tessellator tessellator({.backend = Backend::Cpu});
    const auto degreesBetween = [](const Vec3& a, const Vec3& b) {
        return glm::degrees(
            std::acos(std::min(glm::dot(glm::normalize(a), glm::normalize(b)), 1.0)));
    };
    for (const char* name : {"ball", "sail", "vase"}) {
        const Mesh mesh =
            tessellator.tessellate(models::make(name), {.tolerance = 1, .angleDegrees = 8});
        double worst = 0;
        for (const Triangle& triangle : mesh.triangles)
            for (std::size_t k = 0; k < 3; ++k)
                worst =
                    std::max(worst, degreesBetween(mesh.vertices[triangle[k]].normal,
                                                   mesh.vertices[triangle[(k + 1) % 3]].normal));
        CAPTURE(name);
        CHECK(worst <= 8.05);
        CHECK(worst > 6);
    }
    const Model arch = models::make("arch");
    const Mesh mesh = tessellator.tessellate(arch, {.tolerance = 1, .angleDegrees = 3, .uv = true});
    CHECK(mesh.lines.size() <= 46); // It turns by 126.9 degrees.
    for (const auto& [a, b] : mesh.lines)
        CHECK(degreesBetween(evaluate(arch.curves[0], mesh.uvs[a].x).derivative,
                             evaluate(arch.curves[0], mesh.uvs[b].x).derivative) <= 3.001);
}

TEST_CASE("A tolerance that is too fine is refused with one that works") {
    Tessellator tessellator({.backend = Backend::Cpu});
    const Model model = shapesThatFoolSamplers()[1];
    std::string message;
    try {
        tessellator.tessellate(model, {.tolerance = 1e-12});
    } catch (const Error& error) {
        message = error.what();
    }
    REQUIRE(contains(message, "the smallest that would work is"));
    const double smallest = std::stod(message.substr(message.rfind(' ')));
    checkTolerance(tessellator, model, smallest);
    checkError(ErrorKind::Limit, {"float32"},
               [&] { tessellator.tessellate(model, {.tolerance = 0.8 * smallest}); });
    checkError(ErrorKind::Input, {"positive"},
               [&] { tessellator.tessellate(model, {.tolerance = 0}); });
    checkError(ErrorKind::Input, {"not both"},
               [&] { tessellator.tessellate(model, {.tolerance = 1, .segments = Segments{4}}); });
}

SMALL_BACKEND_TEST(farAway, "A unit patch at 1e7 keeps its accuracy") {
    const Model far = transformed(models::make("sail"), 1.0 / 3, Vec3(1e7, -1e7, 1e7));
    checkTolerance(tessellator, far, 1e-3);
    CHECK(tessellator.validate(far).passed);
    const Sandbox sandbox;
    checkError(ErrorKind::Limit, {"STL", "float32"},
               [&] { tessellator.write(far, {}, sandbox / "far.stl"); });
    CHECK(sandbox.fileCount() == 0);
}

} // namespace
} // namespace pqtess::test
