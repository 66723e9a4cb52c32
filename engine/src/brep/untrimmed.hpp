#pragma once

#include "brep/complex.hpp"

namespace pqtess {

/// Gives its net to each face that is one Bezier span whose edges are its four sides. From then on
/// it is a patch like any other, and may get a grid.
void findUntrimmedFaces(Complex& complex);

} // namespace pqtess
