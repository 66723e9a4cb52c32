#pragma once

#include "meshing/triangulated/outline.hpp"

namespace pqtess {

/// Parts of an outline that cross, overlap or coincide. Unused places are `none`.
struct Conflict {
    std::array<std::uint32_t, 2> segments{gpu::none, gpu::none};
    std::array<std::uint32_t, 2> vertices{gpu::none, gpu::none};
};

/// Appends splits, or else shortens the outline and appends the ears that this leaves. Throws if
/// neither can help.
void untangle(const FaceTask& task, std::span<const Conflict> conflicts, Outline& outline,
              std::vector<std::array<std::uint32_t, 3>>& ears, std::vector<EdgeSplit>& splits);

} // namespace pqtess
