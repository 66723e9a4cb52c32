// A face that is a sliver of its surface, which is wild just beside it. Some exporters write these.

#include "geometry/chart.hpp"
#include "support/meshing.hpp"

namespace pqtess::test {
namespace {

/// A lens between z = 0 and z = top(x) on the wall y = bend x^2, whose lines of constant v are
/// parabolas `shear` deep. So in the parameters the lens is a hair that curves across the chart.
struct Lens {
    double height, bend, shear;
    double opening; ///< Its tips narrow as this goes from 1 to 0.

    static Lens from(Random& random, double opening) {
        return {random.between(0.1, 0.6), random.between(0.1, 0.4), random.between(2000, 8000),
                opening};
    }

    double top(double x) const { return height * (1 - x * x) * std::lerp(1 - x * x, 1.0, opening); }

    /// The point of the lens at x that is nearest to z.
    Vec3 at(double x, double z) const {
        return {x, bend * x * x, std::clamp(z, 0.0, std::max(top(x), 0.0))};
    }

    SplineSurface wall() const {
        return splineFrom(2, evenKnots(2, 1), evenKnots(2, 1), [&](int i, int j) {
            const double square = i == 1 ? -1 : 1; // The Bezier coefficients of x^2.
            return Vec4(i - 1, bend * square, shear * (j - 0.5 - square), 1);
        });
    }

    Model model() const {
        // Those of x^2 and of (1 - x^2)^2, as quartics.
        constexpr std::array square{1.0, 0.0, -1.0 / 3, 0.0, 1.0},
            bell{0.0, 0.0, 8.0 / 3, 0.0, 0.0};
        Model model = faceOf(wall());
        for (const double peak : {0.0, height}) {
            SplineCurve& edge = model.edges.emplace_back(SplineCurve{4, evenKnots(4, 1)});
            for (std::size_t k = 0; k <= 4; ++k)
                edge.points.emplace_back(static_cast<double>(k) / 2 - 1, bend * square[k],
                                         peak * std::lerp(bell[k], 1 - square[k], opening), 1);
        }
        model.faces[0].loops = {{{.edge = 0}, {.edge = 1, .reversed = true}}};
        return model;
    }
};

TEST_CASE("A sliver on a sheared surface is meshed at any tolerance") {
    Random random(43);
    for (int round = 0; round < 24; ++round) {
        const Lens lens = Lens::from(random, round % 2 == 0 ? 1 : 0.1);
        const double tolerance = 0.01 * std::pow(10, round / 8.0);
        CAPTURE(round, lens.height, lens.bend, lens.shear, lens.opening, tolerance);
        const Meshed made = meshWithNotes(lens.model(), {.tolerance = tolerance});
        CHECK(made.solid.euler == 1);
        CHECK(made.solid.badEdges == 0);
        CHECK(made.mesh.info.gap <= tolerance);
        double fromLens = 0, fromMesh = 0;
        for (const Triangle& triangle : made.mesh.triangles) {
            Vec3 centre = made.mesh.info.origin;
            for (const std::uint32_t vertex : triangle)
                centre += Vec3(made.mesh.vertices[vertex].position) / 3.0;
            fromLens = std::max(fromLens, glm::distance(centre, lens.at(centre.x, centre.z)));
        }
        for (int sample = 0; sample < 100; ++sample) {
            const double x = random.between(-1, 1), z = random.between(0, lens.height);
            fromMesh = std::max(fromMesh, distanceToTriangles(lens.at(x, z), made.mesh));
        }
        CHECK(fromLens <= tolerance + made.mesh.info.gap);
        CHECK(fromMesh <= tolerance + made.mesh.info.gap);
    }
}

TEST_CASE("Point inversion follows a sheared surface from one sample to the next") {
    Random random(44);
    for (int round = 0; round < 100; ++round) {
        const Lens lens = Lens::from(random, 1);
        // Where z = 0: x is 2u - 1, and z is shear (2v - 1/2 - x^2).
        const auto uvAt = [](double x) { return Uv((x + 1) / 2, (0.5 + x * x) / 2); };
        const double from = random.between(-0.7, 0.7), to = from + random.between(-0.25, 0.25);
        CAPTURE(round);
        const Foot foot = Chart(lens.wall()).descend(lens.at(to, 0), uvAt(from), 1e-9);
        CHECK(glm::distance(foot.uv, uvAt(to)) < 1e-6);
    }
}

} // namespace
} // namespace pqtess::test
