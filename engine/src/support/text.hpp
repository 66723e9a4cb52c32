#pragma once

#include <algorithm>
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
inline std::string extensionOf(std::string_view name) {
    const size_t dot = name.find_last_of("./\\");
    return dot != std::string_view::npos && name[dot] == '.' ? lowerCase(name.substr(dot)) : "";
}

/// The place of a word, which is given in lower case, in text of any case.
inline size_t findAnyCase(std::string_view text, std::string_view word) {
    const auto found = std::ranges::search(text, word, {}, [](char c) {
        return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    });
    return found.empty() ? std::string_view::npos
                         : static_cast<size_t>(found.begin() - text.begin());
}

/// Empty if it is not set.
inline std::string environment(const char* name) {
    const char* value = std::getenv(name);
    return value ? value : "";
}

} // namespace pqtess
