// Kinds of input that are hard to mesh, each as a seeded family and by one example in cases/.

#include "support/files.hpp"
#include "support/meshing.hpp"

#include <numbers>

namespace pqtess::test {
namespace {

Model loadCase(const std::string& name, double q = 1) {
    Model model = load(sourceDir / "tests/meshing/cases" / name);
    model.setShape({1, q});
    return model;
}

double logBetween(Random& random, double low, double high) {
    return std::exp(random.between(std::log(low), std::log(high)));
}

TEST_CASE("Thin tori and tubes are closed and face outward, as patches and as faces") {
    Random random(31);
    for (int round = 0; round < 16; ++round) {
        const double thin = logBetween(random, 1e-4, 3e-2),
                     tolerance = logBetween(random, 1e-3, 5e-2);
        const SplineSurface surface = revolved(
            round % 4 < 2 ? circleAt({1, 0}, thin)
                          : polyline({{1, 0}, {1 + thin, 0}, {1 + thin, 1}, {1, 1}, {1, 0}}));
        CAPTURE(round, thin);
        const Solid solid =
            checkGuarantee(round % 2 == 0 ? piecesOf(surface) : faceOf(surface), tolerance).solid;
        CHECK(solid.watertight());
        CHECK(solid.euler == 0);
        CHECK(solid.volume > 0);
    }
}

/// Of a cylinder of radius and height 1, with one rim rounded.
SplineCurve filletedProfile(double r) {
    const double w = std::sqrt(0.5);
    return {2,
            {0, 0, 0, 0.25, 0.25, 0.5, 0.5, 0.75, 0.75, 1, 1, 1},
            {{0, 0, 0, 1},
             {0.5, 0, 0, 1},
             {1, 0, 0, 1},
             {1, 0.5, 0, 1},
             {1, 1 - r, 0, 1},
             {w, w, 0, w},
             {1 - r, 1, 0, 1},
             {0.5, 1, 0, 1},
             {0, 1, 0, 1}}};
}

TEST_CASE("A fillet far thinner than the tolerance is proven as it is, with no triangle flawed") {
    const Model model = faceOf(revolved(filletedProfile(3e-5)));
    for (const double tolerance : {3.1e-4, 3.279e-4, 4.3145e-4, 4.5537e-4, 5.4454e-4}) {
        const Meshed made = meshWithNotes(model, {.tolerance = tolerance, .uv = true});
        CAPTURE(tolerance);
        CHECK(made.notes.empty());
        CHECK(made.solid.watertight());
    }
}

TEST_CASE("Fillets and ledges down to 1e-5 of the model keep their own triangles") {
    Random random(32);
    for (int round = 0; round < 16; ++round) {
        const double r = round < 4 ? 3e-5 : logBetween(random, 3e-5, 1e-2);
        const SplineCurve ledge =
            polyline({{0, 0}, {1, 0}, {1, 0.5}, {1 - r, 0.5}, {1 - r, 1}, {0, 1}});
        const SplineSurface surface = revolved(round % 4 < 2 ? filletedProfile(r) : ledge);
        const double tolerance = logBetween(random, 5e-4, 2e-2);
        CAPTURE(round, r);
        const Meshed made =
            checkGuarantee(round % 2 == 0 ? piecesOf(surface) : faceOf(surface), tolerance);
        CHECK(made.solid.watertight());
        CHECK(std::abs(made.solid.volume - std::numbers::pi) <
              4 * std::numbers::pi * (tolerance + r));
    }
    checkGuarantee(loadCase("thin-ledge.json"), 1e-3);
}

TEST_CASE("Weights from 1e-3 to 1e3 give a small mesh within the tolerance") {
    Random random(33);
    for (int round = 0; round < 12; ++round) {
        const int degree = 2 + round % 2;
        const int heavy = random.below((degree + 1) * (degree + 1));
        const SplineSurface surface =
            splineFrom(degree, evenKnots(degree, 1), evenKnots(degree, 1), [&](int i, int j) {
                const double weight = i * (degree + 1) + j == heavy ? (round % 4 < 2 ? 1e3 : 1e-3)
                                                                    : logBetween(random, 0.2, 5);
                return Vec4(i, j, random.between(-0.5, 0.5), 1) * weight;
            });
        CAPTURE(round);
        CHECK(checkGuarantee(round % 3 == 0 ? faceOf(surface) : piecesOf(surface), 3e-3)
                  .mesh.triangles.size() < 4000);
    }
    CHECK(meshWithNotes(loadCase("wild-weights.json", 0.8), {.tolerance = 0.148})
              .mesh.triangles.size() < 2000);
    CHECK(meshWithNotes(loadCase("zero-weights.json", 0.95), {}).solid.area > 0);
}

/// With a weight of 1e15, which no mesh can be proven for.
void meshHopelessPatch(const MeshOptions& options) {
    const Model model = piecesOf(splineFrom(2, evenKnots(2, 1), evenKnots(2, 1), [](int i, int j) {
        return Vec4(i, j, i * j % 2, 1) * (i == 1 && j == 0 ? 1e15 : 1);
    }));
    Tessellator({.backend = Backend::Cpu, .threads = 1}).tessellate(model, options);
}

TEST_CASE("A patch whose proofs have no end is refused") {
    checkError(ErrorKind::Check, {"patch 0", "to be proven", "weights"},
               [] { meshHopelessPatch({.tolerance = 0.03}); });
}

TEST_CASE("Progress is asked between long proofs, and can cancel them") {
    int calls = 0;
    // Only asking once in a thousand triangles would reach the refusal first.
    const auto patience = [&](double /*done*/, std::uint64_t /*vertices*/) { return ++calls < 3; };
    checkError(ErrorKind::Cancelled, {"cancelled"},
               [&] { meshHopelessPatch({.tolerance = 0.03, .onProgress = patience}); });
}

TEST_CASE("Knots 1e-2 to 1e-12 apart leave one manifold sheet") {
    Random random(34);
    for (int power = 2; power <= 12; ++power) {
        std::vector<double> knots = evenKnots(3, 3);
        knots.insert(knots.begin() + 5, knots[4] + std::pow(10.0, -power));
        const SplineSurface surface =
            splineFrom(3, knots, power % 2 == 0 ? knots : evenKnots(3, 2),
                       [&](int i, int j) { return Vec4(i, j, random.between(-0.5, 0.5), 1); });
        for (const Model& model : {piecesOf(surface), faceOf(surface)}) {
            CAPTURE(power, model.faces.size());
            CHECK(checkGuarantee(model, 5e-3).solid.euler == 1);
        }
    }
}

TEST_CASE("A span that is only a few units of float32 wide gets good triangles, or none") {
    Random random(38);
    for (int step = 0; step < 40; ++step) {
        std::vector<double> knots = evenKnots(3, 3);
        knots.insert(knots.begin() + 5, knots[4] + std::pow(10.0, -5 - step / 20.0));
        CAPTURE(step);
        const Model model = piecesOf(
            splineFrom(3, knots, step % 2 == 0 ? knots : evenKnots(3, 2),
                       [&](int i, int j) { return Vec4(i, j, random.between(-0.5, 0.5), 1); }));
        CHECK(checkGuarantee(model, 5e-3).solid.euler == 1);
    }
}

TEST_CASE("One edge against several is closed, at any speed and down to q/p = 0.05") {
    Random random(35);
    for (int round = 0; round < 12; ++round) {
        Model cube = bulgingCube(0.1);
        for (int cuts = 0; cuts < 1 + round % 3; ++cuts) {
            Patch& victim = cube.patches[static_cast<std::size_t>(random.below(6))];
            const auto [first, second] = split(victim, round % 2 == 0 ? Direction::U : Direction::V,
                                               random.between(0.2, 0.8));
            // Weights in geometric progression change the speed, and not the shape.
            std::vector<Vec4> points;
            for (int i = 0; i <= first.degreeU(); ++i)
                for (int j = 0; j <= first.degreeV(); ++j)
                    points.push_back(first.point(i, j) * std::pow(round % 4 == 0 ? 1.5 : 1, i));
            victim = {first.degreeU(), first.degreeV(), points};
            cube.patches.push_back(second);
        }
        const double q = std::array{1.0, 0.8, 0.3, 0.05}[static_cast<std::size_t>(round / 3)];
        cube.setShape({1, q});
        CAPTURE(round, q);
        const Meshed made =
            q > 0.5 ? checkGuarantee(cube, 3e-3) : meshWithNotes(cube, {.tolerance = 3e-3});
        CHECK(made.solid.watertight());
        CHECK(made.solid.euler == 2);
    }
    for (const double q : {1.0, 0.8}) {
        CHECK(checkGuarantee(loadCase("can-extra-knot.obj", q), 1e-3).solid.watertight());
        CHECK(checkGuarantee(loadCase("long-against-two.obj", q), 1e-3).solid.euler == 1);
        CHECK(checkGuarantee(loadCase("same-arc-other-weights.json", q), 1e-3).solid.euler == 1);
    }
}

TEST_CASE("Simple shapes get few triangles") {
    const auto [name, tolerance, most] =
        GENERATE(table<std::string, double, std::size_t>({{"centre-weight-100.json", 1e-3, 2334},
                                                          {"centre-weight-1000.json", 1e-3, 4000},
                                                          {"flat-triangle.json", 1e-3, 2},
                                                          {"flat-trapezoid.json", 1e-4, 2},
                                                          {"flat-disc.json", 1e-4, 450},
                                                          {"cone.json", 1e-4, 700},
                                                          {"uneven-extrusion.json", 1e-4, 240},
                                                          {"straight-corner.json", 1e-3, 500},
                                                          {"border-trim.obj", 1e-3, 1000}}));
    CAPTURE(name);
    CHECK(checkGuarantee(loadCase(name), tolerance).mesh.triangles.size() <= most);
}

TEST_CASE("A flat triangle is one triangle, whichever side is its pole") {
    Random random(37);
    for (int round = 0; round < 40; ++round) {
        std::array<Vec3, 3> corners;
        for (Vec3& corner : corners)
            corner = {random.between(-1, 1), random.between(-1, 1), random.between(-1, 1)};
        const Patch patch = patchFrom(1, 1, [&](int i, int j) {
            const auto [away, along] = round % 2 == 0 ? std::pair(i, j) : std::pair(j, i);
            return corners[away == round / 2 % 2 ? 0 : along == 0 ? 1 : 2];
        });
        CAPTURE(round);
        CHECK(checkGuarantee({{patch}, {}}, logBetween(random, 1e-4, 1e-2)).mesh.triangles.size() ==
              1);
    }
}

TEST_CASE("A part far smaller than the tolerance is meshed") {
    const Model model = loadCase("small-part-dropped.json");
    const Mesh mesh = checkGuarantee(model, 5).mesh;
    for (const Patch& patch : model.patches)
        CHECK(distanceToTriangles(definedPoint(patch, 0.5, 0.5), mesh) <= 5);
}

TEST_CASE("Repeated rows at a pole leave its normal the limit") {
    Random random(36);
    for (int repeats = 1; repeats <= 4; ++repeats) {
        const double slope = random.between(-1, 1);
        const Patch patch = patchFrom(2, repeats + 1, [&](int i, int j) {
            const double r = std::max(j - repeats + 1, 0);
            const Uv at = r * std::array{Uv(1, 0), Uv(1, 1), Uv(0, 1)}[static_cast<std::size_t>(i)];
            return Vec3(at, slope * at.x + (r > 1 ? 1 : 0));
        });
        int poles = 0;
        for (const Vertex& vertex :
             meshWithNotes({{patch}, {}}, {.tolerance = 1e-2}).mesh.vertices) {
            if (glm::length(vertex.position) > 1e-6)
                continue;
            ++poles;
            CAPTURE(repeats);
            CHECK(glm::length(glm::cross(Vec3(vertex.normal), glm::normalize(Vec3(-slope, 0, 1)))) <
                  2e-3);
        }
        CHECK(poles > 0);
    }
}

TEST_CASE("Neither sealing nor smoothing folds a thin patch") {
    const char* name =
        GENERATE("seal-folds.json", "narrow-fillet.json", "thin-tube-of-patches.json");
    for (const double q : {0.95, 0.7}) {
        for (const SeamMode mode : {SeamMode::Seal, SeamMode::Smooth}) {
            CAPTURE(name, q, mode);
            const Model model = loadCase(name, q);
            if (q < 0.9 && mode == SeamMode::Smooth && model.patches.size() == 2) {
                // It would have to move by 70 times its width, and says that it has failed.
                CHECK(!isFlawless(meshWithNotes(model, {.seams = {mode}}).mesh));
                continue;
            }
            const Meshed made = checkGuarantee(model, model.bounds().diagonal() / 1000, mode);
            CHECK(isFlawless(made.mesh));
            CHECK(made.solid.watertight() == (inspectSeams(model).open == 0));
        }
    }
}

TEST_CASE("Turned patches get a note, and orient turns the shell outward") {
    Random random(37);
    const double volume = meshWithNotes(bulgingCube(0.1), {.tolerance = 1e-2}).solid.volume;
    for (int round = 0; round < 8; ++round) {
        Model cube = bulgingCube(0.1);
        for (std::size_t k = 0; k < 6; ++k) {
            const Patch old = cube.patches[k];
            if (k == 0 || (k < 5 && random.below(2) == 0))
                cube.patches[k] = patchFrom(old.degreeV(), old.degreeU(),
                                            [&](int i, int j) { return Vec3(old.point(j, i)); });
        }
        CHECK(contains(meshWithNotes(cube, {.tolerance = 1e-2}).notes, "inconsistently wound"));
        const Meshed oriented = meshWithNotes(cube, {.tolerance = 1e-2, .orient = true});
        CHECK(oriented.notes.empty());
        CHECK(oriented.solid.watertight());
        CHECK(std::abs(oriented.solid.volume - std::abs(volume)) < 0.1);
    }
    CHECK(std::abs(meshWithNotes(loadCase("can-flipped-lid.obj"), {.orient = true}).solid.volume -
                   2 * std::numbers::pi) < 0.02);
}

} // namespace
} // namespace pqtess::test
