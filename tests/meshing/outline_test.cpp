// Outlines and their untangling alone: from one face's loops to a marked triangulation.

#include "meshing/outline/strip.hpp"
#include "meshing/triangulated/face_mesher.hpp"
#include "support/meshing.hpp"
#include "support/shapes.hpp"
#include "support/splines.hpp"
#include <numbers>

namespace pqtess::test {
namespace {

/// The first face of a model, with its edges sampled to within `distance`.
struct OutlinedFace {
    Complex complex;
    std::vector<EdgeSamples> samples{};
    std::vector<EdgeSplit> splits{};
    std::optional<FaceTask> task{};
    Outline outline{};

    OutlinedFace(const Model& model, double distance) : complex(makeComplex(model, {})) {
        for (std::uint32_t k = 0; k < complex.edges.size(); ++k)
            samples.push_back(
                samplesAt(complex, k, sampleEdge(complex.edges[k].path, {distance, 0, 1e-7})));
        const ComplexFace& face = complex.faces[0];
        task.emplace(FaceTask{complex,
                              samples,
                              face,
                              face.chart,
                              {distance, 0, 1e-7},
                              {},
                              0.02,
                              false,
                              true,
                              Attempt::Free,
                              {}});
        outline = outlineOf(*task, {}, findFeet(*task), splits);
        outline.verify();
    }

    std::optional<Domain> triangulate() {
        std::optional<Domain> domain = triangulateOutline(*task, {}, {}, outline, splits);
        if (domain)
            domain->mesh.verify();
        return domain;
    }
};

/// In the unit square of parameters.
double insideArea(const Domain& domain) {
    const Triangulation& mesh = domain.mesh;
    double area = 0;
    for (std::uint32_t k = 0; k < mesh.triangles(); ++k)
        if (const auto h = mesh.firstEdge(k); domain.inside[k] != 0)
            area += static_cast<double>(
                orientation(mesh[h].at, mesh[mesh.next(h)].at, mesh[mesh.previous(h)].at));
    return area / 2 / latticeSize / latticeSize;
}

SplineSurface flatSquare() {
    return splineFrom(1, evenKnots(1, 1), evenKnots(1, 1),
                      [](int i, int j) { return Vec4(i, j, 0, 1); });
}

TEST_CASE("An outline lies where its trim was, and encloses that area") {
    Random random(204);
    for (int round = 0; round < 12; ++round) {
        const SplineSurface surface =
            splineFrom(3, evenKnots(3, 2), evenKnots(3, 2),
                       [&](int i, int j) { return Vec4(i, j, random.between(-0.4, 0.4), 1); });
        const Uv centre{random.between(0.4, 0.6), random.between(0.4, 0.6)};
        const double radius = random.between(0.1, 0.35);
        OutlinedFace face(faceOf(surface, {circleAt(centre, radius)}), 1e-4);
        for (const OutlineVertex& vertex : face.outline.vertices) {
            REQUIRE(glm::distance(vertex.uv, centre) == Approx(radius).margin(1e-5));
            REQUIRE(glm::distance(definedPoint(surface, vertex.uv), vertex.point) < 1e-5);
        }
        CHECK(insideArea(*face.triangulate()) ==
              Approx(std::numbers::pi * radius * radius).epsilon(2e-3));
    }
}

TEST_CASE("Each loop of a tube winds once round it, and the two enclose all of it") {
    OutlinedFace face(faceOf(revolved(polyline({{1, 0}, {1, 2}}))), 1e-2);
    int turns = 0;
    for (const OutlineSegment& segment : face.outline.segments)
        turns += std::abs(segment.turns.x) + std::abs(segment.turns.y);
    CHECK(turns == 2);
    CHECK(insideArea(*face.triangulate()) == Approx(1));
}

TEST_CASE("A point of a round surface is inverted in closed form") {
    Random random(231);
    for (const SplineCurve& profile :
         {polyline({{1, 0}, {1, 2}}), polyline({{2, 0}, {0.5, 1}}), circleAt({3, 1}, 0.7)}) {
        const SplineSurface surface = revolved(profile);
        const Chart chart(surface);
        const std::optional<RoundSurface> round = roundSurfaceOf(chart);
        REQUIRE(round);
        for (int k = 0; k < 100; ++k) {
            const Uv uv(random.between(0, 1), random.between(0, 1));
            const Vec3 point =
                definedPoint(surface, {chart.axis(0).toKnot(uv.x), chart.axis(1).toKnot(uv.y)});
            const std::optional<Foot> foot =
                round->footOf(point + 0.01 * normalOrZero(chart.at(uv)), chart);
            REQUIRE(foot);
            REQUIRE(glm::distance(foot->uv, uv) < 1e-12);
            REQUIRE(foot->distance == Approx(0.01));
        }
        CHECK_FALSE(round->footOf(Vec3(0, 0, 1), chart));
    }
}

TEST_CASE("A face inverts only the samples that are new to it") {
    OutlinedFace face(faceOf(flatSquare(), {circleAt({0.5, 0.5}, 0.4)}), 1e-2);
    Feet known = findFeet(*face.task);
    for (Feet::Station& station : known.stations)
        station.uv = Vec2(0.125);
    const std::uint32_t edge = known.traces[0].use.edge;
    std::vector<EdgeTick> places = face.samples[edge].places();
    places.insert(places.begin() + 1, places[1] / 2);
    face.samples[edge] = samplesAt(face.complex, edge, places);
    // The new sample was the middle of a chord before. Its two chords have new middles.
    CHECK(std::ranges::count(findFeet(*face.task, known).stations, Vec2(0.125),
                             &Feet::Station::uv) == std::ssize(known.stations));
}

TEST_CASE("A strip covers a band or a piece of a cylinder, and no face that has a window") {
    const SplineSurface tube = revolved(polyline({{1, 0}, {1, 2}}));
    const auto areaOfStrip = [&](const std::vector<SplineCurve>& trims) {
        OutlinedFace face(faceOf(tube, trims), 1e-4);
        double area = 0;
        for (const auto& [a, b, c] : stripIn(face.outline)) {
            const Vec2 start = face.outline.vertices[a].uv;
            const auto sideTo = [&](std::uint32_t k) {
                return face.task->chart().nearestTurn(face.outline.vertices[k].uv, start) - start;
            };
            REQUIRE(cross(sideTo(b), sideTo(c)) > 0);
            area += cross(sideTo(b), sideTo(c)) / 2;
        }
        return area;
    };
    const double turn = tube.knotsU.back();
    CHECK(areaOfStrip({}) == Approx(1));
    CHECK(areaOfStrip({polyline({{0.1 * turn, 0.2},
                                 {0.7 * turn, 0.2},
                                 {0.7 * turn, 0.9},
                                 {0.1 * turn, 0.5},
                                 {0.1 * turn, 0.2}})}) == Approx(0.6 * 0.5).epsilon(1e-4));
    CHECK(areaOfStrip({polyline({{0.1 * turn, 0.5},
                                 {0.4 * turn, 0.9},
                                 {0.8 * turn, 0.5},
                                 {0.3 * turn, 0.1},
                                 {0.1 * turn, 0.5}})}) == Approx(0.7 * 0.4).epsilon(1e-4));
    CHECK(areaOfStrip({circleAt({0.5, 0.5}, 0.4), circleAt({0.5, 0.5}, 0.1)}) == 0);
}

TEST_CASE("A straight edge asks for samples before any filling if the surface bends beside it") {
    Random random(222);
    for (const bool isRuled : {false, true}) {
        const OutlinedFace face(
            faceOf(splineFrom(
                3, evenKnots(3, 4), evenKnots(3, 4),
                [&](int i, int j) {
                    const bool isInside = std::min(i, j) > 0 && std::max(i, j) < 6;
                    return Vec4(i, j, isRuled ? j % 2 : isInside ? random.between(-1, 1) : 0, 1);
                })),
            1e-4);
        Progress progress({});
        FaceCertifier certifier(face.task->chart(), false, 1e-4, progress);
        std::vector<EdgeSplit> splits;
        Feet feet;
        const FaceMesher mesher(*face.task, certifier, feet, splits);
        const auto onStraight = std::ranges::count_if(
            splits, [&](const EdgeSplit& split) { return face.samples[split.edge].chords() == 1; });
        CHECK((isRuled ? onStraight == 0 : onStraight > 40));
    }
}

TEST_CASE("Chords that cross, of loops that do not, ask for more samples and lose nothing") {
    OutlinedFace face(
        faceOf(flatSquare(), {circleAt({0.5, 0.5}, 0.4), circleAt({0.712, 0.712}, 0.09)}), 0.2);
    const size_t segments = face.outline.segments.size();
    CHECK_FALSE(face.triangulate());
    CHECK_FALSE(face.splits.empty());
    CHECK(face.outline.segments.size() == segments);
}

TEST_CASE(
    "A loop that crosses itself is meshed where it winds round, and a wide crossing is named") {
    Random random(205);
    const auto curled = [](double size) {
        return faceOf(flatSquare(), {polyline({{0.2, 0.2},
                                               {0.8 + size, 0.2},
                                               {0.8, 0.2 - size},
                                               {0.8, 0.8},
                                               {0.2, 0.8},
                                               {0.2, 0.2}})});
    };
    for (int round = 0; round < 10; ++round) {
        const double size = random.between(1e-4, 1e-3);
        OutlinedFace face(curled(size), 2e-3);
        face.task->maySplit = false;
        const std::optional<Domain> domain = face.triangulate();
        REQUIRE(domain);
        CHECK(!domain->slivers.empty());
        CHECK(insideArea(*domain) == Approx(0.36).margin(size));
    }
    const Meshed made = meshWithNotes(curled(0.1), {.tolerance = 2e-3});
    CHECK(contains(made.notes,
                   "a loop crosses itself or another, first near (0.8, 0.2, 0) on face 0"));
    CHECK(made.solid.area == Approx(0.36 + 0.1 * 0.1 / 2));
}

} // namespace
} // namespace pqtess::test
