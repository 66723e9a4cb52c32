#include "backends/reference/reference.hpp"
#include "models/models.hpp"
#include "support/catch.hpp"
#include "validate/validator.hpp"

namespace pqtess::test {
namespace {

ValidationReport reportAfter(const std::function<void(Mesh&)>& corrupt,
                             ValidationLimits limits = {}) {
    const Model model = models::terrain(3, 3);
    const MeshOptions options{.segments = Segments{200}};
    Mesh mesh = Tessellator({.backend = Backend::Cpu}).tessellate(model, options);
    corrupt(mesh);
    Progress progress({});
    const Plan plan = makePlan(model, options, progress);
    Validator validator(plan, progress);
    validator.compare(wholeMesh(plan), mesh.vertices, mesh.triangles);
    return validator.report(limits);
}

TEST_CASE("One corrupted vertex or index fails validation, and is located") {
    constexpr std::size_t victim = 2 * 201 * 201 + 150 * 201 + 50;
    CHECK(reportAfter([](Mesh&) {}).passed);

    const auto nudge = [](Mesh& mesh) { mesh.vertices[victim].position.z += 1e-4F; };
    const ValidationReport moved = reportAfter(nudge);
    CHECK_FALSE(moved.passed);
    CHECK(std::abs(moved.positionError * models::terrain(3, 3).bounds().diagonal() - 1e-4) < 1e-6);
    CHECK(moved.rmsPositionError < moved.positionError / 100);
    CHECK(std::tuple(moved.worstPosition.index, moved.worstPosition.u, moved.worstPosition.v) ==
          std::tuple(2U, 0.25, 0.75));
    CHECK(reportAfter(nudge, {.position = 1e-3}).passed);

    CHECK_FALSE(reportAfter([](Mesh& mesh) {
                    mesh.vertices[victim].normal =
                        glm::normalize(mesh.vertices[victim].normal + Vec3f(0.01F, 0, 0));
                }).passed);
    CHECK_FALSE(reportAfter([](Mesh& mesh) { mesh.vertices[victim].normal *= 1.01F; }).passed);
    CHECK(reportAfter([](Mesh& mesh) {
              std::swap(mesh.triangles[victim][0], mesh.triangles[victim][1]);
          }).wrongTriangles == 1);
    const ValidationReport nan = reportAfter(
        [](Mesh& mesh) { mesh.vertices[victim].position.x = std::nanf(""); }, {HUGE_VAL, HUGE_VAL});
    CHECK_FALSE(nan.passed);
    CHECK(nan.notFinite == 1);
}

TEST_CASE("One unit in the last place on one side of a seam fails validation") {
    // Patch 1 starts on the seam that patch 0 ends on; the first of these is a corner.
    for (const std::size_t row : {0UL, 77UL}) {
        const ValidationReport report = reportAfter([&](Mesh& mesh) {
            float& z = mesh.vertices[(201 + row) * 201].position.z;
            z = std::nextafter(z, 9.0F);
        });
        CHECK(report.positionError < 2e-7);
        CHECK(report.crackedVertices == 1);
        CHECK_FALSE(report.passed);
    }
}

TEST_CASE("A triangle that faces backwards fails validation, even if the plan has it so") {
    const Model model = models::make("sail");
    Progress progress({});
    Plan plan = makePlan(model, {.segments = Segments{4}}, progress);
    plan.layouts[0].flags ^= gpu::windingReversed;
    plan.info.tolerance = 1;
    Validator validator(plan, progress);
    for (const Chunk& chunk : cut(plan, wholeMesh(plan), {10})) {
        std::vector<Vertex> vertices;
        for (const ExactVertex& exact : referenceVertices(plan, chunk, Algorithm::Convex))
            vertices.push_back({Vec3f(exact.position), Vec3f(exact.normal)});
        validator.compare(chunk, vertices, referenceTriangles(plan, chunk));
    }
    const ValidationReport report = validator.report({});
    CHECK(report.wrongTriangles == 0);
    CHECK(report.backwardTriangles == 32);
    CHECK_FALSE(report.passed);
}

TEST_CASE("Normals on a fold are counted as undefined, and those at poles are compared") {
    Tessellator tessellator({.backend = Backend::Cpu});
    // x = (2u - 1)^3 stalls at u = 1/2, and the cube leaves next to nothing of du a step away.
    std::vector<Vec4> points;
    for (const double x : {-1, 1, -1, 1})
        points.insert(points.end(), {{x, 0, 0, 1}, {x, 1, 0, 1}});
    const ValidationReport fold =
        tessellator.validate({{Patch(3, 1, points)}, {}}, {.segments = Segments{4}});
    CHECK(fold.passed);
    CHECK(fold.undefinedNormals == 5);
    CHECK(tessellator.validate(models::make("ball"), {.segments = Segments{8}}).undefinedNormals ==
          0);
}

} // namespace
} // namespace pqtess::test
