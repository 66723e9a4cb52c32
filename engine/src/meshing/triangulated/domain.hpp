#pragma once

// The constrained triangulation of an outline, with the triangles that make up the face marked.

#include "cdt/triangulation.hpp"
#include "meshing/triangulated/metric.hpp"
#include "meshing/triangulated/outline.hpp"

namespace pqtess {

/// Fixed edges are labelled with their segment of the outline, or with this.
inline constexpr std::uint32_t creaseLabel = gpu::none - 1;

/// Lines of vertices along u that go right round a surface, in the order of v.
using Rings = std::vector<std::vector<Vec2>>;

struct DomainVertex {
    Vec2 uv{0};                        ///< Exact, where the lattice rounds.
    std::uint32_t outline = gpu::none; ///< Its vertex there, if it has one.
};

struct Domain {
    Triangulation mesh;
    std::vector<DomainVertex> vertices{};
    std::vector<char> inside{}; ///< For each triangle.
    /// Slivers between vertices of the outline, where its loops crossed within their gaps. They
    /// run the way of the loops.
    std::vector<std::array<std::uint32_t, 3>> ears{};
    bool onLeft = true; ///< Whether the face turned out to be on the left of its loops.

    bool isBoundary(Triangulation::Index h) const { return mesh.labelOf(h) < creaseLabel; }
    /// The walk starts from `near`, and leaves it where it ends.
    bool contains(const Vec2& uv, Triangulation::Index& near) const {
        near = mesh.locate(near, mesh.nearestTurn(latticePointOf(uv), near), false).edge;
        return inside[mesh[near].triangle] != 0;
    }
    /// Around the face, in the parameters.
    Bounds boxOf(const Outline& outline, const Chart& chart) const;
    /// Flips an edge if it breaks Delaunay's rule.
    bool flipIfBetter(Triangulation::Index h, const Metric& metric);
    /// Restores that rule around a new vertex, given its link. Appends the edges that it flipped.
    void settle(std::vector<Triangulation::Index>& link, const Metric& metric,
                std::vector<Triangulation::Index>& flipped);
};

/// Returns nothing if it has appended splits, which may part segments that cross. Throws if the
/// loops cross beyond repair. It may take vertices out of the outline.
std::optional<Domain> triangulateOutline(const FaceTask& task, const Creases& creases,
                                         const Metric& metric, Outline& outline,
                                         std::vector<EdgeSplit>& splits);
/// The whole of a sphere or a torus.
Domain triangulateRings(const FaceTask& task, const Creases& creases, const Metric& metric,
                        const Rings& rings);

} // namespace pqtess
