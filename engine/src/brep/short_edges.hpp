#pragma once

#include "brep/complex.hpp"

namespace pqtess {

/// Takes out of their loops the edges that are shorter than the gaps around them. Their ends become
/// one corner once the corners are found, and that move counts as gap.
void collapseShortEdges(Complex& complex);

} // namespace pqtess
