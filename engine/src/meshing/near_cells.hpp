#pragma once

#include "meshing/strategy.hpp"

namespace pqtess {

/// For each of a solid's faces, the triangles that may cross any of that solid: all that it lists,
/// and those of its grid or core that come near others. A mesh may be null. `turned` says which
/// faces look against the others. Returns nothing if there are more cells than can be searched.
std::optional<std::vector<std::shared_ptr<const TriangleMesh>>>
trianglesNearOthers(const MeshingTask& task, const Meshing& meshing, std::span<const size_t> faces,
                    const std::vector<bool>& turned);

} // namespace pqtess
