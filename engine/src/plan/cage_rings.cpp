// The first face at each *site* gives the position for all, and where the surface is smooth there,
// the normal too. So caps, whose tangents part a little, leave no trace in the shading.

#include "plan/cage_rings.hpp"

namespace pqtess {
namespace {

/// For each half-edge, the first of those at its vertex that have the same normal there. Creases
/// part them, and at a corner each has its own.
std::vector<std::uint32_t> sectorsOf(const Topology& topology) {
    std::vector<std::uint32_t> sectors(topology.size());
    const auto isSharp = [&](std::uint32_t h) { return topology[h].sharpness == infinitelySharp; };
    for (std::uint32_t fan = 0; fan < topology.size(); ++fan) {
        if (topology[fan].fan != fan)
            continue;
        std::uint32_t sector = fan, creases = topology[fan].twin == gpu::none ? 1 : 0;
        for (std::uint32_t h = fan; h != gpu::none; h = topology.turn(h)) {
            sector = isSharp(h) ? h : sector;
            creases += isSharp(h) ? 1U : 0U;
        }
        const bool isCorner = creases > 2 || topology[fan].vertexSharpness == infinitelySharp;
        for (std::uint32_t h = fan; h != gpu::none; h = topology.turn(h)) {
            sector = isSharp(h) || isCorner ? h : sector;
            sectors[h] = sector;
        }
    }
    return sectors;
}

class RingJoiner {
public:
    RingJoiner(const CageSurface& surface, const CageMesh& mesh, Plan& plan)
        : patches_(surface.model().patches), topology_(surface.topology()), mesh_(mesh),
          plan_(plan), sectors_(sectorsOf(topology_)), atVertices_(surface.cage().vertices.size()),
          inSectors_(topology_.size()), inMiddles_(topology_.faces()) {
        size_t count = 0;
        for (const Spacing& samples : mesh.samples)
            firstOnEdges_.push_back(std::exchange(count, count + samples.segments() - 1));
        onEdges_.resize(count);
    }

    /// Faces that would be the first at all of their corners go before the others. In a cage that
    /// is as fine as its mesh, only a quarter of them then need a net.
    void joinAll() {
        std::vector<std::uint32_t> later;
        for (std::uint32_t item = 0; item < mesh_.faces.size(); ++item) {
            if (std::ranges::all_of(topology_.loopOf(mesh_.faces[item].face), [&](std::uint32_t h) {
                    return atVertices_[topology_[h].vertex].item == gpu::none;
                }))
                join(item);
            else
                later.push_back(item);
        }
        for (const std::uint32_t item : later)
            join(item);
    }

private:
    void join(std::uint32_t item) {
        const PtexMesh& face = mesh_.faces[item];
        const std::array<PtexSide, 4> sides = mesh_.edges.sidesOf(face.face, face.ptex);
        Site own{item, plan_.lists[item].core ? 0 : face.grid.x * face.grid.y};
        for (size_t side = 0; side < 4; ++side) {
            const Spacing& edge = mesh_.samples[sides[side].edge];
            const SideSamples samples(sides[side], edge);
            const std::uint32_t h = mesh_.edges.halfEdgeOf(face.face, face.ptex, side);
            for (size_t k = 0; k < samples.segments(); ++k, ++own.vertex) {
                const size_t index = samples.indexOnEdge(k);
                if (index > 0 && index < edge.segments()) {
                    Site& first = onEdges_[firstOnEdges_[sides[side].edge] + index - 1];
                    sharePosition(first, own, side);
                    if (h == gpu::none || topology_[h].sharpness != infinitelySharp)
                        shareNormal(first, own);
                } else if (h != gpu::none) {
                    sharePosition(atVertices_[topology_[h].vertex], own, side);
                    shareNormal(inSectors_[sectors_[h]], own);
                } else {
                    joinInside(face, side, own);
                }
            }
        }
    }

    /// The first listed vertex that is there.
    struct Site {
        std::uint32_t item = gpu::none, vertex = 0;
    };

    /// Side 1 of a face that is no quad starts in the middle of an edge, and side 2 in its own.
    void joinInside(const PtexMesh& face, size_t side, const Site& own) {
        const PtexSide before = mesh_.edges.sidesOf(face.face, face.ptex)[0];
        Site& first = side == 2 ? inMiddles_[face.face]
                                : onEdges_[firstOnEdges_[before.edge] +
                                           mesh_.samples[before.edge].indexAt(0.5) - 1];
        sharePosition(first, own, side);
        if (side == 2 ||
            topology_[topology_.starts[face.face] + face.ptex].sharpness != infinitelySharp)
            shareNormal(first, own);
    }

    ListedVertex& vertexAt(const Site& site) {
        return plan_.lists[site.item].vertices[site.vertex];
    }
    Tick* ticksAt(const Site& site) {
        return &plan_.ticks[plan_.lists[site.item].ticks + 3 * site.vertex];
    }

    void sharePosition(Site& first, const Site& own, size_t side) {
        ListedVertex& vertex = vertexAt(own);
        if (first.item != gpu::none) {
            vertex.seam = vertexAt(first).seam;
            ticksAt(own)[2] = ticksAt(first)[2];
            shareTexture(first, own);
            return;
        }
        first = own;
        if (std::exchange(lastSeam_, {vertex.net, side}) != std::pair(vertex.net, side)) {
            // The sides of a net are numbered otherwise.
            Polygon points = sideOf(netOf(patches_[vertex.net]), std::array{0U, 3U, 1U, 2U}[side]);
            const Vec3 start = points.front(), end = points.back();
            const auto corner = static_cast<std::uint32_t>(2 * plan_.surface.seams.size());
            plan_.surface.seams.push_back({std::move(points), 1, start, end, {corner, corner + 1}});
        }
        vertex.seam = static_cast<std::uint32_t>(plan_.surface.seams.size() - 1);
        ticksAt(own)[2] = ticksAt(own)[side % 2];
    }

    /// Within an island both faces have the same coordinates there, but for rounding.
    void shareTexture(const Site& first, const Site& own) {
        const std::vector<Vec2f>& theirs = plan_.lists[first.item].uvs;
        std::vector<Vec2f>& ours = plan_.lists[own.item].uvs;
        if (!theirs.empty() && !ours.empty() &&
            glm::distance(theirs[first.vertex], ours[own.vertex]) <=
                0x1p-22F * (1 + glm::length(ours[own.vertex])))
            ours[own.vertex] = theirs[first.vertex];
    }

    void shareNormal(Site& first, const Site& own) {
        if (first.item == gpu::none)
            first = own;
        vertexAt(own).net = vertexAt(first).net;
        ticksAt(own)[0] = ticksAt(first)[0];
        ticksAt(own)[1] = ticksAt(first)[1];
    }

    std::span<const Patch> patches_;
    const Topology& topology_;
    const CageMesh& mesh_;
    Plan& plan_;
    std::vector<std::uint32_t> sectors_;
    std::vector<Site> atVertices_, inSectors_, inMiddles_, onEdges_;
    std::vector<size_t> firstOnEdges_;
    std::pair<std::uint32_t, size_t> lastSeam_{gpu::none, 0}; ///< Its net and side.
};

} // namespace

void joinRings(const CageSurface& surface, const CageMesh& mesh, Plan& plan) {
    RingJoiner(surface, mesh, plan).joinAll();
}

} // namespace pqtess
