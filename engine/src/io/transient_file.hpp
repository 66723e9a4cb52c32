#pragma once

// A file that vanishes with the process until it is kept, so that even a kill leaves nothing
// behind.

#include <cstdio>
#include <filesystem>

namespace pqtess {

/// Opens a new one for writing. Null where the system or its file system has no such files.
std::FILE* openTransient(const std::filesystem::path& path);
/// Makes it an ordinary file at the path that it was opened with. Sets errno if that fails.
bool keepTransient(std::FILE* file, const std::filesystem::path& path);

} // namespace pqtess
