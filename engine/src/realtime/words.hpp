#pragma once

// Records as the device keeps them.

#include "shaders/include/realtime.h"

#include <pqtess/vectors.hpp>

#include <array>
#include <bit>
#include <cstring>
#include <vector>

namespace pqtess {

/// A vector of the scene's memory.
using Words = std::array<std::uint32_t, 4>;

template <class T, class Unit>
constexpr std::uint32_t unitsIn = (sizeof(T) + sizeof(Unit) - 1) / sizeof(Unit);
template <class T>
constexpr std::uint32_t vectorsIn = unitsIn<T, Words>;

/// As the device counts.
template <class T>
std::uint32_t countOf(const T& all) {
    return static_cast<std::uint32_t>(all.size());
}

inline Words wordsOf(const glm::vec4& numbers) {
    return std::bit_cast<Words>(numbers);
}

/// Adds a table at a multiple of the size of its entries, and returns that multiple.
template <class Unit, class T>
std::uint32_t appendTable(std::vector<Unit>& units, const std::vector<T>& table) {
    constexpr std::uint32_t size = unitsIn<T, Unit>;
    const std::uint32_t first = gpu::divideUp(countOf(units), size);
    units.resize((first + table.size()) * size);
    if (!table.empty())
        std::memcpy(&units[std::size_t{first} * size], table.data(), table.size() * sizeof(T));
    return first;
}

} // namespace pqtess
