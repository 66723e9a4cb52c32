#pragma once

#include "meshing/outline/outline.hpp"

namespace pqtess {

/// Asks for the samples that may part two segments that cross or overlap, or one segment and a
/// vertex of the outline that lies on it. What is absent is `none`.
void requestParting(const FaceTask& task, const Outline& outline, std::uint32_t segment,
                    std::uint32_t other, std::uint32_t vertex, std::vector<EdgeSplit>& splits);

} // namespace pqtess
