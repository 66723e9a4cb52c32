#pragma once

#include "meshing/core/probes.hpp"
#include "support/progress.hpp"

namespace pqtess {

/// The core of those cells whose two triangles are proven to keep the budget, have an area, and
/// face the way of the surface.
Core provenCore(std::vector<Panel> panels, const CoreTask& task, Progress& progress);

} // namespace pqtess
