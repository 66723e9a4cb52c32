#pragma once

// A whole sphere or torus has no outline for a front to start from, and needs none: it is the same
// all round its axis, so even rings of vertices already make nearly the best mesh.

#include "meshing/triangulated/inspector.hpp"

namespace pqtess {

/// For a chart that is round and has no border. Empty if that would take more triangles than a face
/// may have.
Rings ringsFor(const Chart& chart, const Inspector& inspector);

} // namespace pqtess
