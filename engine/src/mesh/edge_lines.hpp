#pragma once

#include <pqtess/mesh.hpp>

namespace pqtess {

/// Appends the borders of the faces as lines, in one part called "edges" for each body.
void addEdgeLines(Mesh& mesh);

} // namespace pqtess
