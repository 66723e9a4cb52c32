#pragma once

// Plain triangles that are drawn for a body while it is small in view.

#include "certify/error_budget.hpp"
#include "meshing/face_mesh.hpp"

#include "shaders/include/realtime.h"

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

    /// The vertices whose room it takes in a frame, which has room for its indices too.
    std::uint32_t claimed() const {
        return std::max(
            static_cast<std::uint32_t>(points.size()),
            gpu::divideUp(static_cast<std::uint32_t>(3 * triangles.size() + 2 * lines.size()),
                          gpu::indicesPerVertex));
    }
};

/// From the triangulations of a body's faces; nothing if any has a fault.
std::optional<StandIn> standInFor(std::span<const std::uint32_t> faces, const Complex& complex,
                                  std::span<const FaceMesh> meshes,
                                  std::span<const ErrorBudget> budgets,
                                  const std::vector<bool>& turned);

/// Those of a body, and simplified ones of the first: all that are
/// worth having, the coarsest first. With `edges`, the borders of faces are lines in those given.
std::vector<StandIn> chainOf(std::vector<StandIn> meshes, bool edges);

} // namespace pqtess
