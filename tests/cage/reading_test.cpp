// Cages as people and their tools save them.

#include "support/cages.hpp"
#include "support/files.hpp"
#include "support/meshing.hpp"

namespace pqtess::test {
namespace {

const std::string boxVertices =
                      "v 0 0 0\nv 3 0 0\nv 0 2 0\nv 3 2 0\nv 0 0 1\nv 3 0 1\nv 0 2 1\nv 3 2 1\n",
                  boxSides = "f 5 6 8 7\nf 1 2 6 5\nf 2 4 8 6\nf 4 3 7 8\nf 3 1 5 7\n",
                  boxBase = "f 1 3 4 2\n", boxText = boxVertices + boxBase + boxSides;

Model cageFrom(const std::string& text) {
    return parse(text, "a.obj", {.subdivide = true});
}

std::string codesOf(const Model& model) {
    std::string codes;
    for (const Diagnostic& found : model.diagnostics)
        codes += found.code + " ";
    return codes;
}

TEST_CASE("A box is the same cage in whatever form it is saved") {
    std::string manyUvs,
        insideOut = "f 2 4 3 1\nf 7 8 6 5\nf 5 6 2 1\nf 6 8 4 2\nf 8 7 3 4\nf 7 5 1 3\n";
    for (int k = 0; k < 100; ++k)
        manyUvs += "vt 0.5 0.5\n";
    const auto [text, codes] = GENERATE_COPY(table<std::string, std::string>({
        {boxBase + boxSides + boxVertices, ""},
        {boxBase + boxVertices + boxSides, ""},
        {manyUvs + boxText, ""},
        {boxVertices + "f -8 -6 \\\n -5 -7\n" + boxSides + "v 9 9 9\n", ""},
        {boxText + "vt nan -nan(ind)\nvt\n", ""},
        {boxVertices + "vt inf 0\nf 1/1 3/1 4/1 2/1\n" + boxSides, "repaired-input "},
        {boxVertices + "f 1/1 3/2 4/3 2/4\n" + boxSides, "repaired-input "},
        {boxVertices + "f 1 3 3 4 2 1\n" + boxSides, "repaired-input "},
        {boxVertices + "f 2 4 3 1\n" + boxSides, "repaired-input "},
        {boxVertices + insideOut, "repaired-input "},
        {boxVertices + boxBase + insideOut.substr(10), "repaired-input "},
        {boxText + "f 1 2\nf 3\nf 1 8 1 8\n", "no-area "},
        {boxText + "l 1 8\ncstype bezier\ndeg 1\ncurv 0 1 1 2\nparm u 0 1\nend\n",
         "curves-left-out "},
        {boxText + "f 1 2 99\n", "failed-face "},
        {boxText + "f 1 2 x\n", "failed-face "},
        {boxText + "f 1 2 4 3 1 5 7 8 6 5\n", "failed-face "},
    }));
    CAPTURE(text);
    const Model model = cageFrom(text);
    CHECK(codesOf(model) == codes);
    const Solid plain = meshWithNotes(cageFrom(boxText), {.tolerance = 1e-2}).solid,
                solid = meshWithNotes(model, {.tolerance = 1e-2}).solid;
    CHECK(solid.watertight());
    CHECK(solid.volume == Approx(plain.volume).epsilon(3e-3));
}

TEST_CASE("A cavity stays inside out, a hole stays open, and doubled vertices are named") {
    Cage cage = cageFrom(boxText).subdivision->cage;
    const double whole = meshWithNotes(subdivide(cage), {}).solid.volume;
    for (std::size_t k = 0; k < 8; ++k)
        cage.vertices.push_back(0.5 * (cage.vertices[k] + Vec3(1.5, 1, 0.5)));
    for (std::size_t k = 0; k < 6; ++k) {
        const std::vector<std::uint32_t> loop = cage.faces[k].vertices;
        cage.faces.push_back({{loop[3] + 8, loop[2] + 8, loop[1] + 8, loop[0] + 8}});
    }
    CHECK(meshWithNotes(subdivide(cage), {}).solid.volume == Approx(whole * 7 / 8).epsilon(1e-3));

    // By symmetry the two holes take equal areas.
    const auto areaOf = [](const std::string& tags) {
        return meshWithNotes(cageFrom(boxText + tags), {}).solid.area;
    };
    CHECK(areaOf("") - areaOf("t hole 1/0/0 0") > 1);
    CHECK(areaOf("") - areaOf("t hole 2/0/0 0 1") ==
          Approx(2 * (areaOf("") - areaOf("t hole 1/0/0 1"))).epsilon(1e-3));

    const Model split = cageFrom(boxVertices + "v 0 0 0\nf 9 3 4 2\n" + boxSides);
    CHECK(contains(split.diagnostics.back().message, "0 and 8"));
}

TEST_CASE("A bad cage is refused with its line") {
    const std::string start = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1//1 2//1 3//1 4//1\n";
    checkError(ErrorKind::Input, {"--subdivide"}, [&] { parse(start, "a.obj"); });
    for (const char* line :
         {"t crease 2/1/0 0 2 1", "t corner 1/1/0 4 1", "t crease 2/1/0 0 1 -1", "t hole 1/0/0 1",
          "t facevaryinginterpolateboundary 1/0/0 6", "v 1 nan 0"})
        checkError(ErrorKind::Input, {"a.obj:6"}, [&] { cageFrom(start + line); });
    for (const char* line : {"v 1,5 2,5 0,5", "v 1 -2,25 0"})
        checkError(ErrorKind::Input, {"a.obj:6", "comma"}, [&] { cageFrom(start + line); });
    checkError(ErrorKind::Input, {"keyhole"},
               [&] { cageFrom(boxVertices + "f 1 2 4 3 1 5 7 8 6 5"); });
    CHECK(codesOf(cageFrom(start + "v 0 0 1\nv 0 0 -1\nf 2 1 5\nf 1 2 6")) == "non-manifold-cage ");
}

TEST_CASE("Materials are read as Maya, Blender and 3ds Max mean them") {
    const Sandbox box;
    writeFile(box / "my skin.png", "\x89PNG....");
    const auto facesWith = [&](const std::string& mtl) {
        writeFile(box / "a b.mtl", mtl);
        writeFile(box / "a.obj", boxVertices + "usemtl Material #25\n" + boxBase +
                                     "usemtl Material #26\n" + boxSides +
                                     "mtllib none.mtl a b.mtl\n");
        return load(box / "a.obj", {.subdivide = true}).subdivision->cage.faces;
    };
    const std::vector<CageFace> max = facesWith(
        "newmtl Material #25\nKd 1 0 0\nd 0.25\nTr 0.1\nnewmtl Material #26\nKd 0 1 0\nTr 0.5\n");
    CHECK((max[0].colour == Colour(1, 0, 0) && max[0].alpha == 0.25));
    CHECK((max[1].colour == Colour(0, 1, 0) && max[1].alpha == 0.5));
    const std::vector<CageFace> maya =
        facesWith("newmtl Material #25\nKd 0 0 0\nmap_Kd -bm 1 -clamp on C:\\art\\my skin.png\n"
                  "newmtl Material #26\nKd 0 0 0\n");
    REQUIRE(maya[0].texture);
    CHECK((maya[0].texture->bytes == "\x89PNG...." && !maya[0].colour));
    CHECK((maya[1].colour == Colour(0) && !maya[1].texture));
    CHECK(facesWith("# Blender 3.4.1 MTL File\nnewmtl Material #25\nKd 0.214 0.214 0.214\n")[0]
              .colour.value_or(Colour(0))
              .r == Approx(0.5).margin(1e-3));
    CHECK(!facesWith("newmtl Material #25\nmap_Kd ../my skin.png\n")[0].texture);
    CHECK(cageFrom("# Blender v2.79 OBJ File\n" + boxText).up == UpAxis::Y);
}

TEST_CASE("The objects of a cage are the bodies of its mesh") {
    const std::string second = "v 5 0 0\nv 6 0 0\nv 6 1 0\no Lid\nf 9 10 11\n";
    const MeshInfo info = meshWithNotes(cageFrom("o Box\n" + boxText + second), {}).mesh.info;
    REQUIRE(info.parts.size() == 2);
    CHECK(info.bodies.at(info.parts[1].body.value_or(0)).name == "Lid");
    CHECK(meshWithNotes(cageFrom(boxVertices + "o A\n" + boxBase + "o B\n" + boxSides), {})
              .mesh.info.bodies.empty());
}

TEST_CASE("A cage's texture, groups and colours reach its mesh and its model file") {
    const Sandbox box;
    writeFile(box / "a.mtl", "newmtl red\nKd 1 0 0\nd 0.5\n");
    writeFile(box / "a.obj",
              "mtllib a.mtl\nv 0 0 0\nv 2 0 0\nv 2 1 0\nv 0 1 0\nvt 5 5\nvt 7 5\nvt 7 6\nvt 5 "
              "6\nvn 0 0 1\ng lid\nusemtl red\nf 1/1/1 2/2/1 3/3/1 -1/-1/1\n");
    const Model model = load(box / "a.obj", {.subdivide = true});
    const Mesh mesh = meshWithNotes(model, {.uv = true, .maxEdge = 0.3}).mesh;
    CHECK(mesh.info.parts.at(0).name == "lid");
    CHECK(mesh.info.parts[0].colour == Colour(1, 0, 0));
    CHECK(mesh.info.parts[0].alpha == 0.5);
    for (std::size_t k = 0; k < mesh.vertices.size(); ++k)
        CHECK(glm::distance(mesh.uvs.at(k), Vec2f(mesh.vertices[k].position) + 5.F) < 1e-5);
    save(model, box / "a.json");
    CHECK(load(box / "a.json") == model);
}

TEST_CASE("A saved cage is read back as the same surface, with its names, colours and texture") {
    Cage cage = house(2.5);
    cage.sharpCorners = false;
    cage.faces.pop_back();
    cage.faces[1].name = "front wall";
    cage.faces[1].colour = Colour(0.25, 0.5, 1);
    cage.faces[2].uvs = {{0, 0}, {0.1, 0}, {0.3, 1}, {0, 0.7}};
    cage.faces[2].alpha = 0.5;
    cage.faces[3].isHole = true;
    cage.uvLinearity = UvLinearity::None;
    cage.colours.assign(cage.vertices.size(), Colour(0.5, 0.25, 1));
    const Sandbox box;
    saveCage(cage, box / "a house.obj");
    const Model read = load(box / "a house.obj", {.subdivide = true});
    CHECK((read == subdivide(cage)));
    CHECK(read.subdivision->cage.colours == cage.colours);
}

} // namespace
} // namespace pqtess::test
