// A program written against release 1.1, and a file that it saved. Neither may ever be edited to
// make a later release pass: programs and model files must keep working.

#include "support/catch.hpp"
#include "support/files.hpp"

namespace pqtess::test {
namespace {

/// Two copies of a 4 x 2 sheet with a triangular hole. Every aggregate is initialised by position.
Model sheetsOfRelease11() {
    const SplineSurface plane{
        1, 1, {0, 0, 1, 1}, {0, 0, 1, 1}, {{0, 0, 0, 1}, {0, 2, 0, 1}, {4, 0, 0, 1}, {4, 2, 0, 1}}};
    const SplineCurve rim{1,
                          {0, 0, 1, 2, 3, 4, 4},
                          {{0, 0, 0, 1}, {4, 0, 0, 1}, {4, 2, 0, 1}, {0, 2, 0, 1}, {0, 0, 0, 1}}};
    const SplineCurve hole{
        1,
        {0, 0, 1, 2, 3, 3},
        {{0.25, 0.25, 0, 1}, {0.75, 0.25, 0, 1}, {0.5, 0.75, 0, 1}, {0.25, 0.25, 0, 1}}};
    const Face face{plane,
                    {{EdgeUse{0, false, {}}}, {EdgeUse{{}, false, hole}}},
                    false,
                    "top",
                    Colour(1, 0, 0),
                    0,
                    SurfaceKind::Plane,
                    17,
                    false,
                    0};
    Mat4 lifted(1);
    lifted[3].z = 3;
    return {{},
            {},
            {face},
            {rim},
            {Body{"sheet", false, false}},
            {Node{"low", {}, Mat4(1), {0}}, Node{"high", 0, lifted, {0}}},
            1e-3,
            UpAxis::Z};
}

TEST_CASE("A program written against release 1.1 still compiles and works") {
    const Model model = sheetsOfRelease11();
    CHECK(model.bounds().max == Vec3(4, 2, 3));
    CHECK(inspectSeams(model).bodies == 0);

    std::string notes;
    const NoteHandler onNote = [&](const std::string& note) { notes += note; };
    MeshOptions options{0.01,
                        {},
                        {},
                        {SeamMode::Seal, 1e-5},
                        false,
                        30,
                        false,
                        false,
                        Algorithm::Convex,
                        nullptr,
                        onNote,
                        false,
                        true,
                        true};
    Tessellator tessellator({Backend::Cpu});
    const Mesh once = tessellator.tessellate(model, options);
    CHECK(contains(notes, "open edge"));
    CHECK(once.info.nodes == model.nodes);
    CHECK(once.info.failedFaces.empty());
    CHECK(once.info.tolerance == 0.01);
    CHECK(once.info.faceOf(0) == FaceRun{once.triangles.size(), 0, false});
    CHECK(once.info.parts == std::vector{MeshPart{"top", once.vertices.size(),
                                                  once.triangles.size(), 0, Colour(1, 0, 0), 0}});

    options.instanced = false;
    const Mesh placed = tessellator.tessellate(model, options);
    CHECK(placed.triangles.size() == 2 * once.triangles.size());
    double area = 0;
    for (const auto& [a, b, c] : placed.triangles) {
        const Vec3f u = placed.vertices[b].position - placed.vertices[a].position;
        const Vec3f v = placed.vertices[c].position - placed.vertices[a].position;
        area += (u.x * v.y - u.y * v.x) / 2;
    }
    CHECK(std::abs(area - 14) < 0.05);

    const Sandbox box;
    CHECK(tessellator.write(model, options, box / "sheets.3mf").info.metresPerUnit == 1e-3);
    save(model, box / "sheets.json");
    CHECK(parse(readFile(box / "sheets.json"), "a", LoadOptions{ModelFormat::Auto, onNote, true}) ==
          model);
}

TEST_CASE("A solid that release 1.1 saved opens whole, and is saved as it was") {
    const fs::path path = sourceDir / "tests/promises/flange_version2.json";
    const Model model = load(path);
    CHECK(model.faces.size() == 15);
    CHECK(inspectSeams(model).bodies == 1);
    CHECK(inspectSeams(model).open == 0);
    const Sandbox box;
    save(model, box / "again.json");
    std::string old = afterVersion(readFile(path));
    const std::string_view emptyList = "\n \"nodes\": [],";
    CHECK(afterVersion(readFile(box / "again.json")) ==
          old.erase(old.find(emptyList), emptyList.size()));
}

} // namespace
} // namespace pqtess::test
