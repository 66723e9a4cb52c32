#pragma once

// Sides that meet only in part, or at different speeds, as stretches on which both run evenly.

#include "brep/complex.hpp"

namespace pqtess {

struct Stretch {
    std::uint32_t side;     ///< 4 * patch + side.
    std::uint32_t from, to; ///< In marks, rising.
    std::uint32_t partner;  ///< Another stretch, or `none`.
    bool against;
    std::array<std::uint32_t, 2> corners; ///< Those of the complex at its ends, or `none`.
};

/// They cover each side that has any, and are sorted by side and place.
std::vector<Stretch> findStretches(const Complex& complex);

} // namespace pqtess
