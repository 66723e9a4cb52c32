#pragma once

#include "brep/complex.hpp"

namespace pqtess {

/// The faces of a model that their body's tolerances would shrink to nothing, and that touch none
/// of its larger faces. They are no slivers of it, but a small thing of their own: IGES and OBJ
/// have all their loose faces in one body, or in none.
std::vector<size_t> specksOf(const Model& model, const Complex& complex);

} // namespace pqtess
