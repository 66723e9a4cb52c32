#pragma once

// The loops of a face as polygons in its surface's parameters.

#include "meshing/triangulated/face_task.hpp"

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
    EdgeTick start, end;
    double sag;       ///< From its middle to the edge.
    double slack = 0; ///< How far vertices that were taken out of it lie from it.
};

struct Outline {
    std::vector<OutlineVertex> vertices;
    std::vector<OutlineSegment> segments;
    std::optional<Vec2> onSeam; ///< A point of a seam that was left out, and so of the face.
    double gap = 0;             ///< The largest distance found between an edge and the surface.

    /// The highest ear: how far the file's own edges cross. What the budget does not cover of that
    /// counts as gap, so ears need no other proof.
    double overlap = 0;

    /// The parameters of both ends. A pole lies on the meridian of the other end.
    std::array<Vec2, 2> endsOf(const OutlineSegment& segment) const;
};

/// Throws if an edge leaves the surface. If it appends splits, the outline is not to be meshed.
Outline traceOutline(const FaceTask& task, const Creases& creases, std::vector<EdgeSplit>& splits);

/// A segment is straight in the parameters, and so runs partly outside its face. This is how far
/// the surface at its middle is from its chord; zero on a plane or a patch.
double strayOf(const FaceTask& task, const Outline& outline, const OutlineSegment& segment);
/// Whether that is more than a bend or uneven parameters explain, with this slack. Some surfaces
/// are wild there.
bool isAstray(const FaceTask& task, const Outline& outline, const OutlineSegment& segment,
              double slack);

/// Asks for a sample within a segment. Returns false if it may not, or if that is too near an end.
bool requestSplit(const FaceTask& task, const OutlineSegment& segment, EdgeTick place,
                  std::vector<EdgeSplit>& splits);
bool requestSplitInMiddle(const FaceTask& task, const OutlineSegment& segment,
                          std::vector<EdgeSplit>& splits);
/// The same abreast of a point.
bool requestSplitBeside(const FaceTask& task, const OutlineSegment& segment, const Vec3& point,
                        std::vector<EdgeSplit>& splits);

/// The same, but only if the point is nearer to the edge than the edge is to its chord there.
bool requestSplitIfHugged(const FaceTask& task, const Outline& outline,
                          const OutlineSegment& segment, const Vec3& point,
                          std::vector<EdgeSplit>& splits);

/// "(x, y, z)", for a message.
std::string placeText(const Vec3& point);

} // namespace pqtess
