#pragma once

// The program keeps file names as UTF-8. On Windows, a path that is made straight from a
// std::string reads it in another encoding, and path::string() writes one.

#include <filesystem>
#include <string>

namespace pqtess {

inline std::filesystem::path pathOfName(std::string_view utf8) {
    return std::u8string(utf8.begin(), utf8.end());
}

inline std::string nameOfPath(const std::filesystem::path& path) {
    const std::u8string utf8 = path.u8string();
    return {utf8.begin(), utf8.end()};
}

} // namespace pqtess
