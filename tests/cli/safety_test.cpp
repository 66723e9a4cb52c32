// With default settings, no command loses an input or ends well with a wrong result.

#include "support/measures.hpp"
#include "support/program.hpp"
#include "support/shapes.hpp"

#include <pqtess/io.hpp>

#include <fmt/format.h>

namespace pqtess::test {
namespace {

void bring(const Sandbox& box, const fs::path& source) {
    fs::copy(sourceDir / "tests" / source, box / source.filename(), fs::copy_options::recursive);
}

TEST_CASE("No command replaces a file that it has read") {
    const Sandbox box;
    bring(box, "io/cad/cases/external-only-ap203");
    saveCage(house(0), box / "model.obj");
    writeFile(box / "model.obj", "mtllib skin.mtl\nusemtl skin\n" + readFile(box / "model.obj"));
    writeFile(box / "skin.mtl", "newmtl skin\nKd 0.8 0.5 0.4\nmap_Kd skin.png\n");
    resultOf(box, "convert ball -o a.json");
    REQUIRE(box.run("ln -s a.json soft.json; ln a.json hard.json; ln -s a.json a.png; ln -s a.json "
                    "vase.stl; "
                    "ln -s external-only-ap203/wheel.stp wheel.stl")
                .status == 0);
    const auto inputs = [&] {
        return box.run("cat a.json hard.json model.obj skin.mtl external-only-ap203/*").out;
    };
    const std::string before = inputs();
    for (const char* command :
         {"convert a.json --q 0.5 -o a.json", "convert a.json --q 0.5 -o ./soft.json",
          "convert soft.json --q 0.5 -o hard.json", "convert - --q 0.5 -o a.json < a.json",
          "convert model.obj --subdivide -o model.obj",
          "tessellate model.obj --subdivide --separate --format obj -o .",
          "tessellate model.obj --subdivide --format ply -o skin.mtl",
          "tessellate external-only-ap203/cart.stp -o wheel.stl",
          "tessellate vase a.json --format stl -o .", "render a.json -o a.png"}) {
        CAPTURE(command);
        checkFails(box, std::string("pqtess ") + command, 2, {"input"});
        REQUIRE(inputs() == before);
    }
    resultOf(box, "tessellate model.obj --subdivide -o skin.obj");
    CHECK(inputs() == before);
    CHECK(contains(readFile(box / "skin.obj"), "mtllib skin-2.mtl"));
    CHECK(contains(readFile(box / "skin-2.mtl"), "Kd 0.8"));
}

TEST_CASE("A flaw makes the status 1, and the result is written unless it is to be strict",
          "[gpu][programs]") {
    const fs::path input =
        GENERATE("io/cad/cases/unread-body.stp", "meshing/cases/mixed-polygons.obj");
    const Sandbox box;
    bring(box, input);
    for (const auto& [command, output] :
         {std::pair{"tessellate", "a.ply"}, {"convert", "a.obj"}, {"render", "a.png"}}) {
        const std::string script =
            std::string("pqtess ") + command + " " + input.filename().string() + " -o " + output;
        checkFails(box, script + " --strict", 1, {});
        CHECK(!fs::exists(box / output));
        const Outcome outcome = box.run(script + " --json");
        CHECK(outcome.status == 1);
        CHECK(contains(nlohmann::json::parse(outcome.out)["diagnostics"].dump(), "unread-item"));
        CHECK(fs::exists(box / output));
    }
}

TEST_CASE("render draws the faces that it can", "[gpu][programs]") {
    const Sandbox box;
    bring(box, "io/cad/cases/dangling-face-surface.stp");
    const Outcome outcome = box.run("pqtess render dangling-face-surface.stp -o a.png --json");
    CHECK(outcome.status == 1);
    CHECK(nlohmann::json::parse(outcome.out)["triangles"] >= 10);
}

TEST_CASE("Every format gets the same triangles") {
    const Sandbox box;
    bring(box, "io/cad/cases/thin-tube.stp");
    const std::string model = GENERATE("thin-tube.stp", "flange --tolerance 2e-4");
    const nlohmann::json triangles =
        resultOf(box, "tessellate " + model + " -o a.stl")["triangles"];
    for (const char* options : {" -o a.ply", " -o a.glb", " -o a.obj", " -o a.3mf", " --strict"})
        CHECK(resultOf(box, "tessellate " + model + options)["triangles"] == triangles);
}

TEST_CASE("A slicer opens a 3MF, whether its bodies are closed or not") {
    const Sandbox box;
    if (box.run("command -v prusa-slicer").status != 0)
        SKIP_TEST("PrusaSlicer is absent");
    bring(box, "io/cad/cases/geometric-set-torus-and-revolution.stp");
    for (const std::string model : {"flange", "sail", "geometric-set-torus-and-revolution.stp"}) {
        resultOf(box, "tessellate " + model + " -o a.3mf");
        const Outcome outcome = box.run("HOME=$PWD prusa-slicer --info a.3mf");
        CAPTURE(model, outcome.err);
        CHECK(outcome.status == 0);
        CHECK(contains(outcome.out, "number_of_facets"));
    }
}

TEST_CASE("A compressed bomb is refused by the limit, however it is padded") {
    const Sandbox box;
    const std::string bomb = "head -c 150000000 /dev/zero | gzip",
                      padding = "head -c 3000000 /dev/urandom";
    for (const std::string& script :
         {fmt::format("{}; {}", bomb, padding), fmt::format("{} | gzip; {}", padding, bomb)})
        checkFails(box, "(" + script + ") > a.stpZ; pqtess info a.stpZ", 2, {"limit of 100 times"});
}

} // namespace
} // namespace pqtess::test
