#include "support/files.hpp"

#ifndef _WIN32
#include <sys/wait.h>
#endif

#include <cstdlib>
#include <fstream>
#include <random>
#include <sstream>

namespace pqtess::test {

std::string readFile(const fs::path& path) {
    std::ostringstream bytes;
    bytes << std::ifstream(path, std::ios::binary).rdbuf();
    return bytes.str();
}

void writeFile(const fs::path& path, std::string_view bytes) {
    std::ofstream(path, std::ios::binary) << bytes;
}

std::vector<fs::path> filesIn(const fs::path& folder) {
    return {fs::directory_iterator(folder), fs::directory_iterator()};
}

void setVariable(const char* name, const std::string& value) {
#ifdef _WIN32
    _putenv_s(name, value.c_str());
#else
    value.empty() ? unsetenv(name) : setenv(name, value.c_str(), 1);
#endif
}

Sandbox::Sandbox() {
    do
        root_ =
            fs::temp_directory_path() / ("pqtess-test-" + std::to_string(std::random_device()()));
    while (!fs::create_directory(root_));
    fs::create_directory(root_ / "work");
}

Sandbox::~Sandbox() {
    std::error_code ignored;
    fs::remove_all(root_, ignored);
}

std::size_t Sandbox::fileCount() const {
    return filesIn(root_ / "work").size();
}

Outcome Sandbox::run(const std::string& script) const {
#ifdef _WIN32
    throw std::logic_error("there is no bash to run: " + script);
#else
    writeFile(root_ / "script",
              "export PATH=\"" PQTESS_BINARY_DIR "/bin:$PATH\"\n" + script + "\n");
    const std::string command =
        "cd '" + root_.string() + "/work' && bash ../script >../out 2>../err </dev/null";
    const int status = std::system(command.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
            readFile(root_ / "out"), readFile(root_ / "err")};
#endif
}

} // namespace pqtess::test
