#pragma once

// Which patch edges meet. This is judged at p = q, so it does not depend on the shape parameters.
//
// Edges that are equal to the resolution of float32 are matched first, and only those that are left
// over within the seam tolerance. So the two sides of a thin strip each find their own neighbour.

#include "brep/complex.hpp"

namespace pqtess {

/// Throws for a model that float32 cannot hold.
SeamTolerances seamTolerancesOf(const Model& model, const SeamOptions& options, const Bounds& box);
/// The same for a body with this box, in a mesh with this origin.
SeamTolerances bodyTolerancesOf(const SeamTolerances& whole, const SeamOptions& options,
                                const Bounds& box, const Vec3& origin);

/// Sides are numbered 4 * patch + side.
struct SideMatch {
    /// The first side with the same curve, which may be itself. It is `none` on a patch that is
    /// only a curve or a point, as far as float32 can tell.
    std::uint32_t leader = gpu::none;
    bool reversed = false; ///< Against that side.
    bool collapsed = false;
};

/// Takes time linear in the number of patches. `corner` is the least one of the model's box.
std::vector<SideMatch> matchSides(const Model& model, const SeamTolerances& tolerances,
                                  const Vec3& corner);

/// Gaps may be closed up to this share of the length of an edge, or of the width of its patch.
/// So a small feature is kept, however far below the seam tolerance it is.
inline constexpr double featureShare = 0.25;

/// The largest distance between two classical curves at equal parameters, by dense sampling.
double sampledGap(const Polygon& a, const Polygon& b);

} // namespace pqtess
