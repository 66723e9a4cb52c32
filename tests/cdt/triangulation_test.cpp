// The triangulator alone, against Euler's formula and exact areas.

#include "cdt/triangulation.hpp"
#include "support/catch.hpp"
#include "support/shapes.hpp"

#include <set>

namespace pqtess::test {
namespace {

using Index = Triangulation::Index;

struct Triangulated {
    Triangulation mesh;
    std::vector<std::pair<Index, LatticePoint>> added{};

    explicit Triangulated(const LatticeShape& shape) : mesh(shape, latticePointOf({0.5, 0.5})) {}

    /// Unless there is a vertex already.
    void add(const LatticePoint& point) {
        const Index start = mesh.outgoing(0);
        const auto where = mesh.locate(start, mesh.nearestTurn(point, start), false);
        for (const Index h : {where.edge, mesh.next(where.edge), mesh.previous(where.edge)})
            if (mesh[h].at == where.at)
                return;
        std::vector<Index> link;
        added.emplace_back(mesh.insert(where, link), point);
        mesh.verify();
    }

    /// Of a coarse lattice, so that many points are on one line.
    void addRandom(Random& random, int count, int steps) {
        const auto coordinate = [&] {
            return (1 + random.below(steps - 1)) * (latticeSize / steps);
        };
        for (int k = 0; k < count; ++k)
            add({coordinate(), coordinate()});
    }

    std::int64_t twiceTheArea() const {
        std::int64_t sum = 0;
        for (Index k = 0; k < mesh.triangles(); ++k) {
            const Index h = mesh.firstEdge(k);
            sum += orientation(mesh[h].at, mesh[mesh.next(h)].at, mesh[mesh.previous(h)].at);
        }
        return sum;
    }
};

TEST_CASE(
    "Inserting and flipping keep a plane, a cylinder, a torus, a cap and a sphere what they are") {
    const std::vector<std::pair<LatticeShape, long>> shapes{
        {{}, 1},
        {{{true, false}, {}}, 0},
        {{{true, true}, {}}, 0},
        {{{true, false}, {{{}, {false, true}}}}, 1},
        {{{false, true}, {{{true, true}, {}}}}, 2}};
    Random random(201);
    for (const auto& [shape, euler] : shapes) {
        Triangulated made(shape);
        Triangulation& mesh = made.mesh;
        const std::int64_t area = made.twiceTheArea();
        for (int round = 0; round < 4; ++round) {
            made.addRandom(random, 30, 16);
            for (int k = 0; k < 100; ++k)
                if (const auto h =
                        static_cast<Index>(random.below(2 * static_cast<int>(mesh.edges())));
                    mesh.canFlip(h))
                    mesh.flip(h);
            mesh.verify();
        }
        CHECK(static_cast<long>(mesh.vertices() + mesh.triangles() - mesh.edges()) == euler);
        if (shape.poles == decltype(shape.poles){})
            CHECK(made.twiceTheArea() == area);
    }
}

TEST_CASE("Rings of any sizes make a sphere or a torus") {
    Random random(203);
    for (int round = 0; round < 40; ++round) {
        const bool isTorus = round % 2 == 1;
        std::vector<std::vector<LatticePoint>> rings(
            static_cast<size_t>((isTorus ? 3 : 1) + random.below(6)));
        for (size_t j = 0; j < rings.size(); ++j) {
            const double y = (static_cast<double>(j) + 0.5) / static_cast<double>(rings.size());
            for (int i = 0, count = 3 + random.below(12); i < count; ++i)
                rings[j].push_back(latticePointOf({(i + random.between(0, 0.9)) / count, y}));
        }
        Triangulated made({});
        const Triangulation& mesh = made.mesh = Triangulation(rings, isTorus);
        mesh.verify();
        CHECK(mesh.vertices() + mesh.triangles() - mesh.edges() == (isTorus ? 0 : 2));
        if (isTorus)
            CHECK(made.twiceTheArea() == 2 * std::int64_t{latticeSize} * latticeSize);
    }
}

TEST_CASE("A segment becomes an edge unless a vertex lies on it or a fixed edge crosses it") {
    Random random(202);
    Triangulated made({});
    made.addRandom(random, 120, 32);
    std::vector<std::pair<LatticePoint, LatticePoint>> fixed;
    int blocked = 0;
    for (int round = 0; round < 300; ++round) {
        const auto pick = [&] {
            return made
                .added[static_cast<size_t>(random.below(static_cast<int>(made.added.size())))];
        };
        const auto start = pick(), end = pick();
        const LatticePoint a = start.second, b = end.second;
        if (a == b)
            continue;
        const auto separates = [](const auto& p, const auto& q, const auto& r, const auto& s) {
            const std::int64_t first = orientation(p, q, r), second = orientation(p, q, s);
            return (first < 0 && second > 0) || (first > 0 && second < 0);
        };
        const bool expected = std::ranges::none_of(made.added,
                                                   [&](const auto& vertex) {
                                                       const LatticePoint& p = vertex.second;
                                                       return orientation(a, b, p) == 0 &&
                                                              std::min(a, b) < p &&
                                                              p < std::max(a, b);
                                                   }) &&
                              std::ranges::none_of(fixed, [&](const auto& edge) {
                                  return separates(a, b, edge.first, edge.second) &&
                                         separates(edge.first, edge.second, a, b);
                              });
        Triangulation::Obstacle obstacle;
        std::vector<Index> flipped;
        const Index h = made.mesh.connect(start.first, a, b, obstacle, flipped);
        made.mesh.verify();
        REQUIRE((h != gpu::none) == expected);
        if (expected) {
            CHECK(made.mesh[h].origin == start.first);
            CHECK(made.mesh[h ^ 1].origin == end.first);
            made.mesh.fix(h, 0);
            CHECK_FALSE(made.mesh.canFlip(h));
            fixed.emplace_back(a, b);
        } else {
            ++blocked;
            CHECK((obstacle.edge != gpu::none) != (obstacle.vertex != gpu::none));
        }
    }
    CHECK(fixed.size() > 20);
    CHECK(blocked > 20);
}

} // namespace
} // namespace pqtess::test
