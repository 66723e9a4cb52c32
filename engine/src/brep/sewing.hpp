#pragma once

// Sewing joins edges by their geometry alone, whatever their knots, speeds and lengths.
//
//     a  o-------------------o         Each loose edge is cut where the end of another lies on it.
//     b  o--------o c o------o         Pieces with the same ends and the same course are paired.
//
// This is done at a tolerance that grows in steps, so that the nearest partner wins.

#include "geometry/path.hpp"

#include <cstdint>
#include <optional>

namespace pqtess {

struct LooseEdge {
    Path path;
    double widestGap;   ///< That may be closed along it.
    std::size_t group;  ///< Only edges of one group are joined.
    std::size_t owner;  ///< Its face or patch,
    bool ownerIsClosed; ///< which may meet itself only if so.
};

/// A part of a loose edge, between two of its parameters.
struct SewnPiece {
    std::uint32_t edge;
    double from, to;
    std::optional<std::uint32_t> partner{}; ///< Another piece.
    bool against = false;                   ///< Whether the partner runs the other way.
    double gap = 0;                         ///< The largest distance between the two,
    double gapAtEnds = 0;                   ///< and that between their ends.
};

/// Whether two pieces that would fit, across this gap, must stay apart all the same.
using SewingVeto = std::function<bool(const SewnPiece&, const SewnPiece&, double gap)>;

/// The pieces of all the edges, in their order. `resolution` is the first tolerance.
std::vector<SewnPiece> sew(std::span<const LooseEdge> edges, double resolution,
                           const SewingVeto& veto = {});

} // namespace pqtess
