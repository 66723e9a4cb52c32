#include "vulkan/disk_cache.hpp"

#include "support/text.hpp"

#include <pqtess/io.hpp>

#include <fmt/format.h>

#include <fstream>

namespace pqtess {
namespace {

constexpr std::uintmax_t mostBytes = 256 << 20;
constexpr std::size_t checksumBytes = 16;

std::filesystem::path folderNamedBy(const std::string& variable) {
#ifdef _WIN32
    // The narrow environment has lost the letters of a user's name that the code page lacks.
    const wchar_t* value = _wgetenv(std::wstring(variable.begin(), variable.end()).c_str());
    return value ? value : L"";
#else
    return environment(variable.c_str());
#endif
}

/// FNV-1a, in hexadecimal.
std::string checksumOf(std::string_view bytes) {
    std::uint64_t hash = 0xCBF2'9CE4'8422'2325;
    for (const char byte : bytes)
        hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100'0000'01B3;
    return fmt::format("{:016x}", hash);
}

} // namespace

std::filesystem::path cachePath(std::string_view name) {
    for (const auto& [variable, folder] :
         {std::pair{"PQTESS_CACHE_DIR", ""}, std::pair{"XDG_CACHE_HOME", "pqtess"},
          std::pair{"LOCALAPPDATA", "pqtess"}, std::pair{"HOME", ".cache/pqtess"}})
        if (const std::filesystem::path base = folderNamedBy(variable); !base.empty())
            return base / folder / name;
    return {};
}

std::string readCache(const std::filesystem::path& path) {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    if (error || size < checksumBytes || size > mostBytes)
        return {};
    std::string file(size, '\0');
    std::ifstream(path, std::ios::binary).read(file.data(), static_cast<std::streamsize>(size));
    std::string bytes = file.substr(checksumBytes);
    return file.starts_with(checksumOf(bytes)) ? bytes : std::string();
}

void writeCache(const std::filesystem::path& path, std::string_view bytes) noexcept {
    try {
        std::filesystem::create_directories(path.parent_path());
        saveBytes(checksumOf(bytes).append(bytes), path);
    } catch (const std::exception&) {
        return; // A read-only or full disk only costs the next run some compiling.
    }
}

} // namespace pqtess
