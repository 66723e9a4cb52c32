#pragma once

#include <cstdint>

namespace pqtess {

inline constexpr std::uint32_t maxSegments = 65'536;
inline constexpr std::uint64_t maxVertices = 0xFFFF'FFFF;
inline constexpr std::uint64_t maxPatches = 10'000'000;
inline constexpr std::uint64_t maxInputBytes = std::uint64_t{4} << 30;
inline constexpr int maxJsonDepth = 64;
/// Of an assembly, with every instance counted.
inline constexpr std::uint64_t maxNodes = 1'000'000;
/// Of entities that refer to entities, and of assemblies in assemblies.
inline constexpr int maxNesting = 64;
/// Those that one face lists, which are planned in memory and must fit one buffer of any device.
inline constexpr std::uint64_t maxFaceTriangles = 3'000'000;

/// In the core of one face. Their proof takes seconds.
inline constexpr std::uint64_t maxCoreTriangles = 100'000'000;

} // namespace pqtess
