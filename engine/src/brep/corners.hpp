#pragma once

// Corners are never given. They are the sets of edge ends that follow each other in some loop.

#include "brep/contacts.hpp"

namespace pqtess {

/// Numbers them, and tells each edge and each net its own. Loops that touch share one.
void findCorners(Complex& complex, std::span<const Contact> contacts);

/// Puts each in the middle of the box around the points that meet in it, which does not depend on
/// their order. Where nets have a corner there, only theirs count, since these move with the model.
void placeCorners(Complex& complex);

/// Gives each net the fewest segments with which no two edges of the mesh coincide: three along a
/// seam that ends where it starts, and two along seams that have both their corners in common.
void findFewestSegments(Complex& complex);

} // namespace pqtess
