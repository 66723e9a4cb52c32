#pragma once

// A constrained triangulation of integer points, so that orientation tests are exact. It keeps
// half-edges, and offers what incremental Delaunay methods are made of: locating a point, inserting
// it, flipping an edge, and forcing a segment in.
//
// Its square may wrap round along either axis, which makes it a plane, a cylinder or a torus. For
// that, each triangle keeps its own copy of its corners' coordinates, which may differ from a
// neighbour's by whole turns. A side of the square may also be a pole: one vertex at infinity, so
// that the triangles around it are bounded by meridians.
//
//         pole (0, +1, w = 0)
//       |      |     |      |
//       a------b-----c------a'      a' is a, one turn on
//
// It starts as a scaffold that covers everything, or as rings round a sphere or a torus. Which
// edges to flip is its user's business.

#include "shaders/include/constants.h"

#include <glm/vec2.hpp>

#include <array>
#include <span>
#include <vector>

#include <cstdint>

namespace pqtess {

/// Lattice steps across the square. Differences of a few turns still multiply within 64 bits.
inline constexpr std::int32_t latticeSize = 1 << 28;

struct LatticePoint {
    std::int32_t x = 0, y = 0;
    std::int32_t w = 1; ///< 0 for a pole, whose x and y are its direction.

    auto operator<=>(const LatticePoint&) const = default;
    std::int32_t operator[](int axis) const { return axis == 0 ? x : y; }
    LatticePoint movedBy(const glm::ivec2& by) const { return {x + w * by.x, y + w * by.y, w}; }
};

/// How the sides of the square are identified, for each axis.
struct LatticeShape {
    std::array<bool, 2> wraps{};
    std::array<std::array<bool, 2>, 2> poles{}; ///< At its low and its high end.
};

/// The nearest to a point of the unit square.
LatticePoint latticePointOf(const glm::dvec2& point);

/// Positive if the three turn to the left.
std::int64_t orientation(const LatticePoint& a, const LatticePoint& b, const LatticePoint& c);

class Triangulation {
public:
    using Index = std::uint32_t;

    /// Half-edges come in pairs, h and h ^ 1, and keep their numbers through flips.
    struct HalfEdge {
        Index origin = gpu::none;
        LatticePoint at{}; ///< Of the origin, in its triangle's coordinates.
        Index next = gpu::none;
        Index triangle = gpu::none; ///< `none` outside the scaffold.
    };

    /// Where a point lies: left of or on `edge`, within its triangle and in that one's coordinates.
    struct Location {
        Index edge;
        LatticePoint at;
        bool blocked = false; ///< The walk stopped at `edge`, with the point beyond it.
    };

    /// What keeps a segment from becoming an edge: a fixed edge across it, or a vertex on it.
    struct Obstacle {
        Index edge = gpu::none;
        Index vertex = gpu::none;
        /// The ends of the edge, or the vertex twice, in the coordinates of the segment.
        std::array<LatticePoint, 2> at{};
    };

    /// A sphere or a torus has no border and so no place for a scaffold, and starts from the vertex
    /// `seed`. Room is made for `expected` vertices.
    Triangulation(const LatticeShape& shape, const LatticePoint& seed, size_t expected = 0);
    /// Rings of constant y that go round along x, with a strip of triangles from each to the next.
    /// Both rise. The last ring is joined to the first if y wraps, and else the two face the poles.
    /// The vertices are those of the rings in their order, and then the poles.
    Triangulation(std::span<const std::vector<LatticePoint>> rings, bool wrapsY);

    size_t vertices() const { return outgoing_.size(); }
    size_t triangles() const { return firstEdges_.size(); }
    size_t edges() const { return halfEdges_.size() / 2; }
    /// Vertices below this lie outside the square.
    Index scaffoldVertices() const { return scaffoldVertices_; }
    /// `none` if that side is no pole.
    Index pole(int axis, int end) const {
        return poles_[2 * static_cast<size_t>(axis) + static_cast<size_t>(end)];
    }

    const HalfEdge& operator[](Index h) const { return halfEdges_[h]; }
    Index next(Index h) const { return halfEdges_[h].next; }
    Index previous(Index h) const { return next(next(h)); }
    Index firstEdge(Index triangle) const { return firstEdges_[triangle]; }
    Index outgoing(Index vertex) const { return outgoing_[vertex]; }
    /// The corner beyond an edge, in the coordinates of this side.
    LatticePoint apexBeyond(Index h) const {
        return halfEdges_[previous(h ^ 1)].at.movedBy(turnTo(h ^ 1));
    }

    /// A fixed edge is never flipped or crossed. The label is its user's; `none` frees it.
    void fix(Index h, Index label) { labels_[h / 2] = label; }
    Index labelOf(Index h) const { return labels_[h / 2]; }
    bool isFixed(Index h) const { return labels_[h / 2] != gpu::none; }

    /// Walks from an edge to a point that is given in its triangle's coordinates.
    Location locate(Index from, LatticePoint point, bool stopAtFixed) const;
    /// The same point on the turn that is nearest to an edge.
    LatticePoint nearestTurn(LatticePoint point, Index h) const;

    /// Adds a vertex, which must not be a corner. If it is on a fixed edge, both halves are fixed.
    /// New triangles get the next numbers. Appends the edges that face the vertex to `link`.
    Index insert(const Location& where, std::vector<Index>& link);
    bool canFlip(Index h) const;
    void flip(Index h);

    /// Flips until there is an edge from a vertex to a point, and returns it. The point is given
    /// for the vertex lying at `start`. Appends the edges that it flipped.
    Index connect(Index vertex, LatticePoint start, LatticePoint end, Obstacle& obstacle,
                  std::vector<Index>& flipped);

    /// Asserts that the links between half-edges, triangles and vertices are consistent, that every
    /// triangle turns left, and that both sides of an edge agree on its course.
    void verify() const;

private:
    struct Corner {
        Index vertex;
        LatticePoint at;
    };

    /// A pole is a ring of one point and no edges.
    struct Ring {
        std::span<const LatticePoint> points;
        Index firstVertex, firstEdge;
        std::int32_t rise = 0; ///< To add to y.

        size_t edges() const { return points[0].w != 0 ? points.size() : 0; }
        Index edge(size_t k) const { return firstEdge + 2 * static_cast<Index>(k); }
        /// It may be on the next turn.
        Corner corner(size_t k) const;
    };

    void reserve(size_t expected);
    void buildScaffold(const LatticeShape& shape, const LatticePoint& seed);
    void addScaffoldTriangle(const std::array<Corner, 3>& corners);
    void addStrip(const Ring& lower, const Ring& upper);
    Index addVertex();
    Index addEdge();
    void setTriangle(Index triangle, const std::array<Index, 3>& sides,
                     const std::array<Corner, 3>& corners);
    Corner cornerOf(Index h) const { return {halfEdges_[h].origin, halfEdges_[h].at}; }
    /// What to add to coordinates on this side of an edge to get those of the other.
    glm::ivec2 turnTo(Index h) const;
    /// A finite end of an edge, from which places can be measured whatever the turn.
    glm::ivec2 anchorOf(Index h) const;
    Obstacle vertexAsObstacle(Index h, const glm::ivec2& shift) const;
    Index leave(Index vertex, const LatticePoint& start, const LatticePoint& end,
                Obstacle& obstacle, bool& arrived) const;

    std::vector<HalfEdge> halfEdges_;
    std::vector<Index> labels_;
    std::vector<Index> firstEdges_;
    std::vector<Index> outgoing_;
    std::array<Index, 4> poles_{gpu::none, gpu::none, gpu::none, gpu::none};
    Index scaffoldVertices_ = 0;
    glm::bvec2 closed_;
};

} // namespace pqtess
