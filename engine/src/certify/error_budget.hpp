#pragma once

#include "geometry/normal.hpp"

#include <algorithm>
#include <cmath>

namespace pqtess {

/// The cosine between the normals of a triangle and of its surface, with a margin for rounding.
inline constexpr double leastFacing = 0.05;

/// What a patch, face or curve must keep to.
struct ErrorBudget {
    double distance;
    double angle = 0;      ///< In radians; 0 if there is none.
    double resolution = 0; ///< Points this near may be the same in float32.

    double longestEdge = HUGE_VAL;
    /// The angle is kept only across bends that are at least this wide. So a crease, a pole or a
    /// ripple costs a bounded number of triangles.
    double narrowestBend = 0;
    double arcAngle = 0; ///< The most that a chord of a circular edge may turn; 0 for no limit.

    bool limitsEdges() const { return angle > 0 || longestEdge < HUGE_VAL; }

    /// The share of the angle that an edge of this length uses, whose normal or tangent turns so.
    double turnShare(double turn, double length) const {
        return angle == 0 ? 0 : std::min(turn / angle, length / narrowestBend);
    }

    /// The same for an edge that may run far along a crease or a tiny fillet: then only its width
    /// across that counts. An edge on a twisted surface has no such width either, so the surface is
    /// probed: normalBeside(step) gives the normal at this step in the parameters from the middle.
    template <class NormalBeside>
    double turnShare(double turn, const Vec3& edge, const Vec3& change, const TangentFrame& middle,
                     const NormalBeside& normalBeside) const {
        const double whole = turnShare(turn, glm::length(edge));
        const Vec3 across = change / (glm::length(change) + 1e-300),
                   normal = glm::cross(middle.du, middle.dv);
        const double narrow = turnShare(turn, std::abs(glm::dot(edge, across)));
        if (narrow >= whole || normal == Vec3(0))
            return whole;
        const Vec2 step = Vec2(glm::dot(glm::cross(across, middle.dv), normal),
                               glm::dot(glm::cross(middle.du, across), normal)) *
                          (narrowestBend / glm::dot(normal, normal));
        return 2 * angleBetween(normalBeside(step), normalBeside(-step)) > angle ? narrow : whole;
    }
};

} // namespace pqtess
