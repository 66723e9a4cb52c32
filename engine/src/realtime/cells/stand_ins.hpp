#pragma once

// Plain triangles that are drawn for a body while it is small in view.

#include "certify/error_budget.hpp"
#include "meshing/face_mesh.hpp"

namespace pqtess {

struct StandIn {
    struct Point {
        Vec3 position, normal;
        std::uint32_t face; ///< Counted within the body.
    };
    double error = 0; ///< A bound on its distance from the faces, apart from their gaps.
    std::vector<Point> points{};
    std::vector<Triangle> triangles{};
    std::vector<Line> lines{};
};

/// From the triangulations of a body's faces; nothing if any has a fault, or they are too large to
/// copy. With `edges`, their borders are its lines.
std::optional<StandIn> standInFor(std::span<const std::uint32_t> faces, const Complex& complex,
                                  std::span<const FaceMesh> meshes,
                                  std::span<const ErrorBudget> budgets,
                                  const std::vector<bool>& turned, bool edges);

} // namespace pqtess
