#include "io/transient_file.hpp"

#if defined(__linux__)
#include <fcntl.h>
#include <unistd.h>

#include <string>
#elif defined(_WIN32)
#include <fcntl.h>
#include <io.h>
#include <windows.h>

#include <cerrno>
#endif

namespace pqtess {

#if defined(__linux__)
// The file has no name until it is linked into its folder.

std::FILE* openTransient(const std::filesystem::path& path) {
    if (access("/proc/self/fd", X_OK) != 0)
        return nullptr;
    const int descriptor = open(path.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    return descriptor < 0 ? nullptr : fdopen(descriptor, "wb");
}

bool keepTransient(std::FILE* file, const std::filesystem::path& path) {
    const std::string link = "/proc/self/fd/" + std::to_string(fileno(file));
    return linkat(AT_FDCWD, link.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

#elif defined(_WIN32)
// The file is marked to be deleted when it is closed, until the mark is taken off.

namespace {

bool markForDeletion(std::FILE* file, bool marked) {
    FILE_DISPOSITION_INFO info{marked};
    return SetFileInformationByHandle(reinterpret_cast<HANDLE>(_get_osfhandle(_fileno(file))),
                                      FileDispositionInfo, &info, sizeof info) != 0;
}

} // namespace

std::FILE* openTransient(const std::filesystem::path& path) {
    const HANDLE handle = CreateFileW(path.c_str(), GENERIC_WRITE | DELETE, FILE_SHARE_DELETE,
                                      nullptr, CREATE_NEW, FILE_ATTRIBUTE_NORMAL, nullptr);
    if (handle == INVALID_HANDLE_VALUE)
        return nullptr;
    std::FILE* file =
        _fdopen(_open_osfhandle(reinterpret_cast<std::intptr_t>(handle), _O_BINARY), "wb");
    if (file && markForDeletion(file, true))
        return file;
    if (file)
        std::fclose(file);
    DeleteFileW(path.c_str());
    return nullptr;
}

bool keepTransient(std::FILE* file, const std::filesystem::path&) {
    errno = EIO;
    return markForDeletion(file, false);
}

#else
std::FILE* openTransient(const std::filesystem::path&) {
    return nullptr;
}

bool keepTransient(std::FILE*, const std::filesystem::path&) {
    return false;
}
#endif

} // namespace pqtess
