#include "models/models.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/measures.hpp"
#include "support/shapes.hpp"

#include <fmt/ranges.h>

#include <numbers>

namespace pqtess::test {
namespace {

const Model ramp{
    {patchFrom(2, 1, [](int i, int j) { return Vec3(i, 2 * j + 0.5, 0.25 * i * i - i * j); })}, {}};
const Model hill{
    {patchFrom(3, 3, [](int i, int j) { return Vec3(i, 0.5 * j, 0.25 * i * j * (3 - j)); })}, {}};

struct Noted {
    Model model;
    std::string notes;
};

Noted parseNoting(std::string_view text, std::string_view name,
                  ModelFormat format = ModelFormat::Auto) {
    Noted result;
    result.model =
        parse(text, name, {format, [&](const std::string& note) { result.notes += note + "\n"; }});
    return result;
}

Mesh fineMeshOf(const Model& model) {
    return Tessellator({.backend = Backend::Cpu}).tessellate(model, {.tolerance = 5e-5});
}

TEST_CASE("Each format gives the net that was written, by its content alone") {
    const auto [file, format] = GENERATE(table<std::string, ModelFormat>({
        {"ramp.bpt", ModelFormat::Bpt},
        {"ramp.bv", ModelFormat::BezierView},
        {"ramp.json", ModelFormat::Json},
        {"ramp.obj", ModelFormat::Obj},
        {"ramp_geomdl.json", ModelFormat::Geomdl},
        {"ramp_geomview.bez", ModelFormat::Geomview},
        {"hill.bpt", ModelFormat::Bpt},
        {"hill.bv", ModelFormat::BezierView},
        {"hill_cs184.bez", ModelFormat::Cs184},
        {"hill_geomview.bez", ModelFormat::Geomview},
        {"hill_newell", ModelFormat::Newell},
    }));
    CAPTURE(file);
    const Model& expected = file.starts_with("ramp") ? ramp : hill;
    const Noted named = parseNoting(readFile(fixtures / file), file);
    CHECK(named.model == expected);
    CHECK(named.notes.empty());
    CHECK(parse(readFile(fixtures / file), "no hint") == expected);
    CHECK(load(fixtures / file, {format}) == expected);
    const ModelFormat wrong = format == ModelFormat::Obj ? ModelFormat::Bpt : ModelFormat::Obj;
    CHECK_THROWS_AS(load(fixtures / file, {wrong}), Error);
}

TEST_CASE("Weights are read as each format means them") {
    constexpr double pi = std::numbers::pi;
    const Model tube = load(fixtures / "tube.obj");
    REQUIRE(tube.patches.size() == 4);
    REQUIRE(tube.curves.size() == 3);
    CHECK(tube.patches[3].name() == "tube");
    CHECK(tube.curves[0].name() == "ring");
    const Mesh mesh = fineMeshOf(tube);
    CHECK(std::abs(Solid(facetsOf(mesh)).area - 4 * pi) < 1e-3);
    CHECK(std::abs(lengthOf(mesh) - 4 * pi) < 1e-3);
    CHECK(std::abs(lengthOf(fineMeshOf(load(fixtures / "arc_geomdl.json"))) - pi) < 1e-4);

    for (const auto& [file, note] :
         {std::pair{"trough_geomview.bez", "appearance"}, {"trough.bv", "skipped 2 records"}}) {
        const Noted trough = parseNoting(readFile(fixtures / file), file);
        CHECK(contains(trough.notes, note));
        CHECK(std::abs(Solid(facetsOf(fineMeshOf(trough.model))).area - 2 * pi) < 1e-3);
        CHECK(glm::distance(evaluate(trough.model.patches.at(0), 0.5, 1).position, Vec3(0, 1, 2)) <
              1e-15);
    }
    CHECK(load(fixtures / "trough.bv").patches[0].name() == "trough");
}

TEST_CASE("A dialect is read, and the user is told what was assumed") {
    const std::string points = readFile(fixtures / "ramp.bpt").substr(6);
    const auto [text, note] = GENERATE_COPY(table<std::string, std::string>({
        {"1\n3 2\n" + points, "numbers of points"},
        {"2 1\n" + points, "no patch count"},
        {"My ramp\n1\n2 1\n" + points, "title"},
    }));
    const Noted read = parseNoting(text, "ramp.bpt");
    CHECK(read.model == ramp);
    CHECK(contains(read.notes, note));
}

TEST_CASE("A large file is read whole, and a fault deep inside it is located") {
    const Sandbox box;
    const Model model = models::terrain(4000, 3);
    save(model, box / "large.bpt");
    std::string text = readFile(box / "large.bpt");
    CHECK(parse(text, "large.bpt") == model);
    const std::size_t at = text.find("\n3 3\n", text.size() - 300'000);
    const auto line = std::ranges::count(text.substr(0, at), '\n') + 2;
    CHECK(parse(text.replace(at, 2, "\n+3"), "large.bpt") == model);
    checkError(ErrorKind::Input, {fmt::format("large.bpt:{}:", line), "'x3'"},
               [&] { parse(text.replace(at, 2, "\nx"), "large.bpt"); });
}

TEST_CASE("A CS184 count above the patches is a warning with both numbers") {
    const Noted read = parseNoting("7" + readFile(fixtures / "hill_cs184.bez").substr(1), "a.bez");
    CHECK(read.model == hill);
    CHECK(contains(read.notes, "announces 7 patches and holds 1"));
}

TEST_CASE("Qt's reverse-patches turns the surface over and leaves it in place") {
    const Model read = parse(readFile(fixtures / "hill_newell") + "# reverse-patches\n", "a.bez");
    const SurfacePoint before = evaluate(hill.patches[0], 0.3, 0.6);
    const SurfacePoint after = evaluate(read.patches.at(0), 0.6, 0.3);
    CHECK(glm::distance(before.position, after.position) < 1e-14);
    CHECK(glm::distance(before.normal, -after.normal) < 1e-14);
}

TEST_CASE("A model file of version 1 opens whole, and is saved as it was") {
    const Model expected{
        {Patch(1, 2,
               {{0, 0, 0, 1},
                {0, 1, 0.1, 1},
                {0, 2, 1e-300, 1},
                {1, 0, 0, 1},
                {1, 1, 1.0 / 3, 1},
                {1, 2, 1e22, 1}},
               {0.8, 0.5}, {2, 0.1}, "Säule \"1\""),
         Patch(1, 1, {{0, 0, 0, 1}, {0, 2, 0, 2}, {0.5, 0, 0, 0.5}, {3, 3, 3, 3}})},
        {Curve({{1, 0, 0, 1}, {0, 1, 0, 0}, {-1, 0, 0, 1}}, {1, 0.25}, "half circle")}};
    const Model model = load(fixtures / "version1.json");
    CHECK(model == expected);
    const Sandbox box;
    save(model, box / "again.json");
    CHECK(afterVersion(readFile(box / "again.json")) ==
          afterVersion(readFile(fixtures / "version1.json")));
}

TEST_CASE("Only points are required in a model file, and an unknown key is a warning") {
    const Noted read =
        parseNoting(R"({"curves": [{"points": [[0, 0], [1, 2]], "colour": 1}]})", "a.json");
    CHECK(read.model == Model{{}, {Curve({{0, 0, 0, 1}, {1, 2, 0, 1}})}});
    CHECK(contains(read.notes, "curves[0]: ignored the unknown key 'colour'"));
}

} // namespace
} // namespace pqtess::test
