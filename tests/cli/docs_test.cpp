#include "support/program.hpp"

#include <sstream>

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
            if (!inShell || !line.starts_with("pqtess "))
                continue;
            line = line.substr(0, line.find(" #"));
            const Outcome outcome = box.run(
                line.starts_with("pqtess view") ? "xvfb-run -a " + line + " --frames 2" : line);
            CAPTURE(page, line, outcome.err);
            CHECK(outcome.status == 0);
            ++commands;
        }
    }
    CHECK(commands > 20);
}

} // namespace
} // namespace pqtess::test
