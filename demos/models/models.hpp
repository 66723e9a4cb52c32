#pragma once

// The program's built-in models. All have z up.

#include <pqtess/cage.hpp>

#include <span>
#include <string_view>

namespace pqtess::models {

struct Builtin {
    std::string_view name;
    std::string_view description;
    Model (*make)(double seconds);
    bool animated = false; ///< Whether it changes with `seconds`. Its seams stay the same.
};

std::span<const Builtin> all();
/// Null if there is none of this name.
const Builtin* find(std::string_view name);
/// Throws if there is none.
Model make(std::string_view name, double seconds = 0);

/// The one that is made of trimmed faces.
Model flange(double seconds = 0);

/// Rolling ground for benchmarks: any number of patches of one degree, joined along their edges.
Model terrain(int patches, int degree, bool rational = false);

/// A closed cage for checks and benchmarks: a cube with an arm on each side, which sway.
Cage jack(double seconds = 0);

} // namespace pqtess::models
