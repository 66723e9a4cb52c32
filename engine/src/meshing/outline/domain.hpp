#pragma once

// The constrained triangulation of an outline, with the triangles that make up the face marked.

#include "cdt/triangulation.hpp"
#include "certify/arcs.hpp"
#include "meshing/metric.hpp"
#include "meshing/outline/outline.hpp"

namespace pqtess {

/// Fixed edges are labelled with their segment of the outline, or with one of these.
inline constexpr std::uint32_t creaseLabel = gpu::none - 1, coreLabel = gpu::none - 2;

/// Lines of vertices along u that go right round a surface, in the order of v.
using Rings = std::vector<std::vector<Vec2>>;

struct DomainVertex {
    Vec2 uv{0};                        ///< Exact, where the lattice rounds.
    std::uint32_t outline = gpu::none; ///< Its vertex there, if it has one,
    CellCornerId cellCorner{};         ///< or that of the core.
};

struct Domain {
    Triangulation mesh;
    std::vector<DomainVertex> vertices{};
    std::vector<char> inside{}; ///< For each triangle.
    /// Triangles between vertices of the outline, which close the face where its loops cross.
    std::vector<Triangle> slivers{};
    std::optional<Vec3> tangledAt{}; ///< A place where they cross, overlap or touch.
    bool onLeft = true; ///< Whether the face turned out to be on the left of its loops.

    bool isBoundary(Triangulation::Index h) const { return mesh.labelOf(h) < coreLabel; }
    /// Whether it can take no vertex: it is on the outline, or on the border of the core.
    bool isWall(Triangulation::Index h) const { return mesh.labelOf(h) <= coreLabel; }
    /// In the parameters of its triangle. A pole lies on the meridian of the other end.
    std::array<Vec2, 2> endsOf(Triangulation::Index h) const;
    /// The walk starts from `near`, and leaves it where it ends.
    bool contains(const Vec2& uv, Triangulation::Index& near) const {
        near = mesh.locate(near, mesh.nearestTurn(latticePointOf(uv), near), false).edge;
        return inside[mesh[near].triangle] != 0;
    }
    /// Around the face, in the parameters.
    Bounds boxOf(const Outline& outline, const Chart& chart) const;
    /// Flips an edge if it breaks Delaunay's rule.
    bool flipIfBetter(Triangulation::Index h, const Metric& metric);
    /// Restores that rule by Lawson's flips, from the edges that may break it. `metricAt` gives the
    /// metric of an edge, or nothing for one that is to stay. With a metric that varies, flips may
    /// go round in circles, so they are counted.
    void legalise(std::vector<Triangulation::Index> edges, const auto& metricAt) {
        for (size_t flipsLeft = 16 * mesh.edges(); !edges.empty() && flipsLeft > 0;) {
            const Triangulation::Index h = edges.back();
            edges.pop_back();
            if (mesh[h].triangle == gpu::none)
                continue;
            if (const std::optional<Metric> metric = metricAt(h);
                metric && flipIfBetter(h, *metric)) {
                --flipsLeft;
                edges.insert(edges.end(), {mesh.next(h), mesh.previous(h), mesh.next(h ^ 1),
                                           mesh.previous(h ^ 1)});
            }
        }
    }
    /// The same around a new vertex, given its link. Appends the edges that it flipped.
    void settle(std::vector<Triangulation::Index>& link, const Metric& metric,
                std::vector<Triangulation::Index>& flipped);
};

/// Returns nothing if it has appended splits, which may part segments that cross. Throws if the
/// loops enclose nothing. The outline learns on which side its face is, and may get detours.
std::optional<Domain> triangulateOutline(const FaceTask& task, const Creases& creases,
                                         const Metric& metric, Outline& outline,
                                         std::vector<EdgeSplit>& splits);
/// Takes what is on the left of some loops out of a face. They must lie well inside it.
void cutOut(std::span<const std::vector<DomainVertex>> loops, const Metric& metric, Domain& domain);
/// The whole of a sphere or a torus.
Domain triangulateRings(const FaceTask& task, const Creases& creases, const Metric& metric,
                        const Rings& rings);

} // namespace pqtess
