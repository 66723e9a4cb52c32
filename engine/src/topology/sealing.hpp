#pragma once

// The model with its seams sealed: exactly the shape that gets tessellated.

#include "shaders/include/constants.h"
#include "topology/matching.hpp"

#include <pqtess/seams.hpp>

namespace pqtess {

/// A free curve, or the one curve that all the sides of a seam take their vertices from.
struct SurfaceCurve {
    Polygon points;
    double ratio = 1;
    /// Stored apart, so that all curves that meet at a corner have the very same bits there.
    Vec3 start{0};
    Vec3 end{0};
    std::array<std::uint32_t, 2> corners{}; ///< For a seam, numbers that name those two corners.
};

struct SideLink {
    std::uint32_t seam = gpu::none; ///< A group of the Topology; `none` if the side is open.
    bool reversed = false;
    bool pole = false;
};

struct SurfacePatch {
    Net net; ///< With normalised weights.
    double ratioU = 1;
    double ratioV = 1;
    bool rational = false;
    bool degenerate = false;
    bool flipped = false; ///< Its normals and windings are to be reversed.
    bool folded = false;  ///< Sealing has turned a part of it over.
    std::array<SideLink, 4> sides;
    double slack = 0; ///< A bound on the distance between its sides and their seams' curves.
    /// Fewer segments than this, along u and along v, would fold the mesh onto itself.
    std::array<std::uint32_t, 2> fewestSegments{1, 1};
};

struct Surface {
    std::vector<SurfacePatch> patches; ///< The model's; a plan appends the spans of faces.
    std::vector<SurfaceCurve> curves;
    /// One for each group of the Topology; without points if the seam is left open. A plan appends
    /// the spans of the other edges that its vertices lie on.
    std::vector<SurfaceCurve> seams;
    SeamReport report; ///< Without the crease and the true distances, which cost more to find.
    bool isSmoothed = false;
    size_t cramped = 0; ///< Nets that smoothing could not raise in full.
};

/// The model must have the patches that the topology was found for, though they may have moved.
/// The `held` sides, which are sewn to others in part, are moved back to their curves at p = q.
Surface seal(const Model& model, const Topology& topology, SeamMode mode,
             std::span<const PatchSide> held = {});

/// Whether a normal of a patch that has been moved is against the one that it had.
bool isFolded(const SurfacePatch& patch, const Patch& original);

/// The classical net of a patch, relative to `origin`.
Net classicalNet(const SurfacePatch& patch, const Vec3& origin);

/// That of a curve, relative to its start.
Net classicalNet(const SurfaceCurve& curve);

/// The fewest segments that all the edges of a seam allow.
std::uint32_t fewestSegments(const Surface& surface, std::span<const PatchSide> seam);

/// A bound on the distance of a classical net's surface from the origin of its coordinates.
double radiusOf(const Net& net);

/// The middle of a net's corners: the origin of the local coordinates that it is evaluated in.
Vec3 middleOf(const Net& net);

} // namespace pqtess
