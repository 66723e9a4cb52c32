// What the author of a CAD file meant by its styles, names and curves, as a glb has it.

#include "support/cad_text.hpp"
#include "support/files.hpp"
#include "support/meshing.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <cstring>
#include <numbers>
#include <regex>
#include <set>

namespace pqtess::test {
namespace {

using Names = std::set<std::string>;

std::string textOfCase(const char* name) {
    return readFile(sourceDir / "tests/io/cad/cases" / name);
}

Model editedCase(const char* name, const char* pattern, const char* by) {
    const std::string text = textOfCase(name),
                      edited = std::regex_replace(text, std::regex(pattern), by);
    REQUIRE(edited != text);
    return parse(edited, name);
}

Model plainCase(const char* name) {
    return parse(textOfCase(name), name);
}

nlohmann::json gltfOf(const Model& model) {
    const Sandbox box;
    Tessellator({Backend::Cpu}).write(model, {}, box / "a.glb");
    const std::string bytes = readFile(box / "a.glb");
    std::uint32_t length = 0;
    std::memcpy(&length, &bytes.at(12), sizeof length);
    return nlohmann::json::parse(bytes.substr(20, length));
}

/// Each as sRGB in hexadecimal, with its alpha unless that is 1.
Names materialsOf(const Model& model) {
    const nlohmann::json gltf = gltfOf(model);
    Names found;
    for (const nlohmann::json& material : gltf["materials"]) {
        const std::vector<double> colour = material["pbrMetallicRoughness"]["baseColorFactor"];
        std::string text;
        for (const double c : std::span(colour).first(3))
            text += fmt::format(
                "{:02X}",
                std::lround(255 *
                            (c <= 0.0031308 ? 12.92 * c : 1.055 * std::pow(c, 1 / 2.4) - 0.055)));
        found.insert(colour[3] < 1 ? fmt::format("{}/{:.2}", text, colour[3]) : text);
    }
    return found;
}

bool hasNamed(const nlohmann::json& list, std::string_view part) {
    return std::ranges::any_of(
        list, [&](const nlohmann::json& item) { return contains(item.value("name", ""), part); });
}

TEST_CASE("The outside has the colour of the positive side, whichever comes first") {
    const char* name = "back-side-colour-first.stp";
    CHECK(materialsOf(plainCase(name)) == Names{"FF0000"});
    CHECK(materialsOf(editedCase(name, R"(USAGE\(\.POSITIVE\.)", "USAGE(.BOTH.")) ==
          Names{"FF0000"});
    CHECK(materialsOf(editedCase(name, R"(ASSIGNMENT\(\((#\d+),(#\d+)\))", "ASSIGNMENT(($2,$1)")) ==
          Names{"FF0000"});
}

TEST_CASE("A face's style replaces its solid's whole, and an instance's its part's") {
    CHECK(materialsOf(plainCase("opaque-face-on-clear-solid.stp")) ==
          Names{"FF0000", "0000FF/0.3"});
    CHECK(materialsOf(plainCase("iges-instance-colours.igs")) == Names{"FF0000", "0000FF"});
    CHECK(materialsOf(plainCase("instance-colours-nested.stp")) ==
          Names{"666699", "FF9900", "00CCCC"});
}

TEST_CASE("An invisible shell is left out with a note, and comes back when it is asked for") {
    const std::string text = textOfCase("invisible-open-shell.stp");
    const Meshed shown = meshWithNotes(parse(text, "a.stp"), {});
    CHECK(std::ranges::count(shown.mesh.info.diagnostics, "hidden", &Diagnostic::code) == 1);
    CHECK(meshWithNotes(parse(text, "a.stp", {.showHidden = true}), {}).solid.area >
          shown.solid.area + 1);
}

TEST_CASE("Sheets keep their names, and instances with a placeholder take their parts'") {
    const nlohmann::json sheets = gltfOf(plainCase("named-sheet-bodies.stp"));
    CHECK(hasNamed(sheets["meshes"], "floor"));
    CHECK(hasNamed(sheets["meshes"], "roof"));
    const char* name = "placeholder-instance-names.stp";
    for (const Model& model :
         {plainCase(name), editedCase(name, "Next assembly relationship", "NAUO12"),
          editedCase(name, "Next assembly relationship", " ")}) {
        const nlohmann::json nodes = gltfOf(model)["nodes"];
        CHECK(hasNamed(nodes, "housing"));
        CHECK(hasNamed(nodes, "shaft"));
        CHECK(!hasNamed(nodes, "NAUO"));
        CHECK(!hasNamed(nodes, "Next"));
    }
}

TEST_CASE("Curves that the author modelled become lines") {
    const Model model = plainCase("wires-beside-a-solid.stp");
    CHECK(!meshWithNotes(model, {}).mesh.lines.empty());
    CHECK(contains(gltfOf(model)["meshes"].dump(), "\"mode\":1"));

    StepText step;
    step.representation(
        step.add("GEOMETRIC_SET('',({},{}))", step.add("CIRCLE('',{},5.)", step.frame(1, 2, 3)),
                 step.rectangle(step.add("PLANE('',{})", step.frame()), 0, 9, 0, 9)));
    CHECK(lengthOf(meshWithNotes(parse(step.text(), "a"), {}).mesh) ==
          Approx(10 * std::numbers::pi).epsilon(1e-3));
    IgesText iges;
    iges.add(110, {0, 0, 0, 3, 4, 12});
    iges.add(158, {5, 0, 0, 0});
    CHECK(lengthOf(meshWithNotes(parse(iges.text(), "a"), {}).mesh) == Approx(13));
}

} // namespace
} // namespace pqtess::test
