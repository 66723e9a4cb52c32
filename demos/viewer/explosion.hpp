#pragma once

#include <pqtess/model.hpp>

namespace pqtess::viewer {

/// For each node of an assembly: the way from the middle of the node above it to its own. Moving
/// each by a share of that draws the parts away from the middle of the whole.
std::vector<Vec3> explosionOf(const Model& model);

} // namespace pqtess::viewer
