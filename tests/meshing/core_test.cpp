// The inside of a fine face is the cells of grids, which keep the whole guarantee.

#include "meshing/core/core.hpp"
#include "plan/plan.hpp"
#include "support/backends.hpp"
#include "support/boxes.hpp"
#include "support/files.hpp"
#include "support/meshing.hpp"

#include <glm/trigonometric.hpp>

#include <numbers>
#include <set>

namespace pqtess::test {
namespace {

struct Counts {
    double listed = 0, all = 0;

    double shareOfCores() const { return 1 - listed / all; }
};

Counts countsOf(const Model& model, const MeshOptions& options) {
    Progress progress({});
    const Plan plan = makePlan(model, options, progress);
    Counts counts{0, static_cast<double>(plan.info.triangles)};
    for (const TriangleList& list : plan.lists)
        counts.listed += static_cast<double>(list.triangles.size());
    return counts;
}

/// Its inner knots are repeated so often, and its weights and speed are uneven. A triple knot is a
/// crease, unless the hills rise little.
SplineSurface hills(Random& random, int repeats, double rise) {
    std::vector<double> knots(4, 0.0);
    for (const double knot : {random.between(0.25, 0.4), random.between(0.6, 0.75)})
        knots.insert(knots.end(), static_cast<size_t>(repeats), knot);
    knots.insert(knots.end(), 4, 1.0);
    return splineFrom(3, knots, knots, [&](int i, int j) {
        const double x = i + random.between(-0.1, 0.1), y = j + random.between(-0.1, 0.1);
        const double z = 0.05 * (x * x + y * y) + rise * random.between(-0.5, 0.5);
        return Vec4(x, y, z, 1) * (1 + rise * random.between(-0.15, 0.15));
    });
}

Model hillsWithHole(Random& random, int repeats, double rise = 1) {
    const SplineSurface surface = hills(random, repeats, rise);
    return faceOf(surface,
                  {circleAt({0.5, 0.5}, 0.47), circleAt({random.between(0.4, 0.6), 0.4}, 0.1)});
}

/// A torus about the z axis. As any other kind of face, it is not known to be round.
Face ringOf(double tube, SurfaceKind kind = SurfaceKind::Torus) {
    Face face = faceOf(revolved(circleAt({1, 0}, tube))).faces[0];
    face.kind = kind;
    return face;
}

Model modelOf(std::vector<Face> faces, const Body& body) {
    Model model;
    model.bodies = {body};
    model.faces = std::move(faces);
    for (Face& face : model.faces)
        face.body = 0;
    return model;
}

double volumeOfRing(double tube) {
    return 2 * std::numbers::pi * std::numbers::pi * tube * tube;
}

TEST_CASE("Runs of cells unite, subtract and have borders as sets of cells do") {
    using Cells = std::set<std::pair<std::uint32_t, std::uint32_t>>;
    const auto cellsOf = [](const Runs& runs) {
        Cells cells;
        for (const auto& [row, from, to] : runs)
            for (std::uint32_t k = from; k < to; ++k)
                cells.emplace(k, row);
        return cells;
    };
    Random random(37);
    const auto draw = [&](int count) {
        Runs runs;
        for (int k = 0; k < count; ++k) {
            const auto from = static_cast<std::uint32_t>(random.below(12));
            runs.push_back({static_cast<std::uint32_t>(random.below(7)), from,
                            from + static_cast<std::uint32_t>(random.below(5))});
        }
        return runs;
    };
    for (int round = 0; round < 200; ++round) {
        const Runs some = draw(25), others = draw(8);
        Cells expected = cellsOf(some);
        for (const auto& cell : cellsOf(others))
            expected.erase(cell);
        Core core{{{{}, false, without(united(some), united(others))}}};
        REQUIRE(cellsOf(core.panels[0].cells) == expected);
        core.number();
        CHECK(core.triangles == 2 * expected.size());

        // Each cell is gone round counter-clockwise, and sides that are passed both ways cancel.
        std::multiset<std::array<std::uint32_t, 4>> sides, traced;
        std::set<std::uint32_t> numbers;
        Cells corners;
        for (const auto& [x, y] : expected) {
            const std::array<glm::uvec2, 5> ring{
                {{x, y}, {x + 1, y}, {x + 1, y + 1}, {x, y + 1}, {x, y}}};
            for (size_t k = 0; k < 4; ++k) {
                const glm::uvec2 a = ring[k], b = ring[k + 1];
                if (sides.erase({b.x, b.y, a.x, a.y}) == 0)
                    sides.insert({a.x, a.y, b.x, b.y});
                corners.emplace(a.x, a.y);
                numbers.insert(core.panels[0].vertexAt(a));
            }
        }
        for (const std::vector<glm::uvec2>& loop : core.panels[0].border())
            for (size_t k = 0; k < loop.size(); ++k)
                traced.insert({loop[k].x, loop[k].y, loop[(k + 1) % loop.size()].x,
                               loop[(k + 1) % loop.size()].y});
        CHECK(traced == sides);
        CHECK(numbers.size() == corners.size());
        CHECK(*numbers.rbegin() + 1 == core.vertices);
    }
}

TEST_CASE("A fine face is mostly core, within the tolerance both ways, across any knots (slow)") {
    Random random(1);
    for (const auto& knots : {std::pair{1, 1.0}, {2, 1.0}, {3, 0.04}}) {
        CAPTURE(knots.first, knots.second);
        const Model model = hillsWithHole(random, knots.first, knots.second);
        constexpr double tolerance = 1.2e-4;
        CHECK(countsOf(model, {.tolerance = tolerance}).shareOfCores() > 0.6);
        const Meshed fine = checkGuarantee(model, tolerance);
        CHECK(isFlawless(fine.mesh));
        CHECK(fine.solid.euler == 0);
        for (int k = 0; k < 60; ++k) {
            const double angle = random.between(0, 7), radius = random.between(0.26, 0.46);
            const Uv uv = 0.5 + radius * Uv(std::cos(angle), std::sin(angle));
            CHECK(distanceToTriangles(definedPoint(model.faces[0].surface, uv), fine.mesh) <=
                  tolerance);
        }
    }
}

TEST_CASE("Creases run through a core as edges of the mesh, with no slivers beside them") {
    Random random(6);
    for (const double rise : {0.4, 0.6, 1.0}) {
        const Model model = faceOf(hills(random, 3, rise));
        CAPTURE(rise);
        CHECK(countsOf(model, {.tolerance = 2.5e-4}).shareOfCores() > 0.5);
        const Meshed made = checkGuarantee(model, 2.5e-4);
        CHECK(isFlawless(made.mesh));
        CHECK(made.solid.euler == 1);
    }
}

TEST_CASE("A bump that falls between the probes is left to the rim, and is within the tolerance") {
    for (const int place : {21, 26, 32}) {
        const SplineSurface bowl =
            splineFrom(2, evenKnots(2, 60), evenKnots(2, 60), [&](int i, int j) {
                const double bump = i == place && j == place + 3 ? 0.05 : 0;
                return Vec4(i, j, 0.003 * (i * i + j * j) + bump, 1);
            });
        const Model model = faceOf(bowl, {circleAt({0.5, 0.5}, 0.45)});
        CHECK(countsOf(model, {.tolerance = 4e-3}).shareOfCores() > 0.5);
        checkGuarantee(model, 4e-3);
    }
}

TEST_CASE("The triangles that a plan lists grow as the root of all") {
    Random random(2);
    for (const Model& model : {hillsWithHole(random, 1), modelOf({ringOf(0.4)}, {})}) {
        const Counts coarse = countsOf(model, {.tolerance = 1.2e-4}),
                     fine = countsOf(model, {.tolerance = 1.2e-5});
        CHECK(fine.all > 7 * coarse.all);
        CHECK(fine.listed < 5 * coarse.listed);
        CHECK(fine.shareOfCores() > 0.9);
    }
}

TEST_CASE("A fine torus is closed, and within the tolerance of the true one") {
    const SurfaceKind kind = GENERATE(SurfaceKind::Torus, SurfaceKind::Spline);
    Model model = modelOf({ringOf(0.4, kind)}, {.loose = true});
    model.faces[0].reversed = GENERATE(false, true);
    constexpr double tolerance = 2e-4;
    const MeshOptions options{.tolerance = tolerance, .weld = model.faces[0].reversed};
    CHECK(countsOf(model, options).shareOfCores() > 0.9);
    const Meshed made = meshWithNotes(model, options);
    CHECK(made.solid.watertight());
    CHECK(made.solid.euler == 0);
    CHECK(std::abs(made.solid.volume - volumeOfRing(0.4)) < tolerance * made.solid.area);
    double farthest = 0;
    for (const auto& [a, b, c] : facetsOf(made.mesh))
        for (const Vec3& p :
             {Vec3(a + b + c) / 3.0, Vec3(a + b) / 2.0, Vec3(b + c) / 2.0, Vec3(c + a) / 2.0})
            farthest =
                std::max(farthest, std::abs(std::hypot(std::hypot(p.x, p.y) - 1, p.z) - 0.4));
    CHECK(farthest <= tolerance);
    CHECK(farthest > 0.75 * tolerance);
}

BACKEND_TEST(coresAgree, "Every vertex and index of a core is the reference's") {
    Random random(3);
    for (const Model& model : {hillsWithHole(random, 2), modelOf({ringOf(0.3)}, {.loose = true})}) {
        const ValidationReport report = tessellator.validate(model, {.tolerance = 2e-5});
        CHECK(report.passed);
        CHECK(report.triangles > 150'000); // Several chunks, and nets that are quartered.
    }
}

TEST_CASE("A limit on edges gives cores of well shaped triangles") {
    Random random(4);
    const auto flat = [](double shear) {
        return faceOf(
            splineFrom(1, evenKnots(1, 1), evenKnots(1, 1),
                       [=](int i, int j) { return Vec4(4 * (i + shear * j), 4 * j, 0, 1); }),
            {polyline({{0, 0}, {1, 0.1}, {0.5, 1}, {0, 0}})});
    };
    Model cone = faceOf(revolved(polyline({{2, 0}, {0.3, 2}})));
    cone.faces[0].kind = SurfaceKind::Cone;
    for (const Model& model :
         {flat(0), flat(0.6), cone, modelOf({ringOf(0.5)}, {}), hillsWithHole(random, 1)}) {
        const MeshOptions options{.tolerance = 0.01, .maxEdge = 0.03};
        CAPTURE(model.bounds().diagonal());
        CHECK(countsOf(model, options).shareOfCores() > 0.8);
        const Meshed made = meshWithNotes(model, options);
        CHECK(made.solid.badEdges == 0);
        double longest = 0;
        size_t thin = 0;
        for (const Facet& facet : facetsOf(made.mesh)) {
            double sharpest = 180;
            for (size_t k = 0; k < 3; ++k) {
                const Vec3 a = facet[(k + 1) % 3] - facet[k], b = facet[(k + 2) % 3] - facet[k];
                longest = std::max(longest, glm::length(a));
                sharpest = std::min(sharpest, glm::degrees(angleBetween(a, b)));
            }
            thin += sharpest < 20 ? 1U : 0U;
        }
        CHECK(longest <= 0.03);
        CHECK(thin <= made.mesh.triangles.size() / 50);
    }
}

TEST_CASE("The angle holds in a core") {
    Random random(5);
    // The rings' triangles are far narrower than the tolerance asks. At a wider angle the hills
    // would be too small a face for a core.
    for (const auto& [model, degrees] : {std::pair{modelOf({ringOf(0.4)}, {}), 2.0},
                                         {modelOf({ringOf(0.15)}, {}), 2.5},
                                         {modelOf({ringOf(0.7, SurfaceKind::Spline)}, {}), 3.0},
                                         {hillsWithHole(random, 1), 1.0}}) {
        const MeshOptions options{.tolerance = 0.01, .angleDegrees = degrees};
        CHECK(countsOf(model, options).shareOfCores() > 0.4);
        const Mesh mesh = meshWithNotes(model, options).mesh;
        double widest = 0;
        for (const Triangle& triangle : mesh.triangles)
            for (size_t k = 0; k < 3; ++k)
                widest =
                    std::max(widest, angleBetween(mesh.vertices[triangle[k]].normal,
                                                  mesh.vertices[triangle[(k + 1) % 3]].normal));
        CHECK(glm::degrees(widest) <= degrees + 0.001);
    }
}

TEST_CASE("A crossing is found that lies wholly in cores") {
    const SurfaceKind kind = GENERATE(SurfaceKind::Torus, SurfaceKind::Spline);
    for (const double shift : {0.095, 0.101, 0.11}) {
        Model model = modelOf({ringOf(0.4, kind), ringOf(0.3, kind)}, {.solid = true});
        // The cavity comes out at a place that no seam of the outer torus passes.
        const Vec3 towards = shift * glm::normalize(Vec3(0.6, 0.75, 0.1));
        for (Vec4& point : model.faces[1].surface.points)
            point += Vec4(towards, 0) * point.w;
        const Mesh mesh = meshWithNotes(model, {.tolerance = 3e-4}).mesh;
        CAPTURE(shift);
        CHECK(std::ranges::count(mesh.info.diagnostics, "self-intersection", &Diagnostic::code) ==
              (shift > 0.1 ? 1 : 0));
    }
}

TEST_CASE("A fine shell inside another is its cavity, and one in its hole is not") {
    for (const double tube : {0.2, 0.39, 0.399}) {
        const Solid solid = meshWithNotes(modelOf({ringOf(tube), ringOf(0.4)}, {.loose = true}),
                                          {.tolerance = 1e-4})
                                .solid;
        CHECK(solid.volume == Approx(volumeOfRing(0.4) - volumeOfRing(tube)).margin(1e-3));
    }
    Model model = modelOf({ringOf(0.4)}, {.loose = true});
    addCube(model, Vec3(-0.15), 0.3);
    CHECK(meshWithNotes(model, {.tolerance = 1e-4}).solid.volume ==
          Approx(volumeOfRing(0.4) + 0.027).margin(2e-3));
}

} // namespace
} // namespace pqtess::test
