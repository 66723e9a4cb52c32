#pragma once

#include "geometry/bicubic.hpp"

namespace pqtess {

/// What float32 may add to the error of a vertex that a back end computes from this net.
double roundingAllowance(const Net& net, const Vec3& origin);
double roundingAllowance(const Bicubic& net, const Vec3& origin);

/// The same for any net of this total degree, with positive weights, that lies in a box and has at
/// most this diagonal.
double roundingAllowance(const Bounds& box, size_t degree, const Vec3& origin, double largest);

/// Whether a net rounds no more than that allows for.
bool roundsAsSmallNet(const Net& net, double largest);

/// To two digits, so that a tolerance that is printed is itself enough.
double roundedUp(double value);

} // namespace pqtess
