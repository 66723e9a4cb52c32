// Where a loop of a face touches another or itself, as when a hole reaches the rim. Both sides need
// the very same vertex there, or a sliver too thin for float32 would lie between them.
#pragma once

#include "brep/complex.hpp"

namespace pqtess {

/// The end of an edge, on or near an edge that it does not lead to.
struct Contact {
    std::uint32_t end; ///< 2 * edge + 0 for its start, or 1.
    std::uint32_t edge;
    double at; ///< On that edge; exactly 0 or its last parameter if it is near an end.
};

/// Loops that come this near touch: float32 has no room for a triangle between them.
inline double contactReach(const SeamTolerances& tolerances) {
    return 8 * tolerances.resolution;
}

/// Within one loop it is less, since the two ends of a short edge must not touch.
inline double selfContactReach(const SeamTolerances& tolerances) {
    return 2 * tolerances.resolution;
}

std::vector<Contact> contactsOf(const Complex& complex);

} // namespace pqtess
