#pragma once

#include "meshing/strategy.hpp"

namespace pqtess {

struct Orientation {
    /// For each face: whether its triangles are to face against du x dv.
    std::vector<bool> turned;
    EdgeCounts edges; ///< With those turns.
    std::vector<EdgeCounts> edgesOfBodies;
    std::vector<size_t> swappedBodies{}; ///< Solids whose outer shell the file gives as a void.
};

/// Solids and loose bodies are always oriented, and the rest under MeshOptions::orient.
Orientation orient(const Complex& complex, const Meshing& meshing, const MeshOptions& options);

} // namespace pqtess
