#pragma once

#include "cage/ring.hpp"

namespace pqtess {

/// What is asked of a cap.
struct CapLimit {
    double distance;
    /// Whether that holds between the points of equal parameters, as texture coordinates need.
    bool countsSliding;
};

/// A bound on the distance between a settled quad's cap and its limit surface. It is only as tight
/// as the limit needs, and infinite if that may be passed. It is never 0, which marks an exact
/// piece.
double boundOfCap(Rings& rings, const Quad& quad, const CapLimit& limit);

} // namespace pqtess
