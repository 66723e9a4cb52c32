#pragma once

// The mesh of one face, as parameters for a back end to evaluate.

#include "brep/shells.hpp"
#include "meshing/core/core.hpp"
#include "meshing/edge_sampling.hpp"
#include "meshing/grid/layout.hpp"

#include <pqtess/error.hpp>

namespace pqtess {

/// Names a vertex on an edge alike for all faces: an edge and a place, or `none` and a corner.
using SampleKey = std::pair<std::uint32_t, EdgeTick>;
/// An edge of the mesh between two such vertices, the lesser first.
using Chord = std::pair<SampleKey, SampleKey>;

struct FacePoint {
    static constexpr EdgeTick nowhere = ~EdgeTick{0};

    std::uint32_t net; ///< Of the chart.
    Tick u, v;         ///< Within it.
    /// Where its position comes from if other vertices must get the same: a place on an edge, or
    /// else the shared point with that number.
    std::uint32_t edge = gpu::none;
    EdgeTick place = nowhere;
    Vec2f uv{0};    ///< The surface's own parameters.
    Vec2f inset{0}; ///< On the chart, from the vertex to (u,v), which then gives only the normal.

    bool isShared() const { return place != nowhere; }
};

struct TriangleMesh {
    std::shared_ptr<const Chart> chart;
    std::shared_ptr<const Core> core; ///< If it has one, all else here is only the rim.
    /// The triangles' corners are these vertices of the core, and then the points.
    std::vector<std::uint32_t> coreBorder;
    std::vector<FacePoint> points;
    std::vector<std::uint32_t> poles; ///< Those of the points that are at one, in rising order.
    std::vector<Vec3> positions;      ///< Of both, in the mesh.
    std::vector<Triangle> triangles;  ///< Counter-clockwise about du x dv.
    /// Points of poles and creases, which have a vertex for each side.
    std::vector<Vec3> sharedPoints;
    /// Its inner edges between vertices of the outline, by their points, in the order of a Chord.
    std::vector<std::array<std::uint32_t, 2>> chords;
    /// Sorted: each edge that it borders, and whether it passes that backwards.
    std::vector<std::pair<std::uint32_t, bool>> sides;
    SweptVolume volume;
    bool isSimple = false; ///< Whether it is proven not to cross itself.

    /// Around the triangles that it lists.
    Bounds box() const {
        Bounds whole = emptyBox;
        for (const Vec3& position : positions)
            include(whole, position);
        return whole;
    }
};

/// A grid, a triangulation, or neither if the face has no area or has failed.
struct FaceMesh {
    gpu::Layout grid{};
    std::shared_ptr<const TriangleMesh> triangulation{};
    std::optional<Error> fault{};
    double gap = 0;            ///< The farthest that one of its edges was found to be from it.
    size_t unproven = 0;       ///< Triangles that could be neither certified nor split.
    size_t malformed = 0;      ///< Triangles that may be null or face backwards.
    size_t crossing = 0;       ///< Triangles that cross others of their solid.
    bool isUnsearched = false; ///< Whether too much of its grid is near others to search for those.
    bool leftSharp = false;    ///< Whether the angle was given up somewhere, as at a cusp.

    std::optional<Vec3> loopsCrossAt{}; ///< Where they do so by more than any gap explains.

    bool hasFlaw() const { return malformed + unproven > 0; }
    bool isGrid() const { return grid.u.segments > 0; }
    bool isEmpty() const {
        return !isGrid() && (!triangulation || triangulation->triangles.empty());
    }
    const Core* core() const { return triangulation ? triangulation->core.get() : nullptr; }
    std::uint64_t listedTriangles() const {
        return triangulation ? triangulation->triangles.size() : 0;
    }
    std::uint64_t triangles() const {
        return isGrid() ? trianglesOf(grid) : listedTriangles() + (core() ? core()->triangles : 0);
    }
};

} // namespace pqtess
