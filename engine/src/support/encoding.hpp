#pragma once

#include <string>
#include <string_view>

namespace pqtess {

/// What is no character becomes the replacement character.
void appendUtf8(std::string& text, char32_t code);

/// The text of a file without its byte-order mark. UTF-16 is converted into `storage`.
/// Throws if the bytes are not text.
std::string_view decodeText(std::string_view bytes, std::string& storage);

/// Valid UTF-8, in which stray bytes have been read as Latin-1.
std::string toUtf8(std::string_view text);

/// The same on one line, with spaces for control characters: safe in a header or a message.
std::string printable(std::string_view text);

/// The `g` statement for a name, which cannot start a comment or continue the line.
std::string objGroupLine(std::string_view name);

} // namespace pqtess
