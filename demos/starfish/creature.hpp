#pragma once

// The demo's assets: a cage, its skeleton and its texture.

#include "demos/starfish.h"

#include <pqtess/cage.hpp>

namespace starfish {

struct Creature {
    pqtess::Cage cage;
    std::vector<SkinnedVertex> skin; ///< For each vertex of the cage.
};

/// Five arms round a disc, about 5 across, lying on z = 0.
Creature makeCreature();
/// The matrix of each bone at a moment.
std::vector<glm::mat4> poseAt(double seconds);

inline constexpr std::uint32_t textureSize = 256;
/// Heights from 0 to 255, row by row.
std::vector<std::uint8_t> makeWarts();

} // namespace starfish
