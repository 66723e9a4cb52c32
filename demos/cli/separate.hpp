#pragma once

#include <pqtess/tessellator.hpp>

namespace pqtess::cli {

/// Writes each body into a file of its own in the folder, with all its copies in their places.
/// What belongs to no body goes into one more file.
StreamReport writeSeparately(Tessellator& tessellator, const Model& model, MeshOptions options,
                             const std::filesystem::path& folder, const std::string& extension,
                             const SaveOptions& format);

} // namespace pqtess::cli
