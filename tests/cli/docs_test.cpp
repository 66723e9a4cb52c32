#include "support/program.hpp"

#include <sstream>

#include <regex>

namespace pqtess::test {
namespace {

TEST_CASE("Every pqtess command that the docs show works") {
    std::vector<fs::path> pages = filesIn(sourceDir / "docs");
    pages.push_back(sourceDir / "README.md");
    int commands = 0;
    for (const fs::path& page : pages) {
        const Sandbox box; // The commands of a page may build on each other.
        std::istringstream text(page.extension() == ".md" ? readFile(page) : "");
        bool inShell = false;
        for (std::string line; std::getline(text, line);) {
            inShell = line.starts_with("```") ? line == "```sh" : inShell;
            if (!inShell || !line.starts_with("pqtess ") ||
                (!hasWindow && line.starts_with("pqtess view")))
                continue;
            line = line.substr(0, line.find(" #"));
            const Outcome outcome =
                box.run(line.starts_with("pqtess view") ? onDisplay(line) + " --frames 2" : line);
            CAPTURE(page, line, outcome.err);
            CHECK(outcome.status == 0);
            ++commands;
        }
    }
    CHECK(commands > 20);
}

} // namespace
TEST_CASE("The manual lists every diagnostic with its severity") {
    const std::string manual = readFile(PQTESS_SOURCE_DIR "/docs/diagnostics.md"),
                      header = readFile(PQTESS_SOURCE_DIR "/engine/src/support/diagnostics.hpp");
    const std::regex code(R"re(\{"([a-z-]+)", Severity::(Note|Flaw))re");
    int count = 0;
    for (auto found = std::sregex_iterator(header.begin(), header.end(), code);
         found != std::sregex_iterator(); ++found, ++count) {
        CAPTURE(found->str(1));
        CHECK(
            contains(manual, found->str(1) + (found->str(2) == "Note" ? "` | note" : "` | flaw")));
    }
    CHECK(count > 20);
}

} // namespace pqtess::test
