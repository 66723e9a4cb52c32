#pragma once

#include "brep/patch.hpp"
#include "certify/certificate.hpp"
#include "certify/error_budget.hpp"

namespace pqtess {

/// Whether a triangle of a grid has an area, and faces the way of the surface at its corners.
class ShapeCheck {
public:
    ShapeCheck(const SurfacePatch& patch, const ErrorBudget& budget)
        : resolution_(budget.resolution), poles_{patch.sides[0].pole, patch.sides[1].pole,
                                                 patch.sides[2].pole, patch.sides[3].pole} {}

    /// The corners may come in either order.
    bool passes(const GridNode& a, const GridNode& b, const GridNode& c) const {
        const Vec3 ab = b.position - a.position, ac = c.position - a.position;
        const Vec3 area = (b.u - a.u) * (c.v - a.v) > (b.v - a.v) * (c.u - a.u)
                              ? glm::cross(ab, ac)
                              : glm::cross(ac, ab);
        const double squared = glm::dot(area, area);
        const auto faces = [&](const GridNode& node) {
            const double along = glm::dot(area, node.normal);
            return along * std::abs(along) > leastFacing * leastFacing * squared ||
                   node.normal == Vec3(0) || isAtPole(node);
        };
        if (squared > resolution_ * resolution_ * std::max(glm::dot(ab, ab), glm::dot(ac, ac)) &&
            faces(a) && faces(b) && faces(c))
            return true;
        return isAtPole(a) + isAtPole(b) + isAtPole(c) == 2; // It is not in the mesh.
    }

private:
    bool isAtPole(const GridNode& node) const {
        return (poles_[0] && node.v == 0) || (poles_[1] && node.v == 1) ||
               (poles_[2] && node.u == 0) || (poles_[3] && node.u == 1);
    }

    double resolution_;
    std::array<bool, 4> poles_;
};

} // namespace pqtess
