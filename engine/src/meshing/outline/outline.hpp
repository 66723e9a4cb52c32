#pragma once

// The loops of a face as polygons in its surface's parameters.

#include "meshing/outline/feet.hpp"

namespace pqtess {

/// The lines of constant u, and of constant v, that no triangle may cross.
using Creases = std::array<std::vector<double>, 2>;

/// The most of a closed axis that one edge of the mesh may span, so that a tube stays open.
inline constexpr double mostOfTurn = 0.37;

struct OutlineVertex {
    Vec2 uv;    ///< Within the unit square.
    Vec3 point; ///< On the edge, and so maybe off the surface.
    std::uint32_t edge;
    EdgeTick place;
    int pole = -1; ///< 2 * axis + end, if it is at one.
};

/// It runs the way of its loop.
struct OutlineSegment {
    std::uint32_t from, to;
    glm::ivec2 turns; ///< To add to the parameters of `to`.
    std::uint32_t edge;
    std::uint32_t loop;
    EdgeTick start, end;
    double sag;                ///< From its middle to the edge.
    bool hasFaceOnLeft = true; ///< It is known once the outline is triangulated.
    bool isDetour = false;     ///< Then it is no chord of its edge, but leads one past a crossing.
};

struct Outline {
    std::vector<OutlineVertex> vertices;
    std::vector<OutlineSegment> segments;
    std::optional<Vec2> onSeam; ///< A point of a seam that was left out, and so of the face.
    double gap = 0;             ///< The largest distance found between an edge and the surface.

    /// The parameters of both ends. A pole lies on the meridian of the other end.
    std::array<Vec2, 2> endsOf(const OutlineSegment& segment) const;
    /// Asserts that as many segments leave each vertex as arrive there.
    void verify() const;
};

/// If it appends splits, the outline is not to be meshed.
Outline outlineOf(const FaceTask& task, const Creases& creases, const Feet& feet,
                  std::vector<EdgeSplit>& splits);

} // namespace pqtess
