#pragma once

// A plan says which (patch, u, v) become the mesh. It is made once, in double precision, and every
// back end follows it.

#include "brep/complex.hpp"
#include "meshing/grid/layout.hpp"
#include "support/progress.hpp"

#include <pqtess/mesh.hpp>
#include <pqtess/options.hpp>

#include <functional>

namespace pqtess {

struct CurveLayout {
    gpu::Samples samples;
    std::uint32_t firstVertex;
};

/// A vertex of a triangulation.
struct ListedVertex {
    std::uint32_t net;  ///< Into Surface::patches.
    std::uint32_t seam; ///< Into Surface::seams, if its position is taken from there; else `none`.
    Vec2f uv;
};

/// A chunk is not cut within a band. This many make a good task for one thread.
inline constexpr std::uint32_t verticesInBand = 8192;

/// What the kernels make of a face's core. Vertices and triangles are counted from the face's
/// first.
struct CoreJobs {
    /// The jobs, vertices and triangles that come before some place.
    struct Mark {
        std::uint32_t grids = 0, cells = 0, vertices = 0, triangles = 0;
        std::uint32_t lastRow = 0; ///< The first vertex of the row before it.
    };

    std::vector<Mark> bands; ///< Where each band of rows starts, and then where the last ends.
    std::vector<gpu::GridJob> grids; ///< Their `item` is the net.
    std::vector<gpu::CellJob> cells;
    std::vector<std::uint32_t> border; ///< In rising order: the vertices that the rim uses too.
    std::uint32_t firstTick = 0;
    std::vector<float> knots; ///< The surface's own parameter, for each tick from that one on.

    /// A row of cells joins the job below it, if both are whole rows of one grid in this band.
    void addCells(const gpu::CellJob& row);
    /// `end` has the vertices and triangles.
    void closeBand(Mark end);
};

/// A face that lists its own vertices and triangles. They follow those of its core, if it has one.
struct TriangleList {
    std::unique_ptr<CoreJobs> core;
    std::vector<ListedVertex> vertices;
    /// For each of those, if faces must agree on them bit for bit, and Plan::textures would not.
    std::vector<Vec2f> uvs;
    std::vector<Triangle>
        triangles;           ///< Counted from the face's first vertex, and wound as in the mesh.
    std::uint32_t ticks = 0; ///< Three for each vertex: u, v, and t on its seam.

    std::uint32_t bands() const {
        return core ? static_cast<std::uint32_t>(core->bands.size() - 1) : 0;
    }
    CoreJobs::Mark before(std::uint32_t band) const {
        return core ? core->bands[band] : CoreJobs::Mark();
    }
    CoreJobs::Mark ofCore() const { return before(bands()); }
    std::uint64_t allVertices() const { return ofCore().vertices + vertices.size(); }
    std::uint64_t allTriangles() const { return ofCore().triangles + triangles.size(); }
};

/// The nets and curves that vertices are evaluated on.
struct Surface {
    /// One for each face, which is empty unless it is one net; then the spans of the other faces.
    /// A cage has only some of its patches.
    std::vector<SurfacePatch> patches;
    std::vector<SurfaceCurve> curves;
    /// One for each edge, which is empty unless it is a seam or a pole; then the spans of the other
    /// edges, and the points that several vertices share.
    std::vector<SurfaceCurve> seams;
};

struct Plan : TickTable {
    Surface surface;
    /// For each face. Only a grid has segments. Triangle numbers wrap at 2^32, so only their
    /// differences within a chunk have meaning.
    std::vector<gpu::Layout> layouts;
    std::vector<TriangleList> lists; ///< For the same, or empty if all are grids.
    std::vector<FaceSource> sources; ///< For the same.
    /// For the same: from its own parameters to what the mesh gives as uv, where those differ.
    std::vector<std::function<Vec2f(const Vec2f&)>> textures;
    /// From an item and those parameters, under MeshInfo::hasColours.
    std::function<Colour(size_t, const Vec2f&)> colourAt;
    std::vector<CurveLayout> curves;
    std::vector<size_t> endsOfParts; ///< For each, the item after its last.
    MeshInfo info;                   ///< Before welding, and before an assembly is placed.
    Vec3 placedOrigin{0};            ///< The origin for an assembly once it is placed.

    /// What the mesh gives as the uv of this place on a face.
    Vec2f textureAt(size_t item, const Vec2f& uv) const {
        return item < textures.size() && textures[item] ? textures[item](uv) : uv;
    }
    /// The same for a listed vertex.
    Vec2f textureOfListed(size_t item, size_t vertex) const {
        const TriangleList& list = lists[item];
        return list.uvs.empty() ? textureAt(item, list.vertices[vertex].uv) : list.uvs[vertex];
    }
    double diagonal = 0;
    Algorithm algorithm = Algorithm::Convex;
    std::uint64_t malformed = 0; ///< Triangles that a note has said may be null or face backwards.

    /// Where those that a face lists start in the mesh.
    std::uint32_t firstListedVertex(size_t item) const {
        return layouts[item].firstVertex + lists[item].ofCore().vertices;
    }
    std::uint32_t firstListedTriangle(size_t item) const {
        return layouts[item].firstTriangle + lists[item].ofCore().triangles;
    }

    /// Null for a grid, and for what is left out.
    const TriangleList* listOf(size_t item) const {
        return item < lists.size() && !lists[item].triangles.empty() ? &lists[item] : nullptr;
    }
};

/// Checks the options, and refuses what is past a limit before allocating for it.
Plan makePlan(const Model& model, const MeshOptions& options, Progress& progress);

} // namespace pqtess
