#pragma once

#include "realtime/cells/cell.hpp"
#include "realtime/cells/coarse_mesh.hpp"

namespace pqtess {

/// Refines the mesh until its triangles make good cells, alone or in pairs. `faces` has the gaps.
std::vector<Cell> cellsFromTriangles(CoarseMesh& mesh, std::span<const FaceMesh> faces, double fit);

} // namespace pqtess
