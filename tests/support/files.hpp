#pragma once

// Files and processes for tests.

#include <cstdlib>
#include <filesystem>
#include <string>
#include <vector>

namespace pqtess::test {

namespace fs = std::filesystem;

/// In the kit, the folder that PQTESS_KIT names stands for both the checkout and the build.
inline fs::path kitOr(const char* folder) {
    const char* kit = std::getenv("PQTESS_KIT");
    return kit ? kit : folder;
}
inline const fs::path sourceDir = kitOr(PQTESS_SOURCE_DIR);
inline const fs::path buildDir = kitOr(PQTESS_BINARY_DIR);
inline const fs::path fixtures = sourceDir / "tests/io/fixtures";
/// Public models whose licences keep them out of the project. Tests that need them may skip.
inline const fs::path corpus = PQTESS_CORPUS_DIR;

std::string readFile(const fs::path& path);
void writeFile(const fs::path& path, std::string_view bytes);
std::vector<fs::path> filesIn(const fs::path& folder);

/// All of a model file but its first line, which has the version.
inline std::string afterVersion(const std::string& text) {
    return text.substr(text.find('\n'));
}

/// For this process and those that it starts. An empty value removes the variable.
void setVariable(const char* name, const std::string& value);

struct Outcome {
    int status; ///< 128 + n after signal n.
    std::string out;
    std::string err;
};

/// A folder that is removed afterwards.
class Sandbox {
public:
    /// Windows has no bash. Tests that need it, or links, are tagged [posix] and left out there.
    /// Nor has the kit, which leaves out the GPU tests that are tagged [programs].
    static inline const bool hasShell =
        fs::path::preferred_separator == '/' && !std::getenv("PQTESS_KIT");

    Sandbox();
    Sandbox(const Sandbox&) = delete;
    Sandbox& operator=(const Sandbox&) = delete;
    ~Sandbox();

    fs::path operator/(const fs::path& name) const { return root_ / "work" / name; }
    std::size_t fileCount() const;
    /// Runs bash in the folder, with the built programs on its path.
    Outcome run(const std::string& script) const;

private:
    fs::path root_;
};

} // namespace pqtess::test
