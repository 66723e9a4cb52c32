#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

namespace pqtess {

/// Where the materials of an OBJ go: beside it, under its name. The user has not named that file,
/// so one that is there is replaced only if it starts with the same heading, and is no guarded
/// input. Otherwise the name gets a number. A pipe or a device has no place beside it.
std::optional<std::filesystem::path> materialPathFor(std::filesystem::path obj,
                                                     std::string_view heading);

} // namespace pqtess
