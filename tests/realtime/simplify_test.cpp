#include "models/models.hpp"
#include "realtime/stand_ins/simplify.hpp"
#include "support/meshing.hpp"

namespace pqtess::test {
namespace {

/// The farthest that some corners and middles of the triangles of one are from the other.
double farthestOf(const StandIn& from, const StandIn& to) {
    double farthest = 0;
    for (size_t k = 0; k < from.triangles.size(); k += 1 + from.triangles.size() / 100) {
        const auto corner = [&](size_t which) {
            return from.points[from.triangles[k][which]].position;
        };
        for (const Vec3& point : {corner(k % 3), (corner(0) + corner(1) + corner(2)) / 3.0}) {
            double nearest = HUGE_VAL;
            for (const auto& [a, b, c] : to.triangles)
                nearest = std::min(nearest,
                                   triangleDistance(point, to.points[a].position,
                                                    to.points[b].position, to.points[c].position));
            farthest = std::max(farthest, nearest);
        }
    }
    return farthest;
}

StandIn standInOf(const Model& model) {
    const Mesh mesh = meshWithNotes(model, {.tolerance = model.bounds().diagonal() / 200}).mesh;
    StandIn made{.triangles = mesh.triangles};
    for (const Vertex& vertex : mesh.vertices)
        made.points.push_back({vertex.position, vertex.normal, 0});
    return made;
}

TEST_CASE("A simplified body is within its error both ways, also if a thin pin stands out of it") {
    const Model lollipop =
        faceOf(revolved(polyline({{0, 0}, {0.05, 0}, {0.05, 30}, {5, 30}, {5, 40}, {0, 40}})));
    for (const Model& model : {models::make("flange"), lollipop, models::make("sail")}) {
        const StandIn whole = standInOf(model);
        const std::vector<StandIn> chain = simplified(whole, 8000);
        REQUIRE(chain.size() >= 3);
        for (const StandIn& link : chain) {
            CHECK(farthestOf(whole, link) <= link.error);
            CHECK(farthestOf(link, whole) <= link.error);
        }
    }
}

} // namespace
} // namespace pqtess::test
