#pragma once

#include "geometry/net.hpp"

#include <optional>

namespace pqtess {

/// Where several rows of a classical net collapse into one pole, its tangents vanish too fast for
/// any nearby normal to stand for the limit. This is then the cone that touches it there, with the
/// same parameters along the side. Sides are numbered v = 0, v = 1, u = 0, u = 1.
std::optional<Net> coneAtRepeatedPole(const Net& net, unsigned side);

} // namespace pqtess
