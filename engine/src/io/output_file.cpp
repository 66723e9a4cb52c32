#include "io/output_file.hpp"

#include "io/open_file.hpp"
#include "io/transient_file.hpp"
#include "support/fail.hpp"

#include <pqtess/io.hpp>

#include <cerrno>
#include <random>

namespace pqtess {
namespace {

namespace fs = std::filesystem;

bool isStream(const fs::path& path) {
    std::error_code ignored;
    const fs::file_status status = fs::status(path, ignored);
    const std::string text = textOf(path);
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
    InputGuard::check(path);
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
    file_ = openTransient(temporary_);
    if (!file_) {
        file_ = openFile(temporary_, "wb");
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
    if (!target_.empty() && !named_ && !keepTransient(file_, temporary_))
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
        failWith(error.default_error_condition().value());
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
