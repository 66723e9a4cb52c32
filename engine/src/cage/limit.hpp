#pragma once

#include "cage/pieces.hpp"

namespace pqtess {

/// Of a tolerance: what the caps may take.
inline constexpr double gapShare = 0.2;

struct CageLimit {
    Topology topology;
    Isolation caps;
    std::vector<size_t> firstPatches; ///< For each face, and then the end.
    std::vector<PiecePlace> places;   ///< For each patch.
    std::uint64_t fingerprint = 0;    ///< Of the cage's vertices and the patches' points,
    std::uint64_t ofTexture = 0;      ///< and of their texture coordinates.
};

/// Whether a model is still the control points that subdivide() has made, and nothing else.
bool followsItsCage(const Model& model);
/// Whether such a model also has the texture coordinates that it was given.
bool hasItsCagesTexture(const Model& model);

/// The patches of the same cage with other caps. They have no texture coordinates.
Model subdividedAgain(const Subdivision& from, const CapLimit& asked);

} // namespace pqtess
