// Saving models, and what becomes of a file that is already there.

#include "models/models.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/shapes.hpp"

namespace pqtess::test {
namespace {

TEST_CASE("Control nets are read back as the same shape") {
    Random random(6);
    const std::string name = GENERATE("a.json", "a.obj", "a.bpt");
    const bool rich = name != "a.bpt";
    Model model;
    for (const Shape shape : someShapes) {
        model.patches.push_back(
            random.patch(1 + random.below(7), 1 + random.below(7), shape, {1, 0.7}, rich));
        if (rich)
            model.curves.push_back(random.curve(1 + random.below(9), shape, true));
    }
    const Sandbox box;
    save(model, box / name);
    const Model back = load(box / name);
    CHECK((back == model) == (name == "a.json"));
    REQUIRE(back.patches.size() == model.patches.size());
    REQUIRE(back.curves.size() == model.curves.size());
    for (std::size_t k = 0; k < model.patches.size(); ++k)
        CHECK(glm::distance(definedPoint(back.patches[k], 0.3, 0.8),
                            definedPoint(model.patches[k], 0.3, 0.8)) < 1e-12);
    for (std::size_t k = 0; k < model.curves.size(); ++k)
        CHECK(glm::distance(definedPoint(back.curves[k], 0.4), definedPoint(model.curves[k], 0.4)) <
              1e-12);
}

TEST_CASE("A format refuses what it cannot hold, and the old file stays") {
    const Sandbox box;
    for (const char* name : {"a.bpt", "a.obj", "a.glb"})
        writeFile(box / name, "old");
    checkError(ErrorKind::Input, {"curves"}, [&] { save(models::make("arch"), box / "a.bpt"); });
    checkError(ErrorKind::Input, {"weights", "patch 0"},
               [&] { save(models::make("torus"), box / "a.bpt"); });
    checkError(ErrorKind::Input, {"weight 0", "patch 0"},
               [&] { save(load(fixtures / "trough.bv"), box / "a.obj"); });
    checkError(ErrorKind::Limit, {"4 GiB", "ply"}, [&] {
        Tessellator({.backend = Backend::Cpu})
            .write(models::make("sail"), {.segments = Segments{10'000}}, box / "a.glb");
    });
    for (const char* name : {"a.bpt", "a.obj", "a.glb"})
        CHECK(readFile(box / name) == "old");
    CHECK(box.fileCount() == 3);
}

TEST_CASE("Saving keeps a link a link, and a file's permissions", "[posix]") {
    const Sandbox box;
    writeFile(box / "real", "old");
    fs::permissions(box / "real", fs::perms::owner_read | fs::perms::owner_write);
    fs::create_symlink("real", box / "link");
    saveBytes("new", box / "link");
    CHECK(fs::is_symlink(box / "link"));
    CHECK(readFile(box / "real") == "new");
    CHECK(fs::status(box / "real").permissions() ==
          (fs::perms::owner_read | fs::perms::owner_write));
}

TEST_CASE("A file is replaced whole, also under a name with spaces and accents") {
    const Sandbox box;
    const fs::path name = box / u8"pièce №1 齿轮.json";
    writeFile(name, "old");
    save(models::make("sail"), name);
    CHECK(load(name) == models::make("sail"));
    CHECK(box.fileCount() == 1);
    checkError(ErrorKind::Io, {"no/file", "No such file"}, [&] { saveBytes("", box / "no/file"); });
}

} // namespace
} // namespace pqtess::test
