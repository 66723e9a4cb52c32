// Patches that the device divides, and the seams between their parts.

#include "models/models.hpp"
#include "on_device.hpp"
#include "support/catch.hpp"
#include "support/shapes.hpp"

#include <pqtess/seams.hpp>

#include <map>
#include <set>

namespace pqtess::test {
namespace {

/// The length of the edges that only one triangle has, counting those that are in view.
double openLength(const FrameMesh& mesh, const View& view) {
    using Point = std::array<float, 3>;
    std::map<std::pair<Point, Point>, int> balance;
    for (const Facet& facet : facetsOf(mesh.vertices, mesh.triangles)) {
        for (std::size_t k = 0; k < 3; ++k) {
            const Vec3f &a = facet[k], &b = facet[(k + 1) % 3];
            const Point from{a.x, a.y, a.z}, to{b.x, b.y, b.z};
            balance[std::minmax(from, to)] += from < to ? 1 : from > to ? -1 : 0;
        }
    }
    double length = 0;
    for (const auto& [edge, count] : balance) {
        const Vec3 a(edge.first[0], edge.first[1], edge.first[2]),
            b(edge.second[0], edge.second[1], edge.second[2]);
        length += count != 0 && inView(view, (a + b) / 2.0) ? glm::distance(a, b) : 0;
    }
    return length;
}

/// The same surface, run through at another speed along u.
Patch withOtherSpeed(const Patch& patch, double factor) {
    std::vector<Vec4> points;
    for (int i = 0; i <= patch.degreeU(); ++i)
        for (int j = 0; j <= patch.degreeV(); ++j)
            points.push_back(patch.point(i, j) * std::pow(factor, i));
    return {patch.degreeU(), patch.degreeV(), points};
}

TEST_CASE_METHOD(OnDevice, "The tolerance in pixels holds on random nets of any degree", "[gpu]") {
    Random random(11);
    for (const auto& [m, n] : {std::pair{1, 1},
                               {2, 2},
                               {3, 1},
                               {3, 3},
                               {3, 3},
                               {3, 3},
                               {2, 5},
                               {7, 7},
                               {12, 3},
                               {31, 2},
                               {31, 31}}) {
        const Shape shape{1, random.below(2) == 0 ? 1 : random.between(0.1, 1)};
        const Model model{{random.patch(m, n, shape, shape, random.below(2) == 0)}, {}};
        RealtimeTessellator tessellator = make(model);
        for (const double pixels : {1.5, 10.0}) {
            const View view =
                lookingAt(Vec3{random.between(-2, 2), -random.between(1.5, 5), 1}, Vec3(0), pixels);
            const FrameMesh mesh = meshOfFrame(context, tessellator, view);
            CAPTURE(m, n, shape.q, pixels, mesh.triangles.size());
            CHECK(mesh.status.rateLimited == 0);
            CHECK(mesh.status.detail == 1);
            CHECK(pixelError(mesh, model, view, m * n > 100 ? 500 : 5000) <= pixels);
        }
    }
}

TEST_CASE_METHOD(OnDevice, "The tolerance in pixels holds on many small patches", "[gpu]") {
    Random random(12);
    Model model;
    for (int k = 0; k < 1600; ++k) {
        // Each has one kind of bend, which leaves a bound on it no slack from the others.
        const Vec3 corner(k % 40 - 20, k / 40 - 20, 0);
        const double shear = random.between(-1, 1);
        const Vec3 bend = Vec3(random.points(1)[0]) * Vec3(k % 2, k % 2, 1) * 0.1;
        model.patches.push_back(patchFrom(2, 2, [&](int i, int j) {
            const std::array shares{i == 1 ? 1 : 0, j == 1 ? 1 : 0, (i - 1) * (j - 1)};
            return corner + 0.3 * Vec3(i + shear * j, j, 0) +
                   bend * static_cast<double>(shares[static_cast<size_t>(k % 3)]);
        }));
    }
    RealtimeTessellator tessellator = make(model);
    for (const double pixels : {0.15, 0.5}) {
        const View view = viewOf(cameraOn(model, random.between(0, 360), 35), pixels);
        const FrameMesh mesh = meshOfFrame(context, tessellator, view);
        CAPTURE(pixels);
        CHECK(mesh.status.visible == model.patches.size());
        CHECK(pixelError(mesh, model, view, mesh.triangles.size() + 1) <= pixels);
    }
}

TEST_CASE_METHOD(OnDevice,
                 "Zooming 10,000 times keeps the tolerance, with no cracks and few triangles",
                 "[gpu]") {
    // At the origin, where float32 can follow.
    const Model torus = models::make("torus");
    const SurfacePoint spot = evaluate(torus.patches[0], 0.37, 0.58);
    const Model model = transformed(torus, 1, -spot.position);
    RealtimeTessellator tessellator = make(model);
    for (const double zoom : {1.0, 10.0, 100.0, 1e3, 1e4}) {
        const View view =
            lookingAt((spot.normal + 0.8 * glm::normalize(spot.du)) * 5.0 / zoom, Vec3(0));
        const FrameMesh mesh = meshOfFrame(context, tessellator, view);
        CAPTURE(zoom);
        CHECK(mesh.status.rateLimited == 0);
        CHECK(mesh.status.detail == 1);
        CHECK(mesh.triangles.size() < 60'000);
        CHECK(mesh.triangles.size() > 4);
        CHECK(pixelError(mesh, model, view) <= 0.5);
        CHECK(openLength(mesh, view) == 0);
    }
}

TEST_CASE_METHOD(OnDevice, "A close-up of the sail is sharp and not limited", "[gpu][small]") {
    const Model sail = models::make("sail");
    RealtimeTessellator tessellator = make(sail);
    const View view = lookingAt({0, 0, 1}, {0, 1, 0.8});
    const FrameMesh mesh = meshOfFrame(context, tessellator, view);
    CHECK(mesh.status.rateLimited == 0);
    CHECK(mesh.triangles.size() < 40'000);
    CHECK(pixelError(mesh, sail, view) <= 0.5);
}

TEST_CASE_METHOD(OnDevice, "Sides that meet in part, or at other speeds, stay closed", "[gpu]") {
    Random random(4);
    for (int round = 0; round < 6; ++round) {
        Model model = bulgingCube(0.5);
        for (int cut = 0; cut < 4; ++cut) {
            Patch& patch = model.patches[static_cast<std::size_t>(
                random.below(static_cast<int>(model.patches.size())))];
            auto [first, second] = split(patch, cut % 2 == 0 ? Direction::U : Direction::V,
                                         round == 0 ? 0.5 : random.between(0.2, 0.8));
            patch = round % 3 == 2 ? withOtherSpeed(first, 1.6) : first;
            model.patches.push_back(second);
        }
        model.setShape({1, round % 2 == 0 ? 1 : 0.7});
        RealtimeTessellator tessellator = make(model);
        for (const double pixels : {0.5, 4.0, 1e4}) {
            const View view = viewOf(cameraOn(model, random.between(0, 360)), pixels);
            const FrameMesh mesh = meshOfFrame(context, tessellator, view);
            CAPTURE(round, pixels);
            CHECK(solidOf(mesh).watertight());
            CHECK(pixelError(mesh, toClassical(model), view) <= pixels);
        }
    }
}

TEST_CASE_METHOD(OnDevice, "Three patches on one seam share its vertices", "[gpu]") {
    Model fins;
    for (const double angle : {0.0, 2.0, 4.0})
        fins.patches.push_back(patchFrom(3, 2, [&](int i, int j) {
            return Vec3(i, (i % 3 == 0 ? 0 : 0.5) + j * std::cos(angle),
                        j * std::sin(angle) + angle * (j == 2 && i == 1 ? 2 : 0));
        }));
    RealtimeTessellator tessellator = make(fins);
    const FrameMesh mesh = meshOfFrame(context, tessellator, viewOf(cameraOn(fins), 0.1));
    std::array<std::set<std::tuple<float, float, float>>, 3> onSeam;
    for (std::size_t k = 0; k < mesh.vertices.size(); ++k)
        if (const Vec3f& at = mesh.vertices[k].position; mesh.parameters[k].v == 0)
            onSeam.at(mesh.parameters[k].patch).emplace(at.x, at.y, at.z);
    CHECK(onSeam[0].size() > 20);
    CHECK(onSeam[0] == onSeam[1]);
    CHECK(onSeam[0] == onSeam[2]);
}

} // namespace
} // namespace pqtess::test
