#include "support/measures.hpp"
#include "support/program.hpp"

namespace pqtess::test {
namespace {

using Json = nlohmann::json;

/// The surface (u, v, uv) and a parabola.
constexpr std::string_view saddle =
    R"({"patches": [{"points": [[[0,0,0], [0,1,0]], [[1,0,0], [1,1,1]]]}],
        "curves": [{"points": [[0,0], [1,2], [2,0]]}]})";

TEST_CASE("tessellate reports what it made, and writes the same to a file, a pipe and a fifo") {
    const Sandbox box;
    writeFile(box / "a.json", saddle);
    const Json made = resultOf(box, "tessellate a.json --segments 7x3 --backend cpu -o a.ply");
    CHECK(made["backend"] == "cpu");
    CHECK(made["patches"] == 1);
    CHECK(made["curves"] == 1);
    CHECK(made["vertices"] == 8 * 4 + 8);
    CHECK(made["triangles"] == 2 * 7 * 3);
    for (const char* stage : {"read", "plan", "evaluate", "write"})
        CHECK(made["seconds"].at(stage) <= made["seconds"]["total"]);
    const Outcome same = box.run(R"(set -e
        mesh() { pqtess tessellate - --segments 7x3 --backend cpu "$@" <a.json; }
        mesh -o - | cmp - a.ply
        mkfifo fifo; mesh -o fifo & cmp fifo a.ply; wait $!; test -p fifo
        mesh -o /dev/null; test -c /dev/null)");
    CAPTURE(same.err);
    CHECK(same.status == 0);
}

TEST_CASE("Flipping turns a solid inside out") {
    const Sandbox box;
    resultOf(box, "tessellate ball --backend cpu -o out.stl");
    resultOf(box, "tessellate ball --backend cpu --flip -o in.stl");
    const double volume = Solid(facetsOfBinaryStl(readFile(box / "out.stl"))).volume;
    CHECK(volume > 1);
    CHECK(std::abs(Solid(facetsOfBinaryStl(readFile(box / "in.stl"))).volume + volume) < 1e-9);
}

TEST_CASE("eval and calc give the values of the formulas") {
    const Sandbox box;
    writeFile(box / "a.json", saddle);
    const Json point = resultOf(box, "eval a.json --at 0.5,0.25");
    CHECK(point["position"] == Json{0.5, 0.25, 0.125});
    CHECK(point["du"] == Json{1, 0, 0.25});
    CHECK(point["dv"] == Json{0, 1, 0.5});
    CHECK(std::abs(point["normal"][2].get<double>() - 1 / std::sqrt(1.3125)) < 1e-15);
    // At q/p = 1/2 the basis is (1-t)(1-t/2), (3/2)t(1-t) and t^2.
    for (const std::string algorithm : {"convex", "first", "second"}) {
        const Json on =
            resultOf(box, "eval a.json --at 0.5 --p 2 --q 1 --levels --algorithm " + algorithm);
        CHECK(on["position"] == Json{0.875, 0.75, 0});
        CHECK(on["derivative"] == Json{2, 0, 0});
        CHECK(on["levels"].size() == 3);
    }
    CHECK(resultOf(box, "calc basis --degree 2 --at 0.5 --q 0.5")["basis"] ==
          Json{0.375, 0.375, 0.25});
    CHECK(resultOf(box, "calc numbers 3 1 --p 2 --q 1") ==
          Json{{"integer", 7}, {"factorial", 21}, {"binomial", 7}});
}

TEST_CASE("convert applies its operations and leaves the shape in place") {
    const Sandbox box;
    writeFile(box / "a.json", saddle);
    resultOf(box, "convert a.json --q 0.5 --elevate 2x1 -o high.json");
    CHECK(resultOf(box, "info high.json")["degrees"] == Json{{"3x2", 1}, {"4", 1}});
    CHECK(resultOf(box, "convert high.json --reduce 2x1 -o low.json")["reduction_error"] < 1e-14);

    const Json parts = resultOf(box, "convert low.json --split 0.5,0.5 -o parts.obj");
    CHECK(parts == Json{{"patches", 4}, {"curves", 2}, {"diagnostics", Json::array()}});
    const Json end = resultOf(box, "eval parts.obj --at 1 --curve 0")["position"];
    CHECK(std::hypot(end[0].get<double>() - 0.875, end[1].get<double>() - 0.75) < 1e-14);
    CHECK(resultOf(box, "convert a.json --boundaries --iso-u 0.5 -o wires.json") ==
          Json{{"patches", 0}, {"curves", 6}, {"diagnostics", Json::array()}});
}

TEST_CASE("convert --classical writes the surface that gets tessellated") {
    const Sandbox box;
    CHECK(resultOf(box, "info ball --q 0.5")["seams"]["torn"] > 0);
    resultOf(box, "convert ball --q 0.5 --classical -o sealed.json");
    const Json seams = resultOf(box, "info sealed.json")["seams"];
    CHECK(seams["torn"] == 0);
    CHECK(seams["open"] == 0);
    resultOf(box, "tessellate ball --q 0.5 --segments 16 --backend cpu -o a.stl");
    resultOf(box, "tessellate sealed.json --segments 16 --backend cpu -o b.stl");
    CHECK(std::abs(Solid(facetsOfBinaryStl(readFile(box / "a.stl"))).volume -
                   Solid(facetsOfBinaryStl(readFile(box / "b.stl"))).volume) < 1e-5);
}

TEST_CASE("validate passes, and exits 1 where it does not", "[gpu][small]") {
    const Sandbox box;
    const Json good = resultOf(box, "validate sail --p 0.8 --q 0.5 --segments 9");
    CHECK(good["backend"] == "gpu");
    CHECK(good["passed"] == true);
    CHECK(good["position_error"] > 0);
    CHECK(good["position_error"] < 2e-6);
    CHECK(good["normal_error_degrees"] < 0.1);
    const Outcome strict = box.run("pqtess validate sail --segments 9 --max-position-error 1e-12");
    CHECK(strict.status == 1);
    CHECK(contains(strict.out, "FAILED"));
}

TEST_CASE("An overflow of the second algorithm is shown, and never written", "[gpu]") {
    const Sandbox box;
    resultOf(box, "convert arch --elevate 28 -o high.json");
    const std::string work = " high.json --q 0.25 --segments 16 --algorithm second --backend gpu";
    const Outcome shown = box.run("pqtess validate" + work + " --json");
    CHECK(shown.status == 1);
    CHECK(Json::parse(shown.out)["not_finite"] > 0);
    checkFails(box, "pqtess tessellate" + work + " -o a.obj", 1, {"vertex 1 is not finite"});
    CHECK(!fs::exists(box / "a.obj"));
}

TEST_CASE("The sweep passes on both back ends") {
    const Sandbox box;
    const Json sweep = resultOf(box, std::string("validate --backend ") + GENERATE("cpu", "gpu") +
                                         " --segments 20");
    CHECK(sweep["passed"] == true);
    const auto has = [&](const char* key, const Json& value) {
        return std::any_of(sweep["cases"].begin(), sweep["cases"].end(),
                           [&](const Json& one) { return one[key] == value; });
    };
    CHECK((has("degrees", {31, 31}) && has("kind", "1 to 1e6") && has("kind", "closed")));
}

TEST_CASE("bench checks the output that it timed", "[gpu]") {
    const Json result = resultOf(Sandbox(), "bench --patches 2 --segments 15");
    CHECK(result["passed"] == true);
    CHECK(result["mvertices_per_second"]["gpu"] > 0);
    CHECK(result["mvertices_per_second"]["cpu"] > 0);
    CHECK(result["gpu"].value(Json::json_pointer("/tessellation_stage/passed"), true));
}

TEST_CASE("Bad usage and bad input exit 2 with the cause") {
    const Sandbox box;
    writeFile(box / "cut.bpt", "1\n1 1\n0 0 0\n");
    const std::vector<std::pair<std::string, std::string_view>> cases{
        {"", "[OPTIONS]"},
        {"frobnicate", "frobnicate"},
        {"tessellate", "MODEL"},
        {"tessellate teapot", "pqtess models"},
        {"tessellate none.bpt", "none.bpt"},
        {"tessellate cut.bpt", "cut.bpt:3"},
        {"tessellate vase --p 0.5 --q 0.8", "q <= p"},
        {"tessellate vase --q 0", "0 < q"},
        {"tessellate vase --q nan", "nan"},
        {"tessellate vase --segments 0", "the least is 1"},
        {"tessellate vase --segments 3y4", "3y4"},
        {"tessellate vase --segments 4 --tolerance 0.1", "not both"},
        {"tessellate vase --tolerance -1", "tolerance"},
        {"tessellate vase --tolerance 1e-12", "smallest"},
        {"tessellate vase --threads -1", "threads"},
        {"tessellate vase -o a.xyz", ".glb"},
        {"tessellate knot -o a.stl", "curves"},
        {"eval sail --at 0.5,1.5", "v = 1.5 is outside"},
        {"eval sail --at 0,0 --patch 99", "no patch 99"},
        {"convert sail --elevate 40 -o a.json", "31"},
        {"plot curves vase -o a.svg", "no curves"},
        {"render vase --size 0x5 -o a.png", "size"}};
    for (const auto& [arguments, cause] : cases)
        checkFails(box, "pqtess " + arguments, 2, {cause});
    CHECK(box.fileCount() == 1);
}

TEST_CASE("Each command's help has an example, and the example works") {
    const Sandbox box;
    for (const std::string command :
         {"", "tessellate", "validate", "eval", "info", "convert", "plot basis", "plot curves",
          "calc numbers", "calc basis", "calc operator", "calc levels", "calc elevation", "render",
          "view", "bench", "devices", "models"}) {
        const std::string help = box.run("pqtess " + command + " --help").out;
        const std::size_t at = help.find("Example:\n  pqtess " + command);
        CAPTURE(command);
        REQUIRE(at != std::string::npos);
        const std::string example = help.substr(at + 11, help.find('\n', at + 11) - at - 11);
        if (hasWindow || command != "view")
            CHECK(box.run(command == "view"    ? onDisplay(example) + " --frames 2"
                          : command == "bench" ? example + " --segments 8"
                                               : example)
                      .status == 0);
    }
}

TEST_CASE("The files of separate bodies stay inside their folder, and have distinct names") {
    const Sandbox box;
    Model model = load(sourceDir / "tests/io/cad/cases/csg-block.stp");
    model.bodies.at(0).name = "../Up";
    model.bodies.at(1).name = "/up";
    save(model, box / "a.json");
    resultOf(box, "tessellate a.json --separate --format stl -o parts");
    CHECK(box.run("LC_ALL=C ls . parts").out == ".:\na.json\nparts\n\nparts:\nUp.stl\nup_2.stl\n");
}

} // namespace
} // namespace pqtess::test
