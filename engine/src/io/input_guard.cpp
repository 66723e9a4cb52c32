// Every file is read through load() and written through an OutputFile, and both come here.

#include "io/open_file.hpp"
#include "support/fail.hpp"

#include <pqtess/io.hpp>

#include <map>
#include <mutex>

namespace pqtess {
namespace {

struct GuardedInputs {
    std::mutex mutex;
    int guards = 0;
    std::map<std::filesystem::path, std::filesystem::path> names; ///< By the path without links.
};

GuardedInputs& guardedInputs() {
    static GuardedInputs inputs;
    return inputs;
}

} // namespace

InputGuard::InputGuard() {
    const std::lock_guard lock(guardedInputs().mutex);
    ++guardedInputs().guards;
}

InputGuard::~InputGuard() {
    const std::lock_guard lock(guardedInputs().mutex);
    if (--guardedInputs().guards == 0)
        guardedInputs().names.clear();
}

void InputGuard::protect(const std::filesystem::path& input) {
    GuardedInputs& inputs = guardedInputs();
    const std::lock_guard lock(inputs.mutex);
    std::error_code error;
    // The shell may have led a file into standard input.
    const std::filesystem::path path = input == "-" ? "/dev/stdin" : input;
    if (inputs.guards > 0 && std::filesystem::is_regular_file(path, error))
        inputs.names.emplace(std::filesystem::canonical(path, error), input);
}

std::optional<std::filesystem::path> InputGuard::inputAt(const std::filesystem::path& path) {
    GuardedInputs& inputs = guardedInputs();
    const std::lock_guard lock(inputs.mutex);
    std::error_code error;
    // Only the file system knows of hard links, and of names that differ in case alone.
    if (std::filesystem::is_regular_file(path, error))
        for (const auto& [file, name] : inputs.names)
            if (std::filesystem::equivalent(file, path, error))
                return name;
    return std::nullopt;
}

void InputGuard::check(const std::filesystem::path& output) {
    if (const auto input = inputAt(output == "-" ? "/dev/stdout" : output))
        fail(ErrorKind::Input,
             "the output {} is the input {}, which would be lost; choose another name",
             textOf(output), textOf(*input));
}

} // namespace pqtess
