#pragma once

#include <string>
#include <string_view>

namespace pqtess {

/// The text of a file, in UTF-8 and without a byte-order mark. If that says UTF-16, it is converted
/// into `storage`. Throws if the bytes are not text.
std::string_view decodeText(std::string_view bytes, std::string& storage);

/// Valid UTF-8, with the replacement character for what was not.
std::string toUtf8(std::string_view text);

/// The same on one line, with spaces for control characters: safe in a header or a message.
std::string printable(std::string_view text);

/// The `g` statement for a name, which cannot start a comment or continue the line.
std::string objGroupLine(std::string_view name);

} // namespace pqtess
