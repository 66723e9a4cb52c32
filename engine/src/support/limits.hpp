#pragma once

#include <cstdint>

namespace pqtess {

inline constexpr std::uint32_t maxSegments = 65'536;
inline constexpr std::uint64_t maxVertices = 0xFFFF'FFFF;
inline constexpr std::uint64_t maxPatches = 10'000'000;
inline constexpr std::uint64_t maxInputBytes = std::uint64_t{4} << 30;
inline constexpr int maxJsonDepth = 64;

} // namespace pqtess
