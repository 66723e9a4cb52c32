#pragma once

#include "cage/topology.hpp"

namespace pqtess {

/// Leaves a checked cage with only faces that mean something, wound alike and outward. It keeps the
/// vertices. `found` is told of every change.
void mendFaces(Cage& cage, std::vector<Diagnostic>& found);

/// Notes what makes the surface open or sharp where its maker may not expect that.
void diagnoseTopology(const Cage& cage, const Topology& topology, std::vector<Diagnostic>& found);

} // namespace pqtess
