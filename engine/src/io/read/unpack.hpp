#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace pqtess {

/// The content of gzip data, or of the one model in a zip archive; nothing for other bytes. Throws
/// if they are damaged, or would unpack to over 64 MiB and over 100 times their size.
std::optional<std::string> unpack(std::string_view bytes);

} // namespace pqtess
