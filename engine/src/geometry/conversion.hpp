#pragma once

// Changes of basis that leave the shape in place. `ratio` is q/p.

#include "geometry/net.hpp"

namespace pqtess {

/// [n] at p = 1, summed because the closed form is 0/0 at ratio 1.
double ratioInteger(size_t n, double ratio);

Polygon elevated(Polygon polygon, size_t degree, double ratio = 1);
Net elevated(const Net& net, Direction along, size_t degree, double ratio = 1);

Polygon toClassical(Polygon polygon, double ratio);
Net toClassical(Net net, double ratioU, double ratioV);

} // namespace pqtess
