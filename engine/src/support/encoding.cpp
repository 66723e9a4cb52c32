#include "support/encoding.hpp"

#include "support/fail.hpp"

#include <utf8.h>

#include <algorithm>

namespace pqtess {

std::string_view decodeText(std::string_view bytes, std::string& storage) {
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
        const size_t low = bytes[0] == '\xFF' ? 0 : 1;
        std::u16string units(bytes.size() / 2, 0);
        for (size_t k = 0; k < units.size(); ++k)
            units[k] =
                static_cast<char16_t>(static_cast<unsigned char>(bytes[2 * k + low]) |
                                      static_cast<unsigned char>(bytes[2 * k + 1 - low]) << 8);
        try {
            if (bytes.size() % 2 != 0)
                throw utf8::not_enough_room();
            bytes = storage = utf8::utf16to8(units);
        } catch (const utf8::exception&) {
            fail(ErrorKind::Input, "it is marked as UTF-16, but is damaged or cut short");
        }
    }
    if (bytes.starts_with("\xEF\xBB\xBF"))
        bytes.remove_prefix(3);
    // Tape and block transfers pad a file with zeros.
    if (const size_t last = bytes.find_last_not_of(std::string_view("\0\r\n\x1A", 4));
        last != std::string_view::npos)
        bytes = bytes.substr(0, bytes.find('\0', last));
    if (bytes.find('\0') != std::string_view::npos)
        fail(ErrorKind::Input,
             "it is a binary file, or UTF-16 without a byte-order mark; save it as UTF-8");
    return bytes;
}

std::string toUtf8(std::string_view text) {
    return utf8::replace_invalid(text);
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
