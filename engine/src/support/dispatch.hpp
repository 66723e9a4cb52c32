#pragma once

// Picks among the copies of a function that Highway has compiled for each instruction set.
//
// This stands in for HWY_DYNAMIC_DISPATCH, which asks libhwy what the processor has. Merely loading
// libhwy 1.0 calibrates a timer for 4 ms, and that is longer than most models take to mesh.

#include <hwy/targets.h>

#include <array>
#include <cstdint>

namespace pqtess {

/// The instruction sets that may be used, as a mask of Highway's targets.
std::int64_t usableTargets();
/// Rules out the others, so that tests can reach each copy. All bits set lifts the limit.
void limitTargets(std::int64_t allowed);

} // namespace pqtess

/// The best copy of a function. The table has the order that ChosenTarget expects.
#define PQTESS_DISPATCH(function)                                                                  \
    [] {                                                                                           \
        using Copy = decltype(&HWY_STATIC_DISPATCH(function));                                     \
        static constexpr std::array<Copy, HWY_MAX_DYNAMIC_TARGETS + 2> copies{                     \
            nullptr, HWY_CHOOSE_TARGET_LIST(function), HWY_CHOOSE_FALLBACK(function)};             \
        hwy::ChosenTarget chosen;                                                                  \
        chosen.Update(::pqtess::usableTargets());                                                  \
        return copies[chosen.GetIndex()];                                                          \
    }()
