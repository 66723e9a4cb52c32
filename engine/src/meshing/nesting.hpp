#pragma once

#include "meshing/strategy.hpp"

namespace pqtess {

/// For each of these closed shells, given by their faces: whether it lies inside an odd number of
/// the others, and so bounds a cavity.
std::vector<bool> cavitiesAmong(const Complex& complex, const Meshing& meshing,
                                std::span<const std::vector<size_t>> shells);

} // namespace pqtess
