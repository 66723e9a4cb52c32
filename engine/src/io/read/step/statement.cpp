#include "io/read/step/statement.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace pqtess::step {
namespace {

/// What a character outside strings becomes: itself in upper case, nothing, or a call for care.
constexpr char blank = 0, special = 1;
constexpr std::array<char, 256> compactForms = [] {
    std::array<char, 256> forms{};
    for (size_t c = '!'; c < 256; ++c)
        forms[c] = c == '\'' || c == '/' || c == ';'
                       ? special
                       : static_cast<char>(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
    return forms;
}();

bool isSpace(char c) {
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

/// The first place from `at` on that has no space, or else the end.
size_t skipSpaces(std::string_view text, size_t at) {
    while (at < text.size() && isSpace(text[at]))
        ++at;
    return std::min(at, text.size());
}

/// Copies up to the next special character, and returns its place.
size_t copyPlain(std::string_view text, size_t at, char*& out) {
    char* next = out; // A character could alias `out` itself, which would then stay in memory.
    for (; at < text.size(); ++at) {
        const char form = compactForms[static_cast<unsigned char>(text[at])];
        if (form == special)
            break;
        *next = form;
        next += form != blank ? 1 : 0;
    }
    out = next;
    return at;
}

/// Copies the string that starts at `at`, and returns the place of its last character. An
/// apostrophe ends it only before a delimiter, since exporters forget to double those in names.
size_t copyString(std::string_view text, size_t at, char*& out, bool& hasStray) {
    *out++ = '\'';
    for (++at; at < text.size(); ++at) {
        const std::string_view rest = text.substr(at);
        if (rest[0] == '\\' && (rest.starts_with("\\\\") || rest.starts_with("\\S\\'"))) {
            const size_t length = rest[1] == 'S' ? 3 : 2;
            out = std::copy_n(rest.data(), length, out);
            at += length - 1;
            if (length == 3) {
                *out++ = innerQuote;
                // Some exporters double this one too.
                at += rest.substr(4).starts_with('\'') && rest.substr(5).find_first_of(",)") != 0
                          ? 2U
                          : 1U;
            }
        } else if (rest[0] != '\'') {
            *out = rest[0];
            out += rest[0] != '\r' && rest[0] != '\n' ? 1 : 0;
        } else if (const size_t next = skipSpaces(rest, 1);
                   next == rest.size() || rest[next] == ',' || rest[next] == ')' ||
                   rest[next] == ';' || rest.substr(next).starts_with("/*")) {
            *out++ = '\'';
            return at;
        } else {
            *out++ = innerQuote;
            hasStray = hasStray || !rest.starts_with("''");
            at += rest.starts_with("''") ? 1U : 0U;
        }
    }
    return at;
}

} // namespace

Statement readStatement(std::string_view text, size_t from, char* compact) {
    Statement statement;
    char *const start = compact + from, *out = start;
    for (size_t at = from; !statement.end && (at = copyPlain(text, at, out)) < text.size(); ++at) {
        if (text[at] == ';') {
            statement.end = at + 1;
        } else if (text[at] == '\'') {
            bool hasStray = false;
            const size_t open = std::exchange(at, copyString(text, at, out, hasStray));
            if (hasStray && at < text.size())
                statement.strays.push_back(text.substr(open + 1, at - open - 1));
        } else if (text.substr(at, 2) == "/*") {
            at = std::min(text.find("*/", at + 2), text.size()) + 1;
            from = out == start ? at + 1 : from;
        } else {
            *out++ = '/';
        }
    }
    statement.text = {start, out};
    statement.offset = skipSpaces(text, from);
    return statement;
}

} // namespace pqtess::step
