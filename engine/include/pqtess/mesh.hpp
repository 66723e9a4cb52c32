#pragma once

#include <pqtess/model.hpp>

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace pqtess {

struct Vertex {
    Vec3f position; ///< Relative to MeshInfo::origin.
    Vec3f normal;   ///< Unit on a patch, zero on a curve.
};

using Triangle = std::array<std::uint32_t, 3>; ///< Counter-clockwise seen against the normal.
using Line = std::array<std::uint32_t, 2>;

/// The share of consecutive patches, or curves, that have one name. Parts follow each other in
/// every array of the mesh, patches first.
struct MeshPart {
    std::string name;
    std::uint64_t vertices = 0;
    std::uint64_t triangles = 0;
    std::uint64_t lines = 0;

    bool operator==(const MeshPart&) const = default;
};

/// All that is known of a mesh before its first vertex is computed.
struct MeshInfo {
    std::uint64_t vertices = 0;
    std::uint64_t triangles = 0;
    std::uint64_t lines = 0;
    /// Add this to a position to get model coordinates. Zero unless the model lies so far out
    /// that float32 would lose its detail.
    Vec3 origin{0};
    /// The proven bound on the distance between mesh and model; 0 for an even grid.
    double tolerance = 0;
    /// Whether origin + position may be rounded to float32 without breaking that bound.
    bool fitsFloat32 = true;
    bool hasUv = false;
    /// If set, the triangles of a part may use the vertices of earlier parts.
    bool welded = false;
    std::vector<MeshPart> parts;

    bool operator==(const MeshInfo&) const = default;
};

struct Mesh {
    MeshInfo info;
    std::vector<Vertex> vertices;
    std::vector<Vec2f> uvs; ///< (u,v), or (t,0) on a curve, for each vertex; or empty.
    std::vector<Triangle> triangles;
    std::vector<Line> lines;
};

/// The next piece of each array of a Mesh. Indices count from the start of the whole mesh and
/// refer to this chunk or an earlier one. The spans last until the callback returns.
struct MeshChunk {
    std::uint64_t firstVertex = 0;
    std::span<const Vertex> vertices;
    std::span<const Vec2f> uvs;
    std::span<const Triangle> triangles;
    std::span<const Line> lines;
};

} // namespace pqtess
