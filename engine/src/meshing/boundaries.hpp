#pragma once

#include "geometry/trims.hpp"

namespace pqtess {

/// The loops of each face in its surface's own parameters. Throws if a face cannot be meshed.
std::vector<std::vector<TrimLoop>> trimsOfFaces(const Model& model);

} // namespace pqtess
