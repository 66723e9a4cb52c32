#pragma once

#include <pqtess/error.hpp>
#include <pqtess/geometry.hpp>
#include <pqtess/seams.hpp>

#include <cstdint>
#include <functional>
#include <optional>

namespace pqtess {

/// An even grid, of 1 to 65,536 segments a direction. Curves take u. A face gets it over its
/// whole surface, and the larger count on each edge.
struct Segments {
    int u = 0;
    int v = u;
};

/// Give either `segments`, or `tolerance` and `angleDegrees`. With neither segments nor tolerance,
/// the tolerance is 1/5000 of the model's diagonal; a small body then gets a finer one from its own
/// size, and a circle at least 12 sides.
struct MeshOptions {
    /// No point of the mesh is farther than this from the model, nor the other way round.
    std::optional<double> tolerance{};
    /// Also limits the turn of the normal, or of a curve's tangent, along each edge of the mesh,
    /// but for bends that are narrower than the tolerance.
    std::optional<double> angleDegrees{};
    std::optional<Segments> segments{};
    SeamOptions seams{};
    /// Share the vertices along seams, except where normals differ by more than creaseDegrees or
    /// where `uv` gives the sides different parameters.
    bool weld = false;
    double creaseDegrees = 30;
    bool uv = false;
    bool flip = false; ///< Reverse windings and normals.
    /// The tolerance is proven for Convex alone.
    Algorithm algorithm = Algorithm::Convex;
    /// Called often with the share of the work done and the vertices of the whole mesh, both 0
    /// while planning. Return false to cancel.
    std::function<bool(double done, std::uint64_t vertices)> onProgress{};
    /// Gets the diagnostics that meshing adds to the model's, also if `strict` then throws.
    NoteHandler onNote{};
    /// Wind each shell consistently, and turn each closed one outward. `flip` applies afterwards.
    bool orient = false;
    /// Leave out a face that cannot be meshed, with a note, instead of throwing.
    bool keepGoing = false;
    /// Give each body of an assembly once, with MeshInfo::nodes, instead of placing every copy.
    bool instanced = false;
    /// No edge of the mesh is longer, in the model's units.
    std::optional<double> maxEdge{};
    /// Takes about the finest tolerance, down to `tolerance` if that is given, whose mesh has at
    /// most this many triangles with every copy counted. MeshInfo::tolerance tells which.
    std::optional<std::uint64_t> maxTriangles{};
    bool strict = false; ///< With any flaw, throw before a vertex is computed.
    /// Give each face a part of its own, so that glb, PLY and OBJ can tell each triangle's face.
    bool faceIds = false;
    /// Add the borders of the faces as lines that match the mesh. The mesh is then held whole.
    bool edges = false;
};

} // namespace pqtess
