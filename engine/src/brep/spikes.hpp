#pragma once

#include "brep/complex.hpp"

namespace pqtess {

/// Takes out of each loop the spikes and slits that have no width, and joins the faces on their two
/// sides. A face that is nothing else loses its surface. Requires the corners.
void closeSpikes(Complex& complex);

} // namespace pqtess
