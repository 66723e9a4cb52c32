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

/// The share of consecutive patches, faces or curves that have one name, colour and body. Parts
/// follow each other in every array of the mesh: patches, then faces, then curves. The copies in
/// an assembly come before all of those.
struct MeshPart {
    std::string name;
    std::uint64_t vertices = 0;
    std::uint64_t triangles = 0;
    std::uint64_t lines = 0;
    std::optional<Colour> colour{};
    std::optional<std::size_t> body{}; ///< An index into Model::bodies.
    float alpha = 1;
    /// Under MeshOptions::faceIds, its one face: an index into the patches followed by the faces.
    std::optional<std::uint32_t> faceId{};
    std::shared_ptr<const Texture> texture{}; ///< That of a cage, if the mesh has uvs.

    bool operator==(const MeshPart&) const = default;
};

/// Consecutive triangles that come from one face or patch.
struct FaceRun {
    std::uint64_t endTriangle = 0; ///< It starts where the run before it ends.
    std::uint32_t index = 0;       ///< Into Model::faces, or into Model::patches.
    bool isPatch = false;

    bool operator==(const FaceRun&) const = default;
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
    std::vector<FaceRun> faces{};
    /// The largest distance measured between an edge and a face of the model, with what sewing has
    /// moved. It adds to the bound.
    double gap = 0;
    /// Edges of the model, not of triangles, that have only one side.
    std::uint64_t openEdges = 0;
    /// Into Model::faces: those that could not be meshed, under MeshOptions::keepGoing.
    std::vector<std::size_t> failedFaces{};
    /// Only under MeshOptions::instanced: where the parts of each body are to be placed.
    std::vector<Node> nodes{};
    double metresPerUnit = 0;
    std::optional<UpAxis> up{};
    /// The model's, then the mesh's own. Every guarantee holds unless one of them is a flaw.
    std::vector<Diagnostic> diagnostics{};
    std::vector<Body> bodies{}; ///< Those of the model, for their names; or a cage's objects.
    bool hasColours = false;    ///< Whether each vertex has one.

    /// The face or patch that a triangle comes from. Throws if there is no such triangle.
    const FaceRun& faceOf(std::uint64_t triangle) const;

    bool operator==(const MeshInfo&) const = default;
};

struct Mesh {
    MeshInfo info;
    std::vector<Vertex> vertices;
    std::vector<Vec2f> uvs; ///< (u,v), or (t,0) on a curve, for each vertex; or empty.
    std::vector<Triangle> triangles;
    std::vector<Line> lines;
    std::vector<Colour> colours{}; ///< For each vertex, if a cage has them; or empty.
};

/// The next piece of each array of a Mesh. Indices count from the start of the whole mesh and
/// refer to this chunk or an earlier one. The spans last until the callback returns.
struct MeshChunk {
    std::uint64_t firstVertex = 0;
    std::span<const Vertex> vertices;
    std::span<const Vec2f> uvs;
    std::span<const Triangle> triangles;
    std::span<const Line> lines;
    std::span<const Colour> colours{};
};

} // namespace pqtess
