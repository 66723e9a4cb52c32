// A program written against release 1.0, and a file that it saved. Neither may ever be edited to
// make a later release pass: programs and model files must keep working.

#include "support/catch.hpp"
#include "support/files.hpp"

namespace pqtess::test {
namespace {

TEST_CASE("A program written against release 1.0 still compiles and works") {
    const Patch saddle(1, 1, {{0, 0, 0, 1}, {0, 1, 0, 1}, {1, 0, 0, 1}, {1, 1, 1, 1}}, {}, {}, "s");
    const Curve arch({{0, 0, 0, 1}, {1, 2, 0, 1}, {2, 0, 0, 1}}, Shape{1, 1}, "arch");
    Model model{{saddle}, {arch}};
    model.setShape({.p = 0.8, .q = 0.5});
    CHECK(model.bounds().max == Vec3(2, 2, 1));
    CHECK(inspectSeams(model, SeamOptions{SeamMode::Exact, 1e-4}).open == 4);
    CHECK(toClassical(model).curves[0].shape() == Shape{});
    CHECK(evaluate(saddle, 0.5, 0.5).position == Vec3(0.5, 0.5, 0.25));

    // Aggregates were also initialised by position.
    Tessellator tessellator(TessellatorOptions{Backend::Cpu, "", 1});
    const MeshOptions options{{},     {},   Segments{2, 4}, {SeamMode::Seal, 1e-5}, false,
                              30,     true, false,          Algorithm::Convex,      nullptr,
                              nullptr};
    const Mesh mesh = tessellator.tessellate(model, options);
    CHECK(mesh.info.parts == std::vector{MeshPart{"s", 15, 16, 0}, MeshPart{"arch", 3, 0, 2}});
    CHECK(mesh.uvs.at(4) == Vec2f(0.5, 0.25));
    CHECK(mesh.triangles.at(0) == Triangle{0, 1, 4});
    CHECK(mesh.lines.at(0) == Line{15, 16});

    std::uint64_t vertices = 0;
    const StreamReport streamed = tessellator.stream(
        model, {.tolerance = 1e-3},
        [&](const MeshInfo&, const MeshChunk& chunk) { vertices += chunk.vertices.size(); });
    CHECK(vertices == streamed.info.vertices);
    CHECK(tessellator.validate(model, options, ValidationLimits{2e-6, 0.1}).passed);

    const Sandbox box;
    save(mesh, box / "mesh", SaveOptions{MeshFormat::Ply, true});
    CHECK(contains(readFile(box / "mesh"), "element vertex 18"));
    save(model, box / "model.json");
    CHECK(load(box / "model.json", LoadOptions{ModelFormat::Json, nullptr}) == model);
}

TEST_CASE("A closed model that release 1.0 saved opens whole, and is saved as it was") {
    const fs::path path = sourceDir / "tests/promises/ball_version1.json";
    const Model model = load(path);
    CHECK(model.patches.size() == 8);
    CHECK(model.patches[7].shapeV() == Shape{0.8, 0.5});
    const Sandbox box;
    save(model, box / "again.json");
    CHECK(afterVersion(readFile(box / "again.json")) == afterVersion(readFile(path)));
}

} // namespace
} // namespace pqtess::test
