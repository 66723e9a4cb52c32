#pragma once

// Keeps a driver's pipeline cache between runs. It is only ever a shortcut, so nothing here fails.

#include <filesystem>
#include <string>

namespace pqtess {

/// In PQTESS_CACHE_DIR, or else in the user's cache folder. Empty if there is neither.
std::filesystem::path cachePath(std::string_view name);

/// Empty unless the file is whole and undamaged: some drivers crash on a corrupt cache.
std::string readCache(const std::filesystem::path& path);

/// Replaces the file in one step, so that concurrent runs each see a whole one.
void writeCache(const std::filesystem::path& path, std::string_view bytes) noexcept;

} // namespace pqtess
