// The cells that stand in for faces.

#include "geometry/source_surface.hpp"
#include "on_device.hpp"
#include "realtime/cells/cells.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/splines.hpp"

#include <map>
#include <numbers>

namespace pqtess::test {
namespace {

/// A cone about the z axis, whose radius goes from `low` to `high` over a height of 2.
Model coneBetween(double low, double high) {
    return faceOf(revolved(polyline({{low, 0}, {high, 2}})));
}

/// One body, whose bottom is part of a plane.
Model closedBy(Model model, const Model& bottom) {
    model.faces.push_back(bottom.faces[0]);
    model.bodies.push_back({.loose = true});
    for (Face& face : model.faces)
        face.body = 0;
    return model;
}

/// A cone on a disc, whose circle starts at another place round the axis.
Model cupOf(double low, double turn) {
    SplineSurface sheet = splineFrom(1, evenKnots(1, 1), evenKnots(1, 1), [&](int i, int j) {
        return glm::rotate(Mat4(1), turn, Vec3(0, 0, 1)) *
               Vec4(4 * low * (j - 0.5), 4 * low * (i - 0.5), 0, 1);
    });
    return closedBy(coneBetween(low, 0), faceOf(std::move(sheet), {circleAt({0.5, 0.5}, 0.25)}));
}

/// A hill on a square, which needs no corner but its four.
Model hillOf(Random& random) {
    return closedBy(faceOf(splineFrom(
                        3, evenKnots(3, 3), evenKnots(3, 3),
                        [&](int i, int j) {
                            return Vec4(i / 5.0, j / 5.0,
                                        i % 5 == 0 || j % 5 == 0 ? 0 : random.between(0.2, 0.3), 1);
                        })),
                    faceOf(splineFrom(1, evenKnots(1, 1), evenKnots(1, 1),
                                      [](int i, int j) { return Vec4(j, i, 0, 1); })));
}

/// Of a model with one body or none.
Complex cellsOf(const Model& model) {
    Complex all;
    std::vector<Diagnostic> diagnostics;
    makeCells(
        model, makeComplex(model, {}), {},
        [&](auto, const Complex& cells, auto) {
            if (!cells.faces.empty())
                all = cells;
        },
        &diagnostics);
    CHECK(std::ranges::count(diagnostics, Severity::Flaw, &Diagnostic::severity) == 0);
    return all;
}

Vec3 pointOn(const ComplexFace& cell, double u, double v) {
    return evaluate(Patch(3, 3, cell.net->net.points), u, v).position;
}

/// At random points, for a sheet whose parameters are about its x and y.
double farthestOf(const Complex& cells, const SplineSurface& sheet, Random& random) {
    double farthest = 0;
    for (const ComplexFace& cell : cells.faces) {
        const Vec3 point = pointOn(cell, random.between(0, 1), random.between(0, 1));
        farthest = std::max(farthest, distanceFrom(sheet, point, Uv(point)));
    }
    return farthest;
}

TEST_CASE("The cells of a cone run along its rulings, and keep within the fit") {
    Random random(61);
    for (const double high : {0.0, random.between(0.3, 3), random.between(0.3, 3)}) {
        const double low = random.between(0.5, 3),
                     size = std::hypot(2 * std::numbers::sqrt2 * std::max(low, high), 2);
        const Complex cells = cellsOf(coneBetween(low, high));
        CHECK(cells.faces.size() <= 30);
        double farthest = 0, turned = 0;
        for (const ComplexFace& cell : cells.faces) {
            const auto [first, last] = std::ranges::minmax(
                cell.net->net.points, {}, [](const Vec4& point) { return point.z; });
            CHECK((std::abs(first.z) < 1e-9 && std::abs(last.z - 2) < 1e-9));
            std::vector<Uv> base;
            for (const std::uint32_t corner : cell.net->corners)
                if (cells.corners[corner].z < 1)
                    base.push_back(glm::normalize(Uv(cells.corners[corner])));
            REQUIRE(base.size() == 2);
            turned += std::acos(glm::dot(base[0], base[1]));
            for (int k = 0; k < 50; ++k) {
                const Vec3 point = pointOn(cell, random.between(0, 1), random.between(0, 1));
                const double beside = glm::length(Uv(point)) - std::lerp(low, high, point.z / 2);
                farthest = std::max(farthest, std::abs(beside) * 2 / std::hypot(high - low, 2));
            }
        }
        CHECK(turned == Approx(2 * std::numbers::pi));
        CHECK(farthest <= 1e-5 * size);
    }
}

TEST_CASE_METHOD(OnDevice, "A whole sphere or torus gets a grid of cells, and is closed", "[gpu]") {
    Random random(67);
    for (const bool isTorus : {false, true}) {
        const double radius = random.between(0.5, 2), major = isTorus ? 3 * radius : 0;
        const Mat4 frame = frameAt(Vec3(0), Vec3(0, 0, 1), Vec3(1, 0, 0));
        Model model;
        (isTorus ? torusOf(frame, major, radius) : sphereOf(frame, radius))
            .shape(model.faces.emplace_back(), {});
        // Only those at a pole have three sides.
        CHECK(std::ranges::all_of(cellsOf(model).faces, [](const ComplexFace& cell) {
            return cell.loops[0].size() == 4 || glm::length(Uv(cell.net->net.points[0])) < 1e-9;
        }));

        RealtimeTessellator tessellator = make(model);
        const viewer::Camera camera = cameraOn(model);
        const FrameMesh mesh = meshOfFrame(context, tessellator, viewOf(camera, 0.5));
        const Solid solid = solidOf(mesh);
        CHECK(solid.watertight());
        const double exact = isTorus ? fullTurn * major * std::numbers::pi * radius * radius
                                     : 2 * fullTurn / 3 * radius * radius * radius;
        CHECK(std::abs(solid.volume - exact) < solid.area * camera.pixelSize() / 2);
        double farthest = 0;
        for (const Vertex& vertex : mesh.vertices) {
            const Vec3 p = tessellator.origin() + Vec3(vertex.position);
            farthest = std::max(farthest,
                                std::abs(std::hypot(std::hypot(p.x, p.y) - major, p.z) - radius));
        }
        CHECK(farthest < 1e-5 * model.bounds().diagonal());
    }
}

TEST_CASE("Cells follow ripples that the coarse mesh does not show") {
    Random random(64);
    const SplineSurface sheet =
        splineFrom(3, evenKnots(3, 20), evenKnots(3, 20), [&](int i, int j) {
            return Vec4(i / 22.0, j / 22.0, random.between(-3e-4, 3e-4), 1);
        });
    // The fit is sampled, so it holds only nearly.
    CHECK(farthestOf(cellsOf(faceOf(sheet)), sheet, random) <= 1.5e-5 * std::numbers::sqrt2);
}

TEST_CASE("A plate with rows of holes has a few cells for each, and needs no flat facets") {
    const SplineSurface sheet = splineFrom(1, evenKnots(1, 1), evenKnots(1, 1),
                                           [](int i, int j) { return Vec4(i, j, 0, 1); });
    for (const auto& [rows, radius] : {std::pair(5, 0.3), std::pair(10, 0.3), std::pair(12, 0.4)}) {
        std::vector loops{polyline({{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}})};
        for (int row = 0; row < rows; ++row)
            for (int column = 0; column < rows; ++column)
                loops.push_back(
                    circleAt((Uv(column, row) + 0.5) / static_cast<double>(rows), radius / rows));
        CAPTURE(rows);
        CHECK(cellsOf(faceOf(sheet, loops)).faces.size() < 20 * loops.size());
    }
}

TEST_CASE("No cell of a thin crescent in a plane can turn over") {
    const SplineSurface sheet = splineFrom(1, evenKnots(1, 1), evenKnots(1, 1),
                                           [](int i, int j) { return Vec4(i, j, 0, 1); });
    for (const double width : {2e-4, 1e-3, 4e-3}) {
        SplineCurve loop =
            polyline({{0.1, 0.3}, {0.5, 0.5}, {0.9, 0.3}, {0.5, 0.5 + width}, {0.1, 0.3}});
        loop.degree = 2;
        loop.knots = {0, 0, 0, 1, 1, 2, 2, 2};
        CAPTURE(width);
        const Complex cells = cellsOf(faceOf(sheet, {loop}));
        for (const ComplexFace& face : cells.faces)
            REQUIRE(std::ranges::min(face.cell->safeSegments) > 0);
    }
}

TEST_CASE("A crumpled face gets flat cells, which keep to it all the same") {
    Random random(65);
    const SplineSurface sheet = splineFrom(1, evenKnots(1, 7), evenKnots(1, 7), [&](int i, int j) {
        return Vec4(i / 7.0, j / 7.0, random.between(-2e-3, 2e-3), 1);
    });
    const Complex cells =
        cellsOf(faceOf(sheet, {circleAt({0.5, 0.5}, 0.45), circleAt({0.4, 0.5}, 0.1)}));
    CHECK(std::ranges::all_of(cells.faces,
                              [](const ComplexFace& face) { return face.cell->isFlat; }));
    CHECK(farthestOf(cells, sheet, random) <= 3e-5 * std::numbers::sqrt2);
}

TEST_CASE_METHOD(OnDevice,
                 "A cylinder with a window has its cells between rulings, and takes few triangles",
                 "[gpu]") {
    Random random(68);
    for (int round = 0; round < 3; ++round) {
        const Model model =
            faceOf(revolved(polyline({{1, 0}, {round == 0 ? 1 : random.between(0.5, 2), 3}})),
                   {circleAt({0.5, 0.5}, 0.4), circleAt({0.45, random.between(0.4, 0.6)}, 0.15)});
        RealtimeTessellator tessellator = make(model);
        const viewer::Camera camera = cameraOn(model);
        const Mesh offline =
            Tessellator({Backend::Cpu}).tessellate(model, {.tolerance = camera.pixelSize() / 2});
        // Cells across the rulings take five to nine times as many.
        CHECK(2 * meshOfFrame(context, tessellator, viewOf(camera, 0.5)).triangles.size() <
              7 * offline.triangles.size());
    }
}

TEST_CASE_METHOD(
    OnDevice,
    "A grid of cells meets a neighbour that has its corners elsewhere, and takes few triangles",
    "[gpu]") {
    Random random(62);
    for (int round = 0; round < 6; ++round) {
        const bool isHill = round >= 4;
        const Model model =
            isHill ? hillOf(random) : cupOf(random.between(0.5, 3), random.between(0, 1));
        if (isHill)
            REQUIRE(std::ranges::any_of(cellsOf(model).faces, [](const ComplexFace& cell) {
                return cell.loops[0].size() > 4;
            }));
        RealtimeTessellator tessellator(context.handles(), {.edges = true});
        tessellator.setModel(model);
        const viewer::Camera camera = cameraOn(model, random.between(0, 360));
        const FrameMesh mesh = meshOfFrame(context, tessellator, viewOf(camera, 0.5));
        CHECK(solidOf(mesh).watertight());
        const Mesh offline =
            Tessellator({Backend::Cpu}).tessellate(model, {.tolerance = camera.pixelSize() / 2});
        CHECK(2 * mesh.triangles.size() < (isHill ? 6 : 5) * offline.triangles.size());

        // The rim is drawn once, as a closed ring.
        std::map<std::array<float, 3>, int> ends;
        for (const Line& line : mesh.lines)
            for (const std::uint32_t end : line)
                ++ends[std::bit_cast<std::array<float, 3>>(mesh.vertices[end].position)];
        CHECK(ends.size() > 24);
        CHECK(std::ranges::all_of(ends, [](const auto& end) { return end.second == 2; }));
    }
}

TEST_CASE_METHOD(
    OnDevice,
    "A flat ring that is thinner than its coarse chords sag does not fold, and has one normal",
    "[gpu]") {
    Random random(63);
    for (int round = 0; round < 4; ++round) {
        const SplineSurface sheet = splineFrom(1, evenKnots(1, 1), evenKnots(1, 1),
                                               [](int i, int j) { return Vec4(i, j, 0, 1); });
        const double width = random.between(0.002, 0.004);
        const Model ring = faceOf(
            sheet, {circleAt({0.5, 0.5}, 0.4), circleAt({0.5 + width / 2, 0.5}, 0.4 - width)});
        RealtimeTessellator tessellator = make(ring);
        CHECK(std::ranges::count(tessellator.diagnostics(), Severity::Flaw,
                                 &Diagnostic::severity) == 0);
        const FrameMesh mesh = meshOfFrame(context, tessellator, viewOf(cameraOn(ring), 0.05));
        CHECK(std::ranges::all_of(mesh.vertices,
                                  [](const Vertex& vertex) { return vertex.normal.z > 0.9999F; }));
        // Triangles that fold over would add to it.
        CHECK(solidOf(mesh).area == Approx(std::numbers::pi * width * (0.8 - width)).epsilon(0.02));
    }
}

TEST_CASE_METHOD(OnDevice,
                 "A curved strip that is thinner than the tolerance has no triangle backwards",
                 "[gpu]") {
    Random random(66);
    for (int round = 0; round < 8; ++round) {
        // Its two borders are run through at different speeds, so their samples are not abreast.
        const double width = random.between(3e-3, 8e-3), skew = random.between(0.02, 0.1);
        const Model strip =
            faceOf(splineFrom(2, evenKnots(2, 1), evenKnots(2, 1), [&](int i, int j) {
                const double x = i - 1 + skew * j / 2;
                const double sag = i == 1 ? (skew * j / 2) * (skew * j / 2) - 1 : x * x;
                return Vec4(x, 0.1 * sag + width * j / 2, j == 1 ? width / 10 : 0, 1);
            }));
        RealtimeTessellator tessellator = make(strip);
        const View view = viewOf(cameraOn(strip, 0, 80), random.between(5, 20));
        const FrameMesh mesh = meshOfFrame(context, tessellator, view);
        CAPTURE(round, width, mesh.triangles.size());
        CHECK(std::ranges::none_of(facetsOf(mesh.vertices, mesh.triangles), [](const Facet& f) {
            return glm::cross(f[1] - f[0], f[2] - f[0]).z < 0;
        }));
    }
}

} // namespace
} // namespace pqtess::test
