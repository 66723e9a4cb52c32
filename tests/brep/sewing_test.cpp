// Sewing and the complex alone, on inputs whose answer is known from how they were made.

#include "brep/sewing.hpp"
#include "brep/shells.hpp"
#include "models/models.hpp"
#include "support/catch.hpp"
#include "support/shapes.hpp"
#include <set>

namespace pqtess::test {
namespace {

LooseEdge looseEdge(Path path, double widestGap, size_t owner) {
    return {std::move(path), widestGap, 0, owner, false};
}

TEST_CASE("A curve is sewn to the pieces that it was cut into, at their parameters") {
    Random random(203);
    for (int round = 0; round < 20; ++round) {
        Polygon points;
        for (int k = 0; k < 4; ++k)
            points.emplace_back(k, random.between(-1, 1), random.between(-1, 1), 1);
        const Path whole{{points}};
        const std::array cuts{0.0, random.between(0.2, 0.4), random.between(0.6, 0.8), 1.0};
        std::vector<LooseEdge> edges{looseEdge(whole, 1e-3, 0)};
        std::array<bool, 3> against{};
        for (size_t k = 0; k < 3; ++k) {
            Path piece = whole.part(cuts[k], cuts[k + 1]);
            for (Vec4& point : piece.spans[0])
                point.z += random.between(-1e-5, 1e-5);
            against[k] = random.below(2) == 1;
            edges.push_back(looseEdge(against[k] ? piece.reversed() : piece, 1e-3, k + 1));
        }
        const std::vector<SewnPiece> pieces = sew(edges, 1e-7);
        REQUIRE(pieces.size() == 6);
        for (size_t k = 0; k < 3; ++k) {
            CHECK(pieces[k].to == Approx(cuts[k + 1]).margin(1e-4));
            CHECK(pieces[k].partner == 3 + k);
            CHECK(pieces[3 + k].partner == k);
            CHECK(pieces[k].against == against[k]);
        }
    }
}

TEST_CASE("Sewing takes the nearest partner, and none past the widest gap or of another group") {
    const auto lineAt = [](double y, size_t owner) {
        return looseEdge(straightPath({0, y, 0}, {1, y, 0}), 0.01, owner);
    };
    const std::vector<SewnPiece> nearest =
        sew(std::vector{lineAt(0, 0), lineAt(5e-3, 1), lineAt(1e-5, 2)}, 1e-7);
    CHECK(nearest[0].partner == 2);
    CHECK_FALSE(nearest[1].partner);
    CHECK_FALSE(sew(std::vector{lineAt(0, 0), lineAt(0.011, 1)}, 1e-7)[0].partner);
    CHECK_FALSE(sew(std::vector{lineAt(0, 0), lineAt(0, 0)}, 1e-7)[0].partner);
    std::vector apart{lineAt(0, 0), lineAt(0, 1)};
    apart[1].group = 1;
    CHECK_FALSE(sew(apart, 1e-7)[0].partner);
}

TEST_CASE("The complex of a closed model has its Euler number, as patches and as trimmed faces") {
    const auto eulerOf = [](const Model& model) {
        const Complex complex = makeComplex(model, {});
        std::set<std::uint32_t> corners;
        std::int64_t euler = 0;
        for (const Edge& edge : complex.edges) {
            if (edge.uses.empty())
                continue;
            CHECK(edge.uses.size() == 2);
            corners.insert(edge.corners.begin(), edge.corners.end());
            --euler;
        }
        // A face with several loops is a sphere with as many holes.
        for (const ComplexFace& face : complex.faces)
            euler += 2 - std::ssize(face.loops);
        for (const ShellMember& member :
             findShells(complex, [&](const Use& use) { return givenSense(complex, use); }))
            CHECK((member.shell == 0 && member.isClosed));
        return euler + std::ssize(corners);
    };
    CHECK(eulerOf(bulgingCube(0.3)) == 2);
    CHECK(eulerOf(models::make("ball")) == 2);
    CHECK(eulerOf(models::flange()) == 2 - 2 * 5);
}

} // namespace
} // namespace pqtess::test
