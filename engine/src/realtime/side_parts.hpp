#pragma once

#include "brep/complex.hpp"

namespace pqtess {

/// A stretch of a side, along which it and the others on its seam run at even speeds.
struct SidePart {
    std::uint32_t side;     ///< 4 * face + side.
    std::uint32_t from, to; ///< In marks, rising.
    bool isAgainstEdge;
    std::uint32_t seam;
    std::array<std::uint32_t, 2> corners; ///< At its ends, in the edge's direction; or `none`.
};

/// Whether it is an open side, or all of one side of each of two nets. It then needs no parts.
inline bool joinsTwins(const Edge& edge) {
    return edge.uses.size() <= 2 && std::ranges::all_of(edge.uses, &Use::isWholeSide);
}

/// Those of all other edges. They cover each side that has any, and are sorted by side and place.
std::vector<SidePart> sidePartsOf(const Complex& complex);

} // namespace pqtess
