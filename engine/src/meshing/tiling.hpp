#pragma once

#include "meshing/strategy.hpp"

namespace pqtess {

/// The complex with the inside of each large face cut into tiles, which are faces that suit a grid
/// and follow what is left of their face. Nothing if no face is that large at these budgets.
std::optional<Complex> tileLargeFaces(const MeshingTask& task);

} // namespace pqtess
