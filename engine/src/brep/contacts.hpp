// Where one loop of a face touches another, as when a hole reaches the rim. Both need the very same
// vertex there, or a sliver too thin for float32 would lie between them.
#pragma once

#include "brep/complex.hpp"

namespace pqtess {

/// The end of an edge, on or near the edge of another loop.
struct Contact {
    std::uint32_t end; ///< 2 * edge + 0 for its start, or 1.
    std::uint32_t edge;
    double at; ///< On that edge; exactly 0 or its last parameter if it is near an end.
};

/// Loops that come this near touch: float32 has no room for a triangle between them.
inline double contactReach(const SeamTolerances& tolerances) {
    return 8 * tolerances.resolution;
}

std::vector<Contact> contactsOf(const Complex& complex);

} // namespace pqtess
