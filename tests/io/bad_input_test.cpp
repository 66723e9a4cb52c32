#include "support/catch.hpp"
#include "support/files.hpp"

namespace pqtess::test {
namespace {

using namespace std::string_literals;

struct BadFile {
    std::string name;
    std::string text;
    std::string place;
    std::string cause;
    ErrorKind kind = ErrorKind::Input;
};

const std::string square = "0 0 0\n1 0 0\n0 1 0\n1 1 0\n";
const std::string objPoints = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\n";
const std::string objLine = objPoints + "cstype bspline\ndeg 1\n";

std::string patchJson(const std::string& members) {
    return R"({"patches": [{)" + members + "}]}";
}

std::string curveJson(const std::string& members) {
    return R"({"curves": [{"points": [[0, 0], [1, 1]], )" + members + "}]}";
}

std::vector<BadFile> badFiles() {
    return {
        {"a.bpt", "", "a.bpt", "empty"},
        {"a.bpt", "# nothing\n", "a.bpt", "only comments"},
        {"a.bpt", "1\n1 1\n0 0 0\n1 x 0\n", "a.bpt:4", "expected a finite number, found 'x'"},
        {"a.bpt", "1\r1 1\r0 0 0\r1 nan 0\r", "a.bpt:4", "found 'nan'"},
        {"a.bpt", "1\r\n1 1\r\n1e999 0 0\r\n", "a.bpt:3", "found '1e999'"},
        {"a.bpt", "1\n1 1\n0 0 0\n1 0 0\n0 1 0\n1 1\n", "a.bpt:6", "1 more number"},
        {"a.bpt", "9000000\n1 1\n" + square, "a.bpt:6", "9000000 patches"},
        {"a.bpt", "1\n1 1\n" + square + "5 5\n", "a.bpt:7", "the end of the file after"},
        {"a.bpt", "1\n40 1\n" + square, "a.bpt:2", "to 31", ErrorKind::Limit},
        {"a.bpt", "10000001\n1 1\n" + square, "a.bpt:1", "10000000", ErrorKind::Limit},
        {"a.bpt", "1\n1 1\n0\0\0 0"s, "a.bpt", "binary"},
        {"a.bpt", "\x1F\x8B\x08", "a.bpt", "compressed"},
        {"a.bez", "2\n" + readFile(fixtures / "hill_cs184.bez").substr(2) + "1 2 3\n", "a.bez:6",
         "45 more numbers"},
        {"a.bez", "BEZ113\n0 0 0\n1 0 0\n", "a.bez:3", "6 more finite numbers for patch 0"},
        {"a.bez", "BEZ114\n0 0 0 1\n1 0 0 -1\n0 1 0 1\n1 1 0 1\n", "a.bez:2: patch 0",
         "denominator"},
        {"a.bv", "4 1\n" + square + "7 1\n", "a.bv:6", "a record of kind"},
        {"a.obj", objPoints + "f 1 2 3\n", "a.obj:5", "only polygons"},
        {"a.obj", objLine + "curv 0 1 1 9\nparm u 0 0 1 1\nend\n", "a.obj:7",
         "4 vertices, found 9"},
        {"a.obj", objLine + "curv 0 1 1 2\nparm u 0 1 0 1\nend\n", "a.obj:7", "knot"},
        {"a.obj", objLine + "curv 0 1 1 2 3\nparm u 0 0 1 1\nend\n", "a.obj:7", "3"},
        {"a.obj", objLine + "curv 0 1 1 2\ntrim 0 1 1\n", "a.obj:8", "between a surf and its end"},
        {"a.obj", objPoints + "cstype taylor\n", "a.obj:5", "found 'taylor'"},
        {"a.stp", "ISO-10303-21;\nHEADER;\n", "a.stp:2", "cut short"},
        {"a.igs", std::string(72, ' ') + "S      1\n", "a.igs", "cut short"},
        {"a.rib", "##RenderMan\nWorldBegin\nWorldEnd\n", "a.rib", "RIB"},
        {"a.json", "{\"patches\": [\n}", "a.json:2", "not valid JSON"},
        {"a.json", R"({"version": 4})", "a.json", "version 4"},
        {"a.json", R"({"patches": []})", "a.json", "no patches and no curves"},
        {"a.json", "{\"a\": " + std::string(64, '['), "a.json:1", "64", ErrorKind::Limit},
        {"a.json", patchJson(R"("points": [[[0,0],[1,0]], [[0,1]]])"), "patches[0].points[1]",
         "ragged"},
        {"a.json", patchJson(R"("points": [[[0,0],[1,0]], [[0,1],[1,null]]])"),
         "patches[0].points[1][1][1]", "a number"},
        {"a.json", patchJson(R"("name": "x")"), "patches[0]", "\"points\""},
        {"a.json", curveJson(R"("p": 0.5, "q": 0.8)"), "curves[0]", "q <= p"},
        {"a.json", curveJson(R"("q": 0)"), "curves[0]", "0 < q"},
        {"a.json", R"({"curves": [{"points": [[0,0,0,1], [1,1,0,-1], [2,0,0,1]]}]})", "curves[0]",
         "denominator"},
        {"a.json", R"({"shape": {"data": [{"trims": {"data": [{}]}}]}})", "shape.data[0]",
         "control_points"},
    };
}

TEST_CASE("A bad file is refused with the place and the cause") {
    for (const BadFile& file : badFiles()) {
        CAPTURE(file.text);
        checkError(file.kind, {file.name, file.place, file.cause},
                   [&] { parse(file.text, file.name); });
    }
}

TEST_CASE("A missing file and a folder are named") {
    checkError(ErrorKind::Input, {"none.bpt", "No such file"}, [] { load(fixtures / "none.bpt"); });
    checkError(ErrorKind::Input, {"fixtures", "folder"}, [] { load(fixtures); });
}

TEST_CASE("A file that is cut anywhere gives an error, not a crash or another exception") {
    std::size_t refused = 0;
    for (const fs::path& file : filesIn(fixtures)) {
        const std::string text = readFile(file);
        for (std::size_t size = 0; size < text.size(); ++size) {
            try {
                parse(std::string(text, 0, size), file.filename().string());
            } catch (const Error& error) {
                refused += contains(error.what(), file.filename().string()) ? 1U : 0U;
                REQUIRE(contains(error.what(), file.filename().string()));
            }
        }
    }
    CHECK(refused > 2000);
}

TEST_CASE("A .bpt that is cut short is never taken for another model") {
    const std::string text = readFile(fixtures / "hill.bpt");
    const std::string two = "2" + text.substr(1) + text.substr(2);
    for (std::size_t size = 0; size < two.rfind(' '); ++size) {
        CAPTURE(size);
        CHECK_THROWS_AS(parse(two.substr(0, size), "cut.bpt"), Error);
    }
}

} // namespace
} // namespace pqtess::test
