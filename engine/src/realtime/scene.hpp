#pragma once

// How a model is put together, as the real-time passes want it. Control points, (p,q) and instances
// are kept apart, so that they can change without it.

#include "realtime/stretches.hpp"
#include "shaders/include/realtime.h"

#include <cstring>
#include <map>

namespace pqtess {

/// As the device counts.
template <class T>
std::uint32_t countOf(const T& all) {
    return static_cast<std::uint32_t>(all.size());
}

/// From a (p,q) polygon to the classical one of the same or a higher degree.
struct BasisChange {
    enum Ratio : std::uint8_t { OfU, OfV, One } ratio;
    std::uint32_t from, to;

    auto operator<=>(const BasisChange&) const = default;
};

using Degrees = std::array<std::uint32_t, 2>;

/// What gpu::Item says of a net beyond its shape.
struct ItemLabel {
    std::uint32_t flags = 0;
    std::uint32_t source = 0;
    Vec3f normal{0};
};

struct Scene {
    std::vector<std::uint32_t> words;       ///< The scene buffer, but for the instances at its end.
    std::vector<Degrees> degrees;           ///< Of each patch as given, then of each curve.
    std::vector<std::uint32_t> firstPoints; ///< For the same, and then the end.
    std::map<BasisChange, std::uint32_t> matrices; ///< Where each starts in their buffer.
    std::uint32_t matrixWords = 0;
    std::uint32_t patches = 0;
    std::uint32_t firstRim = 0;
    std::uint32_t rims = 0;
    std::uint64_t netsEnd = 0;                   ///< In the work buffer, in vectors.
    std::vector<std::uint64_t> leastVertices{0}; ///< Of the coarsest mesh of all items before each.
    std::uint32_t mostSides = 2;                 ///< Of one seam.
    Degrees highest{3, 3};
    bool hasCells = false;
    bool hasCoarseMeshes = false;
    bool countsSliding = false; ///< Whether (u,v) is to keep the tolerance too.
    bool isSealed = false; ///< Whether the points are to be those of nets that the host has sealed.

    std::uint32_t items() const { return static_cast<std::uint32_t>(degrees.size()); }
    bool isBicubic() const { return highest == Degrees{3, 3}; }
};

/// Adds a table to the scene's words, and returns the index of its first entry.
template <class T>
std::uint32_t appendTable(Scene& scene, const std::vector<T>& table) {
    constexpr std::uint32_t words = sizeof(T) / sizeof(float);
    const std::uint32_t first =
        gpu::divideUp(static_cast<std::uint32_t>(scene.words.size()), words);
    scene.words.resize((first + table.size()) * words);
    if (!table.empty())
        std::memcpy(&scene.words[size_t{first} * words], table.data(), table.size() * sizeof(T));
    return first;
}

/// The complex says which sides are joined. The nets are those of `model`, which is either the one
/// that was sealed or, if `isSealed`, the result. Without labels, each patch is its own source.
Scene makeScene(const Model& model, bool isSealed, const Complex& complex,
                std::span<const Stretch> stretches, std::span<const ItemLabel> labels = {});
/// Has the patches give their texture coordinates as their parameters.
void useTextures(const Model& model, Scene& scene);

} // namespace pqtess
