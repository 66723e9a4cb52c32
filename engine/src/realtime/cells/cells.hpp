#pragma once

// The faces of a model as bicubics that the real-time passes can take.

#include "geometry/box.hpp"
#include "realtime/cells/stand_ins.hpp"

#include <pqtess/vulkan.hpp>

namespace pqtess {

struct Cell {
    std::array<Vec3, 16> points; ///< v fastest, with du x dv to the front.
    /// Counter-clockwise from u = v = 0, and numbered within the body. Cells are joined wherever
    /// they have two in common. If the first two are equal, the side v = 0 is a point.
    std::array<std::uint32_t, 4> corners;
    std::uint32_t face; ///< Into BodyCells::faces.
    bool isFlat;
    std::array<bool, 4>
        drawn{}; ///< Whether the side from each corner to the next is to give lines.
};

struct BodyCells {
    std::optional<size_t> body;
    std::vector<std::uint32_t> faces; ///< Into Model::faces.
    std::vector<Cell> cells;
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
