#pragma once

// A chord is an edge of the mesh between two vertices on a face's border. If two sides of a patch
// border the same face, that face may join the same two vertices, and four triangles would then
// meet in one edge. A triangulation gives way when that happens. A grid cannot, so it keeps off
// such chords from the start.

#include "brep/complex.hpp"

namespace pqtess {

struct ChordGuard {
    /// Along u and along v. With two segments, no edge runs from one side to another across them.
    std::array<std::uint32_t, 2> fewestSegments;
    /// Sides to stitch even if they have the grid's samples. Between two of those, the corner is
    /// joined to the inside instead of being cut off.
    std::array<bool, 4> isStitched{};
};

/// Requires a face with a net.
ChordGuard chordGuardFor(const Complex& complex, size_t face);

} // namespace pqtess
