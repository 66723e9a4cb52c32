// Small files of kinds that other importers lose or refuse. cases/expected.tsv has, for each, the
// exit status and the exact area and volume.

#include "support/files.hpp"
#include "support/meshing.hpp"

#include <sstream>

namespace pqtess::test {
namespace {

const fs::path kinds = sourceDir / "tests/io/cad/cases";

TEST_CASE("Each kind of STEP and IGES file has its exact area and volume, or says what it lost") {
    std::istringstream table(readFile(kinds / "expected.tsv"));
    std::string name;
    int status = 0, rows = 0;
    for (double area = 0, volume = 0; table >> name >> status >> area >> volume; ++rows) {
        CAPTURE(name);
        if (status != 0)
            CHECK_THROWS_AS(load(kinds / name), Error);
        if (status == 2)
            continue;
        const Model model = load(kinds / name, {.keepGoing = status == 1});
        const Meshed made = meshWithNotes(model, {.tolerance = 1e-3, .keepGoing = status == 1});
        CHECK(std::abs(made.solid.area / area - 1) < 1e-3);
        CHECK((volume == 0 || std::abs(made.solid.volume / volume - 1) < 1e-3));
        CHECK((std::ranges::count(made.mesh.info.diagnostics, Severity::Flaw,
                                  &Diagnostic::severity) > 0) == (status == 1));
        const Sandbox box;
        save(model, box / "a.json");
        CHECK(load(box / "a.json") == model);
    }
    CHECK(rows == 42);
}

TEST_CASE("An item that nobody foresaw is a flaw") {
    std::string text = readFile(kinds / "csg-block.stp");
    text.replace(text.rfind("BLOCK("), 5, "CLOUD");
    const Model model = parse(text, "a.stp");
    CHECK(std::ranges::count(model.diagnostics, "unread-item", &Diagnostic::code) == 1);
    checkError(ErrorKind::Check, {"CSG_SOLID"},
               [&] { Tessellator({Backend::Cpu}).tessellate(model, {.strict = true}); });
}

TEST_CASE("References are followed only from a file, and only within its folder", "[posix]") {
    const Sandbox box;
    fs::copy(kinds / "external-only", box / "inner", fs::copy_options::recursive);
    checkError(ErrorKind::Input, {"only from a file"},
               [&] { parse(readFile(box / "inner/bench.stp"), "bench.stp"); });
    for (const fs::path& file : filesIn(box / "inner")) {
        if (file.filename() == "bench.stp")
            continue;
        fs::rename(file, box / file.filename());
        fs::create_symlink(box / file.filename(), file);
    }
    checkError(ErrorKind::Input, {"its own folder"}, [&] { load(box / "inner/bench.stp"); });
}

TEST_CASE("Hidden bodies come back when they are asked for") {
    const fs::path path = kinds / "invisible-solid.stp";
    CHECK(meshWithNotes(load(path, {.showHidden = true}), {}).solid.volume >
          meshWithNotes(load(path), {}).solid.volume + 100);
}

} // namespace
} // namespace pqtess::test
