#pragma once

// Bezier nets in the form that gets evaluated, and the numbering of their sides and corners.
// Sides 0 and 1 are v = 0 and v = 1, and run along u; sides 2 and 3 are u = 0 and u = 1.

#include "geometry/net.hpp"
#include "shaders/include/constants.h"

namespace pqtess {

/// A free curve, or one span of an edge, from which all its faces take their vertices.
struct SurfaceCurve {
    Polygon points;
    double ratio = 1;
    /// Stored apart, so that all curves that meet at a corner have the very same bits there.
    Vec3 start{0};
    Vec3 end{0};
    std::array<std::uint32_t, 2> corners{}; ///< For an edge, numbers that name those two points.
};

struct SideLink {
    std::uint32_t seam = gpu::none; ///< The edge that gives the whole side its positions, if any.
    bool reversed = false;
    bool pole = false;
};

struct SurfacePatch {
    Net net; ///< With normalised weights.
    double ratioU = 1;
    double ratioV = 1;
    bool rational = false;
    bool flipped = false; ///< Its normals and windings are to be reversed.
    bool folded = false;  ///< Sealing has turned a part of it over.
    bool isHeld = false;  ///< It would have, so it and its seams stay as they are at p = q.
    std::array<SideLink, 4> sides;
    std::array<std::uint32_t, 4> corners{}; ///< Those of the complex, as cornerOfSide() has them.
    double slack = 0; ///< A bound on the distance between its sides and their seams' curves.
    /// Fewer segments than this, along u and along v, would fold the mesh onto itself.
    std::array<std::uint32_t, 2> fewestSegments{1, 1};
};

inline Direction directionOf(unsigned side) {
    return side < 2 ? Direction::U : Direction::V;
}

/// Whether going round a patch, counter-clockwise, passes this side from its end to its start.
inline bool runsBackwards(unsigned side) {
    return side == 1 || side == 2;
}

/// The corner at the start (0) or the end (1) of a side, as 2 * v + u.
inline unsigned cornerOfSide(unsigned side, unsigned end) {
    return side < 2 ? 2 * side + end : 2 * end + side - 2;
}

/// The index of a side among the lines of its direction.
inline size_t lineOf(const Net& net, unsigned side) {
    return (side & 1U) * net.degree(other(directionOf(side)));
}

inline Polygon sideOf(const Net& net, unsigned side) {
    return net.line(directionOf(side), lineOf(net, side));
}

/// 1, or for a net that is over four times as long along this direction as it is wide, how many
/// times more than that.
double slendernessOf(const Net& net, Direction along);

/// The weight of a side in the mean of its seam. A thin patch would fold if its side moved as far
/// as that of a wide one, so the wide one takes the move: what is left falls as the cube of the
/// width.
inline double stiffnessOf(const Net& net, unsigned side) {
    return std::pow(slendernessOf(net, directionOf(side)), 3);
}

/// The classical net of a patch, relative to `origin`.
Net classicalNet(const SurfacePatch& patch, const Vec3& origin);
/// That of a curve, relative to its start.
Net classicalNet(const SurfaceCurve& curve);

/// A bound on the distance of a classical net's surface from the origin of its coordinates.
double radiusOf(const Net& net);

/// A bound on the distance between two classical curves at equal parameters.
double gapBound(const Polygon& a, const Polygon& b);

/// The middle of a net's corners: the origin of the local coordinates that it is evaluated in.
Vec3 middleOf(const Net& net);

} // namespace pqtess
