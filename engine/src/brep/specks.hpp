#pragma once

#include "brep/complex.hpp"

namespace pqtess {

/// The faces of a model that their body's tolerances would shrink to nothing, and that touch none
/// of its larger faces. They are no slivers of it, but a small thing of their own: IGES and OBJ
/// have all their loose faces in one body, or in none.
std::vector<size_t> speckFaces(const Model& model, const Complex& complex);
/// The same among the patches.
std::vector<size_t> speckPatches(const Model& model, const Complex& complex);

} // namespace pqtess
