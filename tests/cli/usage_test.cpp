// What the program does with a slip of the hand, and with several files.

#include "support/program.hpp"

namespace pqtess::test {

TEST_CASE("help works, and a mistyped command gets a suggestion") {
    const Sandbox box;
    CHECK(contains(box.run("pqtess help").out, "tessellate"));
    CHECK(contains(box.run("pqtess help render").out, "--shading"));
    checkFails(box, "pqtess tesselate vase", 2, {"did you mean 'tessellate'"});
    checkFails(box, "pqtess tessellate vase --p 0.8", 2, {"--q"});
}

TEST_CASE("An output that is the input is refused, through links too") {
    const Sandbox box;
    const std::string source = readFile(fixtures / "tube.obj");
    writeFile(box / "can.obj", source);
    REQUIRE(box.run("ln -s can.obj soft.obj && ln can.obj hard.obj").status == 0);
    for (const std::string output :
         {"can.obj", "./can.obj", "soft.obj", "hard.obj", ". --format obj"})
        checkFails(box, "pqtess tessellate can.obj -o " + output, 2, {"can.obj"});
    CHECK(readFile(box / "can.obj") == source);
}

TEST_CASE("An option that has no effect gets a note") {
    const Sandbox box;
    checkFails(box, "pqtess tessellate ball --crease 10", 0, {"--crease has no effect"});
    checkFails(box, "pqtess tessellate ball --up y -o a.stl", 0, {"--up has no effect"});
    CHECK(box.run("pqtess tessellate ball --weld --crease 10").err.empty());
}

TEST_CASE("Several inputs are meshed into a folder, and a bad one costs the others nothing") {
    const Sandbox box;
    writeFile(box / "bad.bpt", "1\n3 3\n0 0");
    checkFails(box, "pqtess tessellate ball bad.bpt flange -o out/ --format stl", 2, {"bad.bpt"});
    CHECK(box.run("pqtess tessellate flange -o one.stl && cmp one.stl out/flange.stl").status == 0);
    CHECK(filesIn(box / "out").size() == 2);
    checkFails(box, "pqtess tessellate ball torus -o a.glb", 2, {"folder"});
}

TEST_CASE("A face that fails exits 1, with no output unless --keep-going is given") {
    const Sandbox box;
    const std::string pin = (sourceDir / "tests/io/cad/fixtures/pin.stp").string();
    REQUIRE(box.run("sed s/CONICAL_/ODD_/ '" + pin + "' >a.stp").status == 0);
    checkFails(box, "pqtess tessellate a.stp -o a.stl", 1, {"#45", "ODD_SURFACE"});
    CHECK(!fs::exists(box / "a.stl"));
    checkFails(box, "pqtess tessellate a.stp -o a.stl --keep-going", 1, {"#45"});
    CHECK(fs::exists(box / "a.stl"));
}

TEST_CASE("A file of triangular patches alone is refused for that") {
    checkFails(Sandbox(),
               "pqtess info '" + (sourceDir / "tests/meshing/cases/only-triangles.bv").string() +
                   "'",
               2, {"triangular"});
}

TEST_CASE("render writes the format that the extension names", "[gpu]") {
    const Sandbox box;
    REQUIRE(box.run("pqtess render ball --size 64x64 -o a.jpg").status == 0);
    CHECK(readFile(box / "a.jpg").starts_with("\xFF\xD8\xFF"));
    checkFails(box, "pqtess render ball -o a.gif", 2, {".png"});
}

} // namespace pqtess::test
