// SeamMode::Smooth, judged by the normals that meet at each vertex of a mesh.

#include "models/models.hpp"
#include "support/files.hpp"
#include "support/meshing.hpp"

#include <glm/trigonometric.hpp>

#include <map>
#include <numbers>

namespace pqtess::test {
namespace {

const SeamOptions smoothSeams{SeamMode::Smooth};

double degreesBetween(const Vec3& a, const Vec3& b) {
    return glm::degrees(std::atan2(glm::length(glm::cross(a, b)), glm::dot(a, b)));
}

double worstCrease(const Model& model, SeamMode mode) {
    std::map<std::array<float, 3>, Vec3> normals;
    double worst = 0;
    for (const Vertex& v :
         meshWithNotes(model, {.segments = Segments{23}, .seams = {mode}}).mesh.vertices) {
        const auto known =
            normals.try_emplace({v.position.x, v.position.y, v.position.z}, v.normal).first;
        worst = std::max(worst, degreesBetween(known->second, v.normal));
    }
    return worst;
}

/// Patches around one vertex of a paraboloid.
Model starOf(int valence) {
    Model model;
    for (int k = 0; k < valence; ++k) {
        const auto spoke = [&](int n) {
            return Uv(std::cos(2 * std::numbers::pi * n / valence),
                      std::sin(2 * std::numbers::pi * n / valence));
        };
        const Uv a = spoke(k), b = spoke(k + 1);
        model.patches.push_back(
            turned(patchFrom(2, 2,
                             [&](int i, int j) {
                                 return Vec3((i * 0.5) * a + (j * 0.5) * b,
                                             0.3 * ((i == 2 ? 1 : 0) + (j == 2 ? 1 : 0) +
                                                    0.5 * i * j * glm::dot(a, b)));
                             }),
                   k % 4));
    }
    return model;
}

std::vector<std::pair<const char*, Model>> smoothModels() {
    Model mixed = models::make("torus"), partial = models::make("torus");
    for (std::size_t k = 0; k < mixed.patches.size(); ++k)
        mixed.patches[k] =
            turned(elevate(mixed.patches[k], static_cast<int>(k % 3), static_cast<int>(k % 2)),
                   static_cast<int>(k % 4));
    for (const std::size_t k : {0U, 6U}) {
        const auto [first, second] =
            split(partial.patches[k], k == 0 ? Direction::U : Direction::V, 0.4);
        partial.patches[k] = first;
        partial.patches.push_back(second);
    }
    return {{"ball", models::make("ball")}, {"mixed degrees", mixed}, {"partial seams", partial},
            {"valence 3", starOf(3)},       {"valence 5", starOf(5)}, {"valence 9", starOf(9)}};
}

TEST_CASE("Smooth joins stay smooth, and the mesh closed and within the tolerance") {
    for (auto& [name, model] : smoothModels()) {
        const std::int64_t euler = meshWithNotes(model, {.tolerance = 1e-2}).solid.euler;
        for (const double q : {0.9, 0.5}) {
            CAPTURE(name, q);
            model.setShape({1, q});
            CHECK(worstCrease(model, SeamMode::Seal) > 0.5);
            CHECK(worstCrease(model, SeamMode::Smooth) < 0.1);
            CHECK(checkGuarantee(model, 3e-3, SeamMode::Smooth).solid.euler == euler);
        }
    }
}

TEST_CASE("Smoothing changes nothing at p = q, nor a single patch") {
    Model sail = models::make("sail");
    sail.setShape({0.8, 0.5});
    for (const Model& model : {models::make("vase"), sail}) {
        const Meshed smooth = meshWithNotes(model, {.seams = smoothSeams});
        CHECK(sameBytes(smooth.mesh, meshWithNotes(model, {}).mesh));
        CHECK_FALSE(contains(smooth.notes, "smooth"));
    }
}

TEST_CASE("Sharp edges stay sharp and closed") {
    Model cube = bulgingCube(0.05);
    cube.setShape({1, 0.6});
    CHECK(checkGuarantee(cube, 3e-3, SeamMode::Smooth).solid.watertight());
    CHECK(inspectSeams(cube, smoothSeams).smoothed == 0);
    CHECK(worstCrease(cube, SeamMode::Smooth) > 80);
}

TEST_CASE("Joined curves keep their tangents") {
    Model knot = models::make("knot");
    knot.setShape({1, 0.5});
    const auto worstTurn = [](const Model& model) {
        double worst = 0;
        for (std::size_t k = 0; k < model.curves.size(); ++k) {
            const CurvePoint end = evaluate(model.curves[k], 1),
                             start = evaluate(model.curves[(k + 1) % model.curves.size()], 0);
            CHECK(glm::distance(end.position, start.position) < 1e-8);
            worst = std::max(worst, degreesBetween(end.derivative, start.derivative));
        }
        return worst;
    };
    CHECK(worstTurn(knot) > 5);
    CHECK(worstTurn(toClassical(knot, smoothSeams)) < 0.01);
}

TEST_CASE("The reported move is the true one, and a small part of what q does") {
    for (const std::string name : {"ball", "torus"}) {
        Model model = models::make(name);
        const MeshOptions fine{.tolerance = 1e-3, .seams = {SeamMode::Exact}};
        const Mesh plain = meshWithNotes(model, fine).mesh;
        model.setShape({0.8, 0.5});
        const Mesh exact = meshWithNotes(model, fine).mesh;
        double moved = 0, byQ = 0;
        for (const Vertex& vertex :
             meshWithNotes(model, {.segments = Segments{6}, .seams = smoothSeams}).mesh.vertices)
            moved = std::max(moved, distanceToTriangles(vertex.position, exact));
        for (const Vertex& vertex : meshWithNotes(model, {.segments = Segments{6}}).mesh.vertices)
            byQ = std::max(byQ, distanceToTriangles(vertex.position, plain));
        CAPTURE(name);
        CHECK(std::abs(inspectSeams(model, smoothSeams).moveDistance - moved) < 0.1 * moved + 1e-3);
        CHECK(moved < byQ / 3);
    }
}

TEST_CASE("A tear is measured between its curves") {
    // Both sides of this seam stay on one straight line, and only slide along it.
    Model model{{patchFrom(3, 1, [](int i, int j) { return Vec3(i * i, j, 0); }),
                 turned(patchFrom(3, 1, [](int i, int j) { return Vec3(i * i, j - 1, 0); }), 2)},
                {}};
    model.setShape({1, 0.5});
    const SeamReport report = inspectSeams(model);
    CHECK(report.torn == 1);
    CHECK(report.gapDistance < 1e-6);
    Model ball = models::make("ball");
    ball.setShape({1, 0.5});
    CHECK(inspectSeams(ball).gapDistance > 0.01);
}

TEST_CASE("At degree 31 smoothing does what it can, and says so") {
    Model model = starOf(3);
    for (Patch& patch : model.patches)
        patch = elevate(patch, 29, 1);
    model.setShape({1, 0.97});
    const Meshed made = meshWithNotes(model, {.segments = Segments{8}, .seams = smoothSeams});
    CHECK(contains(made.notes, "no room"));
    CHECK(made.solid.euler == 1);
    CHECK(inspectSeams(model, smoothSeams).worstCreaseDegrees < 0.1);
}

TEST_CASE("A fold by smoothing is named") {
    Model model = load(sourceDir / "tests/meshing/cases/seal-folds.json");
    model.setShape({1, 0.1});
    CHECK(contains(meshWithNotes(model, {.segments = Segments{8}, .seams = smoothSeams}).notes,
                   "smoothing has folded"));
}

} // namespace
} // namespace pqtess::test
