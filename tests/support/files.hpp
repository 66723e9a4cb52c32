#pragma once

// Files and processes for tests.

#include <filesystem>
#include <string>
#include <vector>

namespace pqtess::test {

namespace fs = std::filesystem;

inline const fs::path sourceDir = PQTESS_SOURCE_DIR;
inline const fs::path fixtures = sourceDir / "tests/io/fixtures";
/// Public models whose licences keep them out of the project. Tests that need them may skip.
inline const fs::path corpus = PQTESS_CORPUS_DIR;

std::string readFile(const fs::path& path);
void writeFile(const fs::path& path, std::string_view bytes);
std::vector<fs::path> filesIn(const fs::path& folder);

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
    static constexpr bool hasShell = fs::path::preferred_separator == '/';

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
