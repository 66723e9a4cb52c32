#pragma once

// A face of the model, checked and with a curve in space for every stretch of its loops.

#include "brep/complex.hpp"

namespace pqtess {

struct PreparedFace {
    /// Its uses refer to the model's edges, or from model.edges.size() on to `ownEdges`.
    ComplexFace face;
    std::vector<Path> ownEdges;
};

/// Never throws for bad data, but sets the fault. Trims are followed to within `resolution`.
PreparedFace prepareFace(const Face& face, size_t modelEdges, double resolution);

} // namespace pqtess
