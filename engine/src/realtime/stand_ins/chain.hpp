#pragma once

#include "realtime/stand_ins/stand_in.hpp"

namespace pqtess {

/// All that are worth having for a complex of nets, the coarsest first. They are made from
/// `coarse`, a mesh of the faces that its cells follow, or else from the corners of its patches.
std::vector<StandIn> chainOf(const Complex& nets, std::optional<StandIn> coarse,
                             const RealtimeOptions& options);

} // namespace pqtess
