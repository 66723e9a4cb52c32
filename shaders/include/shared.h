// The headers in this folder are valid both as C++ and as GLSL.
#ifndef PQTESS_SHARED_H
#define PQTESS_SHARED_H

#ifdef __cplusplus
#include <algorithm>
#include <cstdint>

#define BEGIN_SHARED namespace pqtess::gpu {
#define END_SHARED }
#define CONSTANT inline constexpr
#define FUNCTION inline
#define IN(Type) const Type&
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares its argument.
#define EACH_SIDE(side) for (uint side = 0U; side < 4U; ++side)
#define SIZE_IN_WORDS(Type, name, words)                                                           \
    inline constexpr uint name = words;                                                            \
    static_assert(sizeof(Type) == sizeof(uint) * (name));

namespace pqtess::gpu {
using uint = std::uint32_t;
using std::max;
using std::min;
} // namespace pqtess::gpu
#else
#define BEGIN_SHARED
#define END_SHARED
#define CONSTANT const
#define FUNCTION
#define IN(Type) Type
#define EACH_SIDE(side) [[unroll]] for (uint side = 0U; side < 4U; ++side)
#define SIZE_IN_WORDS(Type, name, words) const uint name = words;
#endif

#endif
