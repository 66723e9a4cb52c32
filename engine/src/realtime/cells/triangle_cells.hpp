#pragma once

#include "realtime/cells/cell.hpp"
#include "realtime/cells/coarse_mesh.hpp"

namespace pqtess {

/// Refines the mesh until its triangles make good cells, alone or in pairs. Returns none if any
/// still folds or misses.
std::vector<Cell> cellsFromTriangles(CoarseMesh mesh, const CellTolerance& tolerance);

/// The triangles as they are, flat and with straight sides. Those cannot fold.
std::vector<Cell> facetsOf(const CoarseMesh& mesh);

} // namespace pqtess
