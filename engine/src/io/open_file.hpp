#pragma once

#include <cstdio>
#include <filesystem>
#include <string>

namespace pqtess {

/// As std::fopen, by the path itself: on Windows, path::string() loses what its code page lacks.
inline std::FILE* openFile(const std::filesystem::path& path, const std::string& mode) {
#ifdef _WIN32
    return _wfopen(path.c_str(), std::wstring(mode.begin(), mode.end()).c_str());
#else
    return std::fopen(path.c_str(), mode.c_str());
#endif
}

/// In UTF-8, for messages.
inline std::string textOf(const std::filesystem::path& path) {
    const std::u8string text = path.u8string();
    return {text.begin(), text.end()};
}

} // namespace pqtess
