#pragma once

// Random cages, and a plain Catmull-Clark that shares nothing with the library.

#include "support/shapes.hpp"

#include <pqtess/mesh.hpp>

namespace pqtess::test {

/// A cone with a pole of this valence, on a drum whose base is one polygon.
Cage spindle(std::uint32_t valence);

enum CageTraits : unsigned { Creased = 1, Bordered = 2, Holed = 4, NonManifold = 8 };

/// A spindle of 3 to 8 sides whose faces are cut up, given vertices of valence 2, and jittered.
Cage randomCage(Random& random, unsigned traits);

/// Points of the limit surface, half of them crowded into the corners of faces. Each comes from
/// subdividing all that is round one face, many times over.
std::vector<Vec3> limitPoints(const Cage& cage, Random& random, int count);

/// The farthest that any of the points is from the mesh. Far past its tolerance, that is infinite.
double farthestFrom(const Mesh& mesh, std::span<const Vec3> points);

/// The same from patches, by searching their parameters.
double farthestFrom(std::span<const Patch> patches, std::span<const Vec3> points);

/// The middles of some of its triangles and of their sides.
std::vector<Vec3> pointsOn(const Mesh& mesh, Random& random, int count);

} // namespace pqtess::test
