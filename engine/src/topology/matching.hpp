#pragma once

// Which patch edges meet. This is judged at p = q, so it does not depend on the shape parameters.
//
// Edges that are equal to the resolution of float32 are matched first, and only those that are left
// over within the seam tolerance. So the two sides of a thin strip each find their own neighbour.

#include "geometry/net.hpp"

#include <cstdint>
#include <limits>

namespace pqtess {

/// One side of a patch, numbered as in shaders/include/layout.h.
struct PatchSide {
    std::uint32_t patch;
    std::uint8_t side;
    bool reversed; ///< Against its seam.
};

/// Whether going round the patch passes the seam backwards. Neighbours that face the same way
/// differ.
inline bool senseOf(const PatchSide& edge) {
    return edge.reversed != (edge.side == 1 || edge.side == 2);
}

inline Direction directionOf(unsigned side) {
    return side < 2 ? Direction::U : Direction::V;
}

/// The index of a side among the lines of its direction.
inline size_t lineOf(const Net& net, unsigned side) {
    return (side & 1U) * net.degree(other(directionOf(side)));
}

inline Polygon sideOf(const Net& net, unsigned side) {
    return net.line(directionOf(side), lineOf(net, side));
}

/// Groups of edges: seams, which have two or more, and collapsed edges, each alone.
struct Topology {
    std::vector<PatchSide> edges;
    std::vector<size_t> groupStarts{0};
    /// Patches that are only a curve or a point, as far as float32 can tell. They have no edges and
    /// get no mesh.
    std::vector<bool> degenerate;
    std::vector<PatchSide> openSides;
    /// Gaps up to this are noise, which vertices absorb without the surface being changed.
    double noise = 0;
    double reach = 0;      ///< The seam tolerance, as a length.
    double resolution = 0; ///< Points this near may be the same in float32.

    size_t groups() const { return groupStarts.size() - 1; }
    std::span<const PatchSide> group(size_t index) const {
        return std::span(edges).subspan(groupStarts[index],
                                        groupStarts[index + 1] - groupStarts[index]);
    }
};

/// `tolerance` is a share of the diagonal. Takes time linear in the number of patches.
Topology findTopology(const Model& model, double tolerance);
Topology findTopology(const Model& model, double tolerance, const Bounds& bounds);

/// Gaps may be closed up to this share of the length of an edge, or of the width of its patch.
/// So a small feature is kept, however far below the seam tolerance it is.
inline constexpr double featureShare = 0.25;

/// The largest distance between two classical curves at equal parameters, by dense sampling.
double sampledGap(const Polygon& a, const Polygon& b);

} // namespace pqtess
