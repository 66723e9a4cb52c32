// STEP and IGES as text: how files are saved, how they are broken, and how they may be hostile.

#include "support/files.hpp"
#include "support/meshing.hpp"

#include <fmt/ranges.h>

#include <numbers>
#include <regex>

namespace pqtess::test {
namespace {

constexpr double inch = 25.4;
constexpr double pinVolume = std::numbers::pi * (2 + 1.0 / 3) * inch * inch * inch;

std::string cadFixture(const char* name) {
    return readFile(sourceDir / "tests/io/cad/fixtures" / name);
}

std::string with(std::string text, const std::string& part, const std::string& by) {
    REQUIRE(contains(text, part));
    return text.replace(text.find(part), part.size(), by);
}

std::string pinAnd(const std::string& entities) {
    return with(cadFixture("pin.stp"), "#49=", entities + "#49=");
}

/// Representation #100 + 10 k holds `copies` of the one before it, and the first holds the pin.
std::string nestedPins(int levels, int copies) {
    std::string text;
    for (int level = 0, id = 100; level < levels; ++level, id += 10) {
        text += fmt::format(
            "#{}=REPRESENTATION_MAP(#15,#{});\n#{}=MAPPED_ITEM('',#{},#15);\n#{}=SHAPE_"
            "REPRESENTATION('',({}),#8);\n",
            id + 1, level == 0 ? 48 : id - 10, id + 2, id + 1, id,
            fmt::join(std::vector(static_cast<std::size_t>(copies), fmt::format("#{}", id + 2)),
                      ","));
    }
    return pinAnd(text);
}

void checkSolid(const std::string& text, double volume) {
    const Meshed made = meshWithNotes(parse(text, "a"), {.tolerance = 0.005});
    CHECK(made.notes.empty());
    CHECK(made.solid.watertight());
    CHECK(std::abs(made.solid.volume - volume) <= 0.005 * made.solid.area);
}

} // namespace

TEST_CASE("Inches, centimetres and degrees are converted, and missing seams and poles are added") {
    checkSolid(cadFixture("pin.stp"), pinVolume);
    checkSolid(cadFixture("ball.igs"), 4000 * std::numbers::pi / 3);
}

TEST_CASE("A part in inches is placed in an assembly in millimetres, also mirrored") {
    const std::string text =
        pinAnd("#60=REPRESENTATION_MAP(#15,#48);\n#61=CARTESIAN_POINT('',(0.,0.,-10.));\n"
               "#62=DIRECTION('',(1.,0.,0.));\n#63=DIRECTION('',(0.,1.,0.));\n"
               "#64=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',#62,#63,#61,1.,#14);\n"
               "#65=MAPPED_ITEM('',#60,#15);\n#66=MAPPED_ITEM('',#60,#64);\n#67=SHAPE_"
               "REPRESENTATION('pair',(#65,#66),#8);\n");
    checkSolid(text, 2 * pinVolume);
    CHECK(std::abs(boundsOf(meshWithNotes(parse(text, "a"), {}).mesh).min.z + 10 + 3 * inch) <
          1e-4);
}

TEST_CASE(
    "A long STEP file is indexed in parts, though its strings and comments look like entities") {
    Random random(41);
    std::string decoys;
    while (decoys.size() < 100'000) // They would define the first entity again.
        decoys += "#1=DIRECTION($,(1.,0.,0.));\n";
    std::string padding;
    for (int id = 1000; id < 30'000; ++id) {
        padding +=
            fmt::format("#{}=DIRECTION('{}',(1.,0.,0.));\n", id, id % 7000 == 0 ? decoys : "");
        padding += random.below(5000) == 0 ? "/* ;\n" + decoys + "*/\n" : "";
    }
    CHECK(parse(pinAnd(padding), "a").faces == parse(cadFixture("pin.stp"), "a").faces);

    const std::string broken = with(pinAnd(padding), "#20500=", "#20500");
    const auto line =
        1 + std::count(broken.begin(),
                       broken.begin() + std::ssize(broken.substr(0, broken.find("#20500"))), '\n');
    checkError(ErrorKind::Input, {fmt::format("a:{}:", line), "expected an entity"},
               [&] { parse(broken, "a"); });
}

TEST_CASE("A CAD file reads the same however it is saved") {
    for (const char* name : {"pin.stp", "ball.igs"}) {
        const std::string text = cadFixture(name);
        const auto all = [&](const char* pattern, const char* by) {
            return std::regex_replace(text, std::regex(pattern), by);
        };
        const Model clean = parse(text, name);
        for (const std::string& variant :
             {all("\n", "\r\n"), all("\n", "\r"), "\xEF\xBB\xBF" + text, text + "\x1A",
              text.substr(0, text.size() - 1), all("([SGDPT]) +(\\d+)\n", "$1$2\n"),
              all("\n", "  \n"), all("\n", "")}) {
            CAPTURE(variant);
            CHECK(parse(variant, "A.STEP") == clean);
        }
    }
}

TEST_CASE("A STEP name is the same in UTF-8 and escaped forms") {
    for (const char* name : {"caf\xC3\xA9 l''a", "caf\\X\\E9 l''a", "caf\\X2\\00E9\\X0\\ l''a",
                             "caf\\S\\i l''a", "ca\nf\\X4\\000000E9\\X0\\ l''a"}) {
        CAPTURE(name);
        CHECK(parse(with(cadFixture("pin.stp"), "BREP('pin'", fmt::format("BREP('{}'", name)), "a")
                  .bodies.at(0)
                  .name == "caf\xC3\xA9 l'a");
    }
    CHECK(
        parse(with(cadFixture("pin.stp"), "BREP('pin'", "BREP('caf\xE9'"), "a").bodies.at(0).name ==
        "caf\xEF\xBF\xBD");
}

TEST_CASE("A broken CAD file is refused with its line and entity") {
    const std::string pin = cadFixture("pin.stp"), ball = cadFixture("ball.igs");
    const auto refused = [](const std::string& text,
                            std::initializer_list<std::string_view> parts) {
        checkError(ErrorKind::Input, parts, [&] { parse(text, "a"); });
    };
    refused(pin.substr(0, pin.find("#22,.T.")), {"a:31:", "#24"});
    refused(with(pin, "#46);", "#946);"), {"a:48:", "#47", "#946"});
    refused(with(pin, "CLOSED_SHELL('',", "CLOSED_SHELL("), {"a:47:", "#46"});
    refused(ball.substr(0, ball.find("120,3") + 4), {"a:12:", "#5"});
    for (const std::string& text : {pin, ball})
        for (std::size_t size = 0; size + 82 < text.size(); size += 7)
            CHECK_THROWS_AS(parse(text.substr(0, size), "a"), Error);
}

TEST_CASE("A face that cannot be read is named, or left out on request") {
    const std::string text = with(cadFixture("pin.stp"), "CONICAL_SURFACE", "ODD_SURFACE");
    checkError(ErrorKind::Check, {"#45", "ODD_SURFACE"}, [&] { parse(text, "a"); });
    const Meshed made = meshWithNotes(parse(text, "a", {.keepGoing = true}), {.keepGoing = true});
    CHECK(made.mesh.info.failedFaces == std::vector<std::size_t>{2});
    CHECK(made.mesh.info.faces.size() == 2);
}

TEST_CASE("Cycles, deep nesting and instances that multiply are refused") {
    CHECK(inspectSeams(parse(nestedPins(3, 2), "a")).bodies == 8);
    checkError(ErrorKind::Limit, {"multiply", "1000000"}, [] { parse(nestedPins(40, 10), "a"); });
    checkError(ErrorKind::Limit, {"nested", "64"}, [] { parse(nestedPins(20'000, 1), "a"); });
    checkError(ErrorKind::Input, {"contains itself"},
               [] { parse(with(nestedPins(2, 1), "MAP(#15,#48)", "MAP(#15,#110)"), "a"); });
    const std::string pin = cadFixture("pin.stp");
    CHECK_THROWS_AS(parse(with(pin, "PLANE('',#15)", "OFFSET_SURFACE('',#40,1.,.F.)"), "a"), Error);
    CHECK_THROWS_AS(parse(with(pin, "(25.4),#1", "(25.4),#3"), "a"), Error);
    CHECK_THROWS_AS(parse(with(pin, "(#26)", std::string(100'000, '(')), "a"), Error);
    CHECK_THROWS_AS(parse(with(cadFixture("ball.igs"), "120,3,1", "120,3,5"), "a"), Error);
}

} // namespace pqtess::test
