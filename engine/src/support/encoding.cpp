#include "support/encoding.hpp"

#include "support/fail.hpp"

#include <algorithm>

namespace pqtess {
namespace {

std::string fromUtf16(std::string_view bytes, bool bigEndian) {
    if (bytes.size() % 2 != 0)
        fail(ErrorKind::Input, "it is UTF-16 text that ends in the middle of a character");
    const auto unit = [&](size_t k) -> char32_t {
        return static_cast<unsigned char>(bytes[k + (bigEndian ? 1 : 0)]) +
               256U * static_cast<unsigned char>(bytes[k + (bigEndian ? 0 : 1)]);
    };
    std::string text;
    for (size_t k = 0; k < bytes.size(); k += 2) {
        char32_t code = unit(k);
        if (code >> 10 == 0x36 && k + 2 < bytes.size() && unit(k + 2) >> 10 == 0x37)
            code = 0x10000 + (code & 0x3FF) * 0x400 + (unit(k += 2) & 0x3FF);
        appendUtf8(text, code);
    }
    return text;
}

/// The length of the valid character that the text begins with, or 0.
size_t characterLength(std::string_view text) {
    const auto byte = [&](size_t k) {
        return k < text.size() ? static_cast<unsigned char>(text[k]) : 0;
    };
    const int lead = byte(0);
    const size_t length = lead < 0x80   ? 1
                          : lead < 0xC2 ? 0
                          : lead < 0xE0 ? 2
                          : lead < 0xF0 ? 3
                          : lead < 0xF5 ? 4
                                        : 0;
    const int lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    const int highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    for (size_t k = 1; k < length; ++k)
        if (byte(k) < (k == 1 ? lowest : 0x80) || byte(k) > (k == 1 ? highest : 0xBF))
            return 0;
    return length;
}

} // namespace

void appendUtf8(std::string& text, char32_t code) {
    code = code >> 11 == 0x1B || code > 0x10FFFF ? 0xFFFD : code;
    const int trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>(trailing == 0 ? code : (0xFF80U >> trailing) | code >> 6 * trailing);
    for (int k = trailing; k-- > 0;)
        text += static_cast<char>(0x80 | (code >> 6 * k & 0x3F));
}

std::string_view decodeText(std::string_view bytes, std::string& storage) {
    // Without a mark, UTF-16 shows in the zero halves of its first characters.
    const auto zeroAt = [&](size_t k) {
        return bytes.size() >= 4 && bytes[k] == 0 && bytes[k + 2] == 0 && bytes[1 - k] != 0;
    };
    const bool bigEndian = bytes.starts_with("\xFE\xFF") || zeroAt(0);
    if (bigEndian || bytes.starts_with("\xFF\xFE") || zeroAt(1))
        bytes = storage = fromUtf16(bytes, bigEndian);
    if (bytes.starts_with("\xEF\xBB\xBF"))
        bytes.remove_prefix(3);
    // Tape and block transfers pad a file with zeros.
    if (const size_t last = bytes.find_last_not_of(std::string_view("\0\r\n\x1A", 4));
        last != std::string_view::npos)
        bytes = bytes.substr(0, bytes.find('\0', last));
    if (bytes.find('\0') != std::string_view::npos)
        fail(ErrorKind::Input,
             "it is a binary file, and models are text in UTF-8, UTF-16 or a one-byte encoding");
    return bytes;
}

std::string toUtf8(std::string_view text) {
    std::string valid;
    valid.reserve(text.size());
    while (!text.empty()) {
        const size_t length = characterLength(text);
        if (length > 0)
            valid += text.substr(0, length);
        else
            appendUtf8(valid, static_cast<unsigned char>(text[0]));
        text.remove_prefix(std::max<size_t>(length, 1));
    }
    return valid;
}

std::string printable(std::string_view text) {
    std::string line = toUtf8(text);
    std::ranges::replace_if(
        line, [](char c) { return static_cast<unsigned char>(c) < 0x20 || c == 0x7F; }, ' ');
    return line;
}

std::string objGroupLine(std::string_view name) {
    std::string line = printable(name);
    std::ranges::replace_if(
        line, [](char c) { return c == '#' || c == '\\'; }, '_');
    return line.empty() ? "g\n" : "g " + line + "\n";
}

} // namespace pqtess
