#include "models/models.hpp"
#include "support/catch.hpp"
#include "support/shapes.hpp"

namespace pqtess::test {
namespace {

/// Three wavy patches in a row along x.
Model wavyRow() {
    Model model;
    for (int k = 0; k < 3; ++k)
        model.patches.push_back(patchFrom(3, 3, [&](int i, int j) {
            return Vec3(3 * k + i, j, std::sin(3 * k + i + 2 * j * j));
        }));
    return model;
}

double largestMove(const Patch& a, const Patch& b) {
    double largest = 0;
    for (int i = 0; i <= 24; ++i)
        for (int j = 0; j <= 24; ++j)
            largest = std::max(largest, glm::distance(definedPoint(a, i / 24.0, j / 24.0),
                                                      definedPoint(b, i / 24.0, j / 24.0)));
    return largest;
}

TEST_CASE("Seams are found whatever their direction, degree or weight scale") {
    const SeamReport cube = inspectSeams(bulgingCube(0));
    CHECK(cube.shared == 12);
    CHECK(cube.open + cube.torn + cube.collapsed + cube.inconsistent + cube.nonManifold == 0);
    CHECK(std::abs(cube.worstCreaseDegrees - 90) < 1e-6);

    Model ball = models::make("ball");
    std::vector points(ball.patches[0].points().begin(), ball.patches[0].points().end());
    for (Vec4& point : points)
        point *= -7.5;
    ball.patches[0] = elevate(Patch(2, 2, points), 3, 1);
    const SeamReport round = inspectSeams(ball);
    CHECK(round.shared == 12);
    CHECK(round.collapsed == 8);
    CHECK(round.open == 0);
    CHECK(round.worstCreaseDegrees < 1e-3);
}

TEST_CASE("Turned-over neighbours, extra neighbours and near misses are told apart") {
    Model model = wavyRow();
    const Patch last = model.patches[2];
    model.patches[2] = patchFrom(3, 3, [&](int i, int j) { return Vec3(last.point(j, i)); });
    CHECK(inspectSeams(model).inconsistent == 1);

    model.patches.push_back(
        patchFrom(1, 3, [&](int i, int j) { return Vec3(last.point(0, j)) + Vec3(0, 0, 5 * i); }));
    CHECK(inspectSeams(model).nonManifold == 1);

    model = wavyRow();
    model.patches[2] = transformed(model, 1, Vec3(0, 0, 1e-3)).patches[2];
    CHECK(inspectSeams(model).shared == 1);
    CHECK(inspectSeams(model, {.tolerance = 1e-3}).shared == 2);
    checkError(ErrorKind::Input, {"seam tolerance"},
               [&] { inspectSeams(model, {.tolerance = -1}); });
}

TEST_CASE("Sealing moves only torn patches, by no more than the gap, in any order") {
    for (const bool rational : {false, true}) {
        Model model = rational ? models::make("torus") : wavyRow();
        model.patches[2] = turned(model.patches[2], 2);
        model.setShape({0.8, 0.5});
        const SeamReport report = inspectSeams(model);
        CHECK(report.torn == (rational ? 4 : 1));
        // Points of equal parameters part by no more than twice what q has moved any.
        double gap = 0;
        for (const Patch& patch : model.patches) {
            Patch classical = patch;
            classical.setShape({}, {});
            gap = std::max(gap, 2 * largestMove(toClassical(patch), classical));
        }
        CHECK(report.moveDistance > 0.4 * report.gapDistance);

        const Model sealed = toClassical(model);
        CHECK(inspectSeams(sealed).torn == 0);
        CHECK(inspectSeams(sealed).shared == report.shared);
        CHECK(sealed.patches[0] == toClassical(model.patches[0]));
        Model backwards = model;
        std::reverse(backwards.patches.begin(), backwards.patches.end());
        backwards = toClassical(backwards);
        for (std::size_t k = 0; k < model.patches.size(); ++k) {
            CHECK(largestMove(sealed.patches[k], model.patches[k]) <= gap);
            CHECK(largestMove(sealed.patches[k], backwards.patches[model.patches.size() - 1 - k]) <
                  1e-13);
        }
        CHECK(toClassical(model, {.mode = SeamMode::Exact}).patches[2] ==
              toClassical(model.patches[2]));
    }
}

TEST_CASE("One line tells of sealed or open tears, and none if there are none") {
    Model ball = models::make("ball");
    std::vector<std::string> notes;
    MeshOptions options{.segments = Segments{4},
                        .onNote = [&](const std::string& note) { notes.push_back(note); }};
    Tessellator tessellator({.backend = Backend::Cpu});
    tessellator.tessellate(ball, options);
    CHECK(notes.empty());
    ball.setShape({0.8, 0.5});
    tessellator.tessellate(ball, options);
    options.seams.mode = SeamMode::Exact;
    tessellator.tessellate(ball, options);
    REQUIRE(notes.size() == 3);
    CHECK(contains(notes[0], "sealed"));
    CHECK(contains(notes[1], "gap"));
    CHECK(contains(notes[2], "open edges"));
}

} // namespace
} // namespace pqtess::test
