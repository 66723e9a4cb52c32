#pragma once

#include <pqtess/cage.hpp>

#include <set>

namespace pqtess {

using CageEdges = std::set<std::pair<std::uint32_t, std::uint32_t>>; ///< The lesser vertex first.

CageEdges edgesOf(const Cage& cage);
/// These throw with the cause, and leave it to the caller to name the place.
void checkFace(const CageFace& face, size_t vertices);
void checkCrease(const Crease& crease, size_t vertices, const CageEdges& edges);
void checkCage(const Cage& cage);

} // namespace pqtess
