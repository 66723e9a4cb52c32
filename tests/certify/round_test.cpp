// The closed-form certificate, against the textbook distances to cones, spheres and tori.

#include "certify/round_certificate.hpp"
#include "geometry/source_surface.hpp"
#include "support/meshing.hpp"

namespace pqtess::test {
namespace {

struct RoundCase {
    Face face;
    std::function<double(const Vec3&)> distance;
    bool isTorus = false;
};

RoundCase randomRound(int kind, Random& random) {
    const auto vector = [&] { return Vec3(random.points(1)[0]); };
    const Mat4 frame = frameAt(10.0 * vector(), vector(), vector());
    const double radius = random.between(0.5, 2), slant = kind == 0 ? 0 : random.between(0.2, 1.3),
                 major = radius * random.between(1.2, 6);
    const SourceSurface source = kind < 3    ? coneOf(frame, radius, slant)
                                 : kind == 3 ? sphereOf(frame, radius)
                                             : torusOf(frame, major, radius);
    // A cone needs edges to end at. One circle makes it run to its apex.
    EdgePoints edges(kind < 2 ? 2 : kind == 2 ? 1 : 0);
    for (std::size_t k = 0; k < edges.size(); ++k) {
        const double height = 2.0 * static_cast<double>(k),
                     reach = radius + height * std::tan(slant);
        for (int step = 0; step <= 16; ++step)
            edges[k].emplace_back(frame * Vec4(reach * std::cos(step * fullTurn / 16),
                                               reach * std::sin(step * fullTurn / 16), height, 1));
    }
    RoundCase made{{},
                   [=, inverse = glm::inverse(frame)](const Vec3& point) {
                       const Vec3 local = inverse * Vec4(point, 1);
                       const double fromAxis = std::hypot(local.x, local.y);
                       return std::abs(
                           kind < 3
                               ? (fromAxis - radius) * std::cos(slant) - local.z * std::sin(slant)
                               : std::hypot(fromAxis - (kind == 3 ? 0 : major), local.z) - radius);
                   },
                   kind == 4};
    source.shape(made.face, edges);
    return made;
}

double farthestOn(const glm::dmat3& corners, const RoundCase& round, int steps) {
    double largest = 0;
    for (int i = 0; i <= steps; ++i)
        for (int j = 0; i + j <= steps; ++j)
            largest = std::max(largest,
                               round.distance(corners * Vec3(i, j, steps - i - j) / double(steps)));
    return largest;
}

std::array<Site, 3> sitesOn(const Chart& chart, const std::array<Uv, 3>& uvs) {
    std::array<Site, 3> sites;
    std::ranges::transform(uvs, sites.begin(), [&](const Uv& uv) {
        return Site{uv, chart.at(uv).position};
    });
    return sites;
}

TEST_CASE("A triangle on a round surface passes no limit below its distance, and one just above") {
    const int kind = GENERATE(range(0, 5));
    Random random(31);
    constexpr int rounds = 400;
    int passed = 0;
    for (int round = 0; round < rounds; ++round) {
        const RoundCase made = randomRound(kind, random);
        const Chart chart(made.face.surface);
        const std::optional<RoundSurface> surface = roundSurfaceOf(chart);
        CAPTURE(kind, round);
        REQUIRE(surface);
        const Uv middle(random.between(0, 1), random.between(0, 1));
        const double size = random.between(0.005, made.isTorus ? 0.05 : 0.15);
        std::array<Uv, 3> uvs{};
        for (Uv& uv : uvs) // Some are clamped onto a pole.
            uv = chart.clamped(middle +
                               Uv{random.between(-size, size), random.between(-size, size) * 3});
        const std::array sites = sitesOn(chart, uvs);
        const double distance = farthestOn({sites[0].flat, sites[1].flat, sites[2].flat}, made, 40);
        CHECK_FALSE(certifyOnRound(*surface, sites, 0.999 * distance).passes);
        passed += certifyOnRound(*surface, sites, 1.02 * distance + 1e-6).passes ? 1 : 0;
    }
    CHECK(passed > 0.9 * rounds);
}

TEST_CASE(
    "A triangle that is near a round surface fails if its parameters go the other way round") {
    Random random(32);
    for (int kind = 0; kind < 5; ++kind) {
        const Chart chart(randomRound(kind, random).face.surface);
        const auto passes = [&](double u) {
            return certifyOnRound(roundSurfaceOf(chart).value_or(RoundSurface{}),
                                  sitesOn(chart, {Uv(0.01, 0.5), Uv(u, 0.5), Uv(0.01, 0.51)}), 0.1)
                .passes;
        };
        CHECK(passes(-0.01));
        CHECK_FALSE(passes(0.99));
    }
}

TEST_CASE("A surface is not round once a point or a weight is changed, whatever its face says") {
    Random random(33);
    for (int round = 0; round < 100; ++round) {
        SplineSurface surface = randomRound(round % 5, random).face.surface;
        Vec4& point = surface.points[static_cast<std::size_t>(
            random.below(static_cast<int>(surface.points.size())))];
        point = round % 2 == 0 ? point * (1 + 1e-6) : point + Vec4(1e-6, 1e-6, 1e-6, 0);
        CHECK_FALSE(roundSurfaceOf(Chart(surface)));
    }
    Model egg;
    egg.faces = {randomRound(3, random).face};
    for (Vec4& point : egg.faces[0].surface.points)
        point.x *= 3;
    checkGuarantee(egg, 0.01);
}

TEST_CASE("A whole round surface is within the tolerance of its mesh, and the mesh of it") {
    const int kind = GENERATE(range(0, 5));
    const double tolerance = GENERATE(0.3, 0.01);
    Random random(34);
    const RoundCase made = randomRound(kind, random);
    Model model;
    model.faces = {made.face};
    const Mesh mesh = checkGuarantee(model, tolerance).mesh;
    double farthest = 0;
    for (int k = 0; k < 100; ++k) {
        const SplineSurface& surface = made.face.surface;
        const Uv uv{random.between(surface.knotsU.front(), surface.knotsU.back()),
                    random.between(surface.knotsV.front(), surface.knotsV.back())};
        farthest = std::max(farthest, distanceToTriangles(definedPoint(surface, uv), mesh));
    }
    CHECK(farthest <= tolerance);
}

TEST_CASE("Whole spheres and tori are closed with any option, and a sphere has few triangles") {
    Random random(35);
    for (int round = 0; round < 24; ++round) {
        const RoundCase made = randomRound(3 + round % 2, random);
        Model model;
        model.faces = {made.face};
        const bool isPlainSphere = round % 8 == 0;
        const double tolerance = std::pow(10.0, random.between(-3, isPlainSphere ? -2 : -1));
        MeshOptions options{.tolerance = tolerance, .uv = round % 8 >= 6};
        if (round % 8 / 2 == 1)
            options.angleDegrees = random.between(8, 40);
        if (round % 8 / 2 == 2)
            options.maxEdge = random.between(0.2, 1);
        const Meshed meshed = meshWithNotes(model, options);
        CAPTURE(round, tolerance, meshed.notes);
        CHECK(isFlawless(meshed.mesh));
        CHECK(meshed.solid.watertight());
        CHECK(meshed.solid.euler == (made.isTorus ? 0 : 2));
        double farthest = 0, longest = 0;
        for (const Triangle& triangle : meshed.mesh.triangles) {
            glm::dmat3 corners;
            for (int k = 0; k < 3; ++k)
                corners[k] = meshed.mesh.info.origin +
                             Vec3(meshed.mesh.vertices[triangle[static_cast<size_t>(k)]].position);
            farthest = std::max(farthest, farthestOn(corners, made, 6));
            for (int k = 0; k < 3; ++k)
                longest = std::max(longest, glm::distance(corners[k], corners[(k + 1) % 3]));
        }
        CHECK(farthest <= tolerance);
        CHECK(longest <= options.maxEdge.value_or(HUGE_VAL));
        if (isPlainSphere) {
            // No triangle within the tolerance is larger than the equilateral one whose
            // circumradius is the root of 2 x radius x tolerance. A grid of meridians takes 2.6
            // times as many.
            const double radius = std::sqrt(meshed.solid.area / (2 * fullTurn));
            const double fewest = meshed.solid.area / (1.5 * std::sqrt(3) * radius * tolerance);
            CHECK(static_cast<double>(meshed.mesh.triangles.size()) < 1.8 * fewest);
        }
    }
}

} // namespace
} // namespace pqtess::test
