#include "io/output_file.hpp"

#include "io/open_file.hpp"
#include "support/fail.hpp"

#include <pqtess/io.hpp>

#include <cerrno>
#include <random>

#ifdef __linux__
#include <fcntl.h>
#include <unistd.h>
#endif

namespace pqtess {
namespace {

namespace fs = std::filesystem;

#ifdef __linux__
// A file without a name vanishes with the process, so that even a kill leaves nothing behind.

std::FILE* openUnnamed(const fs::path& folder) {
    if (access("/proc/self/fd", X_OK) != 0)
        return nullptr;
    const int descriptor = open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    return descriptor < 0 ? nullptr : fdopen(descriptor, "wb");
}

bool giveName(std::FILE* file, const fs::path& path) {
    return linkat(AT_FDCWD, fmt::format("/proc/self/fd/{}", fileno(file)).c_str(), AT_FDCWD,
                  path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}
#else
std::FILE* openUnnamed(const fs::path&) {
    return nullptr;
}

bool giveName(std::FILE*, const fs::path&) {
    return false;
}
#endif

bool isStream(const fs::path& path) {
    std::error_code ignored;
    const fs::file_status status = fs::status(path, ignored);
    const std::string text = path.generic_string();
    return (fs::exists(status) && !fs::is_regular_file(status)) || text.starts_with("/dev/fd/") ||
           text.starts_with("/proc/");
}

/// A link stays a link, also one whose file does not exist yet.
fs::path followLinks(fs::path path) {
    std::error_code error;
    for (int hops = 0; hops < 40 && fs::is_symlink(path, error); ++hops)
        path = path.parent_path() / fs::read_symlink(path, error);
    return path;
}

} // namespace

OutputFile::OutputFile(const fs::path& path) : name_(textOf(path)) {
    if (path == "-" || path == "/dev/stdout") {
        name_ = "standard output";
        file_ = stdout;
    } else if (isStream(path)) {
        file_ = openFile(path, "wb");
    } else {
        openBeside(followLinks(path));
    }
    if (!file_)
        failWith(errno);
}

void OutputFile::openBeside(const fs::path& target) {
    const fs::path folder = target.has_parent_path() ? target.parent_path() : ".";
    std::random_device random;
    target_ = target;
    temporary_ = folder / fmt::format(".pqtess-{:08x}{:08x}.part", random(), random());
    file_ = openUnnamed(folder);
    if (!file_) {
        file_ = openFile(temporary_, "wbx");
        named_ = file_ != nullptr;
    }
}

OutputFile::~OutputFile() {
    if (file_ && file_ != stdout)
        std::fclose(file_);
    if (std::error_code ignored; named_)
        fs::remove(temporary_, ignored);
}

void OutputFile::write(std::string_view bytes) {
    if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size())
        failWith(errno);
}

void OutputFile::commit() {
    if (std::fflush(file_) != 0)
        failWith(errno);
    if (!target_.empty() && !named_ && !giveName(file_, temporary_))
        failWith(errno);
    named_ = !target_.empty();
    if (file_ != stdout && std::fclose(std::exchange(file_, nullptr)) != 0)
        failWith(errno);
    if (target_.empty())
        return;
    std::error_code error;
    if (const fs::file_status old = fs::status(target_, error); fs::exists(old))
        fs::permissions(temporary_, old.permissions(), error);
    fs::rename(temporary_, target_, error);
    if (error)
        failWith(error.value());
    named_ = false;
}

void OutputFile::failWith(int cause) const {
    fail(ErrorKind::Io, "cannot write {}: {}", name_, std::generic_category().message(cause));
}

void saveBytes(std::string_view bytes, const fs::path& path) {
    OutputFile file(path);
    file.write(bytes);
    file.commit();
}

} // namespace pqtess
