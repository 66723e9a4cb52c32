#include "models/models.hpp"
#include "support/backends.hpp"
#include "support/files.hpp"
#include "support/measures.hpp"
#include "support/shapes.hpp"

#include <numbers>
#include <set>

namespace pqtess::test {
namespace {

constexpr double pi = std::numbers::pi;

/// One patch that meets itself along v, and has a pole at each end.
Model lemon() {
    const std::array<Vec3, 5> loop{{{1, 0, 0}, {1, 2, 0}, {-3, 0, 0}, {1, -2, 0}, {1, 0, 0}}};
    return {{patchFrom(4, 3,
                       [&](int i, int j) {
                           return (j % 3 == 0 ? Vec3(0) : loop.at(static_cast<std::size_t>(i))) +
                                  Vec3(0, 0, j);
                       })},
            {}};
}

Solid solidOfStl(Tessellator& tessellator, const Model& model, const MeshOptions& options,
                 const Sandbox& sandbox) {
    tessellator.write(model, options, sandbox / "solid.stl");
    return Solid(facetsOfBinaryStl(readFile(sandbox / "solid.stl")));
}

BACKEND_TEST(closedModels, "Closed models give closed STL with the known volume") {
    const Sandbox sandbox;
    // A quadratic bump over a 2 x 2 face holds 4/9 of its middle point's height.
    for (const auto& [model, euler, volume] : {std::tuple{models::make("ball"), 2, 4 * pi / 3},
                                               {models::make("torus"), 0, 2 * pi * pi * 0.16},
                                               {bulgingCube(0.3), 2, 8 + 4.0 / 9 * 0.3 * 15}}) {
        const Solid solid = solidOfStl(tessellator, model, {.tolerance = 1e-3}, sandbox);
        CHECK(solid.watertight());
        CHECK(solid.euler == euler);
        CHECK(std::abs(solid.volume - volume) < 1e-3 * solid.area);

        if (!Sandbox::hasShell)
            continue;
        const Outcome admesh = sandbox.run("admesh solid.stl | tr -s ' '");
        CAPTURE(admesh.out);
        for (const char* line :
             {"Total disconnected facets : 0 0", "Number of parts : 1", "Degenerate facets : 0",
              "Edges fixed : 0", "Facets removed : 0", "Facets added : 0", "Facets reversed : 0",
              "Backwards edges : 0", "Normals fixed : 0"})
            CHECK(contains(admesh.out, line));
    }
}

SMALL_BACKEND_TEST(anyDensity, "Closed models stay closed at any density and shape") {
    Random random(10);
    for (Model model : {models::make("ball"), models::make("torus"), bulgingCube(0.3), lemon()}) {
        const long euler = model.patches.size() == 16 ? 0 : 2;
        for (const MeshOptions& options : {MeshOptions{.segments = Segments{1}},
                                           {.segments = Segments{2, 1}},
                                           {.segments = Segments{7, 3}},
                                           {.segments = Segments{1, 40}},
                                           {.tolerance = 0.5},
                                           {.tolerance = 0.01},
                                           {.tolerance = 0.1, .angleDegrees = 20}}) {
            for (Patch& patch : model.patches)
                patch = turned(patch, random.below(4));
            for (const Shape shape : {Shape{}, Shape{0.8, 0.5}}) {
                model.setShape(shape, {1, std::sqrt(shape.ratio())});
                CAPTURE(model.patches.size(), options.segments.value_or(Segments{}).v,
                        options.tolerance.value_or(0), shape.q);
                const Mesh mesh = tessellator.tessellate(model, options);
                const Solid solid(facetsOf(mesh));
                CHECK(solid.watertight());
                CHECK(solid.euler == euler);
                CHECK(solid.volume > 0);
                std::set<std::uint32_t> used;
                for (const Triangle& triangle : mesh.triangles)
                    used.insert(triangle.begin(), triangle.end());
                CHECK(used.size() == mesh.vertices.size());
            }
        }
    }
}

BACKEND_TEST(acrossChunks, "Seams hold where chunks cut through patches") {
    const Sandbox sandbox;
    Model model = lemon();
    model.setShape({0.8, 0.6});
    const Solid solid = solidOfStl(tessellator, model, {.segments = Segments{700, 1000}}, sandbox);
    CHECK(solid.watertight());
    CHECK(solid.euler == 2);
}

TEST_CASE("Gaps within the seam tolerance are closed, and exact mode leaves tears open") {
    Tessellator tessellator({.backend = Backend::Cpu});
    Random random(11);
    for (const auto& [noise, tolerance] : {std::pair{3e-6, 1e-5}, {3e-3, 1e-2}}) {
        Model cube = bulgingCube(0.2);
        for (Patch& patch : cube.patches)
            patch = patchFrom(patch.degreeU(), patch.degreeV(), [&, noise = noise](int i, int j) {
                return Vec3(patch.point(i, j) + noise * random.points(1)[0]);
            });
        const MeshOptions options{.tolerance = 1e-3, .seams = {.tolerance = tolerance}, .uv = true};
        const Mesh mesh = tessellator.tessellate(numbered(cube), options);
        CHECK(Solid(facetsOf(mesh)).watertight());
        CHECK(distanceToModel(mesh, toClassical(cube, options.seams)) <= 1e-3);
    }
    Model ball = numbered(models::make("ball"));
    ball.setShape({0.8, 0.5});
    const Mesh exact = tessellator.tessellate(
        ball, {.tolerance = 1e-2, .seams = {.mode = SeamMode::Exact}, .uv = true});
    CHECK(Solid(facetsOf(exact)).openEdges > 0);
    CHECK(distanceToModel(exact, ball) <= 1e-2);
}

SMALL_BACKEND_TEST(poleNormals,
                   "Normals at poles and at parallel tangents are the limit at any scale") {
    // In the plane z = x, with both tangents along one line at the first corner.
    const Patch sector = patchFrom(2, 2, [](int i, int j) {
        return j == 0 ? Vec3(i, 0, i) : i == 0 ? Vec3(-j, 0, -j) : Vec3(i - j, i * j, i - j);
    });
    for (const double scale : {1e-6, 1.0, 1e6}) {
        CAPTURE(scale);
        double worst = 0;
        for (const Vertex& vertex :
             tessellator
                 .tessellate(transformed(models::make("ball"), scale, Vec3(0)),
                             {.segments = Segments{12}})
                 .vertices)
            worst =
                std::max(worst, glm::distance(Vec3(vertex.normal), Vec3(vertex.position) / scale));
        for (const Vertex& vertex :
             tessellator
                 .tessellate(transformed({{sector}, {}}, scale, Vec3(0)), {.segments = Segments{6}})
                 .vertices)
            worst =
                std::max(worst, glm::distance(Vec3(vertex.normal), glm::normalize(Vec3(-1, 0, 1))));
        CHECK(worst < 1e-3);
    }
}

TEST_CASE("A patch without area is left out with a note") {
    Model model = models::make("sail");
    model.patches.push_back(patchFrom(2, 1, [](int i, int /*j*/) { return Vec3(i, i * i, 0); }));
    std::string note;
    const Mesh mesh =
        Tessellator({.backend = Backend::Cpu})
            .tessellate(model, {.segments = Segments{4},
                                .onNote = [&](const std::string& text) { note += text; }});
    CHECK(mesh.vertices.size() == 25);
    CHECK(contains(note, "patch 1"));
}

} // namespace
} // namespace pqtess::test
