// Borders that are unlike the surface behind them.

#include "support/meshing.hpp"

namespace pqtess::test {
namespace {

TEST_CASE(
    "A hook at a border that is smaller than the tolerance turns no triangle or normal over") {
    Random random(221);
    for (int round = 0; round < 8; ++round) {
        const bool isAllAlong = round % 2 == 0;
        const double depth = random.between(1e-4, 1e-3), bulge = random.between(0.2, 0.6);
        const Model model =
            faceOf(splineFrom(3, evenKnots(3, 2), evenKnots(3, 2), [&](int i, int j) {
                const double hook = isAllAlong || i % 4 != 0 ? depth : -depth;
                return Vec4(i, j == 0 ? 1 + hook : j,
                            j == 0            ? hook + depth
                            : i == 2 && j > 1 ? bulge
                                              : 0,
                            1);
            }));
        const Meshed made = checkGuarantee(model, 3e-3);
        CAPTURE(round, made.notes);
        CHECK(isFlawless(made.mesh));
        CHECK(std::ranges::all_of(made.mesh.vertices,
                                  [](const Vertex& vertex) { return vertex.normal.z > 0; }));
    }
}

TEST_CASE("An edge that is shorter than the gap around it becomes a corner, and counts as gap") {
    Random random(223);
    for (int round = 0; round < 8; ++round) {
        // A square that floats over its plane, with one corner cut by a tiny upright edge.
        const double gap = random.between(2e-5, 4e-5), step = random.between(0.3, 1) * gap;
        const std::vector<Vec3> corners{{0.1, 0.1, gap},
                                        {0.9, 0.1, gap},
                                        {0.9 + step / 9, 0.1 - step / 7, gap + step},
                                        {0.9, 0.9, gap},
                                        {0.1, 0.9, gap}};
        Model model = faceOf(splineFrom(2, evenKnots(2, 1), evenKnots(2, 1), [](int i, int j) {
            return Vec4(i * (i + 3) / 10.0, j / 2.0, 0, 1);
        }));
        model.faces[0].loops.resize(1);
        for (size_t k = 0; k < corners.size(); ++k) {
            model.edges.push_back(
                {1,
                 evenKnots(1, 1),
                 {Vec4(corners[k], 1), Vec4(corners[(k + 1) % corners.size()], 1)}});
            model.faces[0].loops[0].push_back({.edge = k});
        }
        const Meshed made = meshWithNotes(model, {.tolerance = 1e-2});
        CHECK(isFlawless(made.mesh));
        CHECK(made.solid.openEdges == 4);
        CHECK(made.mesh.info.gap >= std::hypot(gap, step));
    }
}

} // namespace
} // namespace pqtess::test
