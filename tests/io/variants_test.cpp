// Files as people save them give the model that the clean file gives.

#include "support/catch.hpp"
#include "support/files.hpp"

#include <locale>
#include <regex>

namespace pqtess::test {
namespace {

std::string replaced(const std::string& text, const char* pattern, const char* by) {
    return std::regex_replace(text, std::regex(pattern), by);
}

/// For ASCII text.
std::string utf16(const std::string& text, bool bigEndian) {
    std::string bytes;
    for (const char c : text)
        bytes += bigEndian ? std::string{'\0', c} : std::string{c, '\0'};
    return bytes;
}

std::vector<std::pair<const char*, std::string>> variantsOf(const std::string& text, bool json) {
    const std::string crlf = replaced(text, "\n", "\r\n");
    std::vector<std::pair<const char*, std::string>> variants{
        {"a byte-order mark", "\xEF\xBB\xBF" + text},
        {"UTF-16", "\xFF\xFE" + utf16(crlf, false)},
        {"big-endian UTF-16", "\xFE\xFF" + utf16(text, true)},

        {"CRLF", crlf},
        {"CR", replaced(text, "\n", "\r")},
        {"tabs", replaced(text, " ", "\t")},
        {"trailing blanks", replaced(text, "\n", " \t\n")},
        {"blank lines", "\n\n" + replaced(text, "([^\\\\])\n", "$1\n\n")},
        {"no final newline", text.substr(0, text.size() - 1)},
        {"a Latin-1 comment", "# caf\xE9 1 2 3\n" + text},
        {"a title", "Model 2 of the caf\xC3\xA9\n" + text},
        {"1E-4", replaced(text, "0\\.5\\b", "5E-1")}};
    if (!json) {
        variants.emplace_back("comments", replaced(text, "([^\\\\])\n", "$1 # 7 \xFF\xFE 8\n"));
        variants.emplace_back(".5", replaced(text, "\\b0\\.", "."));
        variants.emplace_back("+1", replaced(text, "([ ,\n])(\\d\\.)", "$1+$2"));
        variants.emplace_back("1D-4", replaced(text, "0\\.5\\b", "5.0D-01"));
    }
    return variants;
}

TEST_CASE("Every fixture reads the same however it is saved") {
    for (const fs::path& file : filesIn(fixtures)) {
        if (file.stem() == "version1") // Its names have blanks and accents.
            continue;
        const Model clean = load(file);
        for (const auto& [how, text] : variantsOf(readFile(file), file.extension() == ".json")) {
            CAPTURE(file.filename(), how);
            Model model;
            CHECK_NOTHROW(model = parse(text, file.filename().string()));
            // The message of a flaw has its line.
            CHECK(std::ranges::count(model.diagnostics, Severity::Flaw, &Diagnostic::severity) ==
                  std::ranges::count(clean.diagnostics, Severity::Flaw, &Diagnostic::severity));
            model.diagnostics = clean.diagnostics;
            CHECK(model == clean);
        }
    }
}

TEST_CASE("UTF-16 that has no mark, or is cut short, is named as the cause") {
    const std::string text = readFile(fixtures / "hill.bpt");
    for (const bool bigEndian : {false, true})
        checkError(ErrorKind::Input, {"hill.bpt", "byte-order mark"},
                   [&] { parse(utf16(text, bigEndian), "hill.bpt"); });
    checkError(ErrorKind::Input, {"UTF-16", "cut short"},
               [&] { parse("\xFF\xFE" + utf16(text, false) + "1", "hill.bpt"); });
}

TEST_CASE("A path may have blanks, accents and an upper-case extension") {
    const Sandbox box;
    const Model model = load(fixtures / "hill.bpt");
    save(model, box / "ma théière.BPT");
    CHECK(readFile(box / "ma théière.BPT") == readFile(fixtures / "hill.bpt"));
    CHECK(load(box / "ma théière.BPT") == model);
}

TEST_CASE("Decimal commas are named, and never read as two numbers in silence") {
    const std::string file = GENERATE("ramp.bpt", "ramp.bv", "ramp.obj", "ramp_geomview.bez",
                                      "hill.bpt", "hill_cs184.bez", "hill_geomview.bez");
    CAPTURE(file);
    checkError(ErrorKind::Input, {file, "decimal comma"},
               [&] { parse(replaced(readFile(fixtures / file), "\\.", ","), file); });
}

TEST_CASE("The locale changes neither reading nor writing", "[posix]") {
    struct Continental : std::numpunct<char> {
        char do_decimal_point() const override { return ','; }
        char do_thousands_sep() const override { return '.'; }
        std::string do_grouping() const override { return "\3"; }
    };
    const auto everythingWritten = [] {
        const Sandbox box;
        const Model model = load(fixtures / "tube.obj");
        const Mesh mesh = Tessellator({.backend = Backend::Cpu}).tessellate(model);
        save(model, box / "net.json");
        save(mesh, box / "mesh.glb");
        save(mesh, box / "mesh.obj");
        save(mesh, box / "mesh.ply", {.ascii = true});
        return readFile(box / "net.json") + readFile(box / "mesh.glb") +
               readFile(box / "mesh.obj") + readFile(box / "mesh.ply") + plotCurves(model);
    };
    const std::string plain = everythingWritten();

    const Sandbox locales;
    REQUIRE(locales.run("localedef -i de_DE -f ISO-8859-1 ./de_DE").status == 0);
    setVariable("LOCPATH", (locales / "").string());
    std::locale::global(std::locale(std::locale::classic(), new Continental));
    REQUIRE(std::setlocale(LC_NUMERIC, "de_DE"));
    const bool same = everythingWritten() == plain;
    std::locale::global(std::locale::classic());
    setVariable("LOCPATH", "");
    CHECK(same);
}

} // namespace
} // namespace pqtess::test
