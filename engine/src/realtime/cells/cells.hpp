#pragma once

// The faces of a model as bicubics that the real-time passes can take.

#include "realtime/cells/cell_joins.hpp"
#include "realtime/cells/stand_ins.hpp"

#include <pqtess/vulkan.hpp>

namespace pqtess {

struct BodyCells {
    std::optional<size_t> body;
    Vec3 shift; ///< What has been added to the body's coordinates, as BodyFrames has it.
    std::vector<std::uint32_t> faces; ///< Into Model::faces.
    std::vector<Cell> cells; ///< With du x dv to the front, and their faces counted within those.
    CellJoins joins{};
    std::uint32_t corners = 0;
    std::vector<StandIn> standIns{}; ///< Up to two, the coarser first.
};

struct Cells {
    std::vector<BodyCells> bodies;
    std::vector<Diagnostic> diagnostics;
};

/// Patches and curves are ignored.
Cells cellsOf(const Model& whole, const RealtimeOptions& options);

} // namespace pqtess
