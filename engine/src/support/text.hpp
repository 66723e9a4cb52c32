#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>
#include <string_view>

namespace pqtess {

/// ASCII only, whatever the locale.
inline std::string lowerCase(std::string_view text) {
    std::string lower(text);
    for (char& c : lower)
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return lower;
}

/// In lower case, with its dot.
inline std::string extensionOf(const std::filesystem::path& path) {
    return lowerCase(path.extension().string());
}

/// Empty if it is not set.
inline std::string environment(const char* name) {
    const char* value = std::getenv(name);
    return value ? value : "";
}

} // namespace pqtess
