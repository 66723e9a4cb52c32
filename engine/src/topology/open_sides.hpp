#pragma once

#include "topology/matching.hpp"
#include "topology/sewing.hpp"

#include <pqtess/seams.hpp>

namespace pqtess {

/// The open sides of patches that may be sewn, and their curves at p = q.
struct OpenSides {
    std::vector<LooseEdge> edges;
    std::vector<PatchSide> sides;
};

OpenSides openSidesOf(const Model& model, const Topology& topology, SeamMode mode);

} // namespace pqtess
