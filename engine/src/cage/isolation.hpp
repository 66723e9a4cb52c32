#pragma once

#include "cage/limit_patches.hpp"

namespace pqtess {

struct PtexFace {
    size_t face;
    size_t corner; ///< 0 on a quadrilateral.
};

std::vector<PtexFace> ptexFacesOf(const Cage& cage);

struct Isolation {
    std::vector<LimitPatch> patches; ///< In the order of their ptex faces.
    double gap;
    size_t nonManifoldVertices;
};

/// The patches that follow the limit surface to within a fifth of the tolerance.
Isolation isolate(const Cage& cage, std::optional<double> tolerance);

} // namespace pqtess
