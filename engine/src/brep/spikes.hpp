#pragma once

#include "brep/complex.hpp"

namespace pqtess {

/// An edge, and a parameter within it.
using EdgeCut = std::pair<std::uint32_t, double>;

/// Those that make spikes of the tips of cusps that no triangle could fill.
std::vector<EdgeCut> cutsAtCusps(const Complex& complex);

/// Takes out of each loop the spikes and slits that have no width, and joins the faces on their two
/// sides. A face that is nothing else loses its surface. Returns whether there was any.
bool closeSpikes(Complex& complex);

} // namespace pqtess
