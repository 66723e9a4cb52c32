// Each ptex face is listed by itself, on all threads. Then the vertices on their rings are joined:
// the first face at each *site* gives the position for all, and where the surface is smooth there,
// the normal too. So caps, whose tangents part a little, leave no trace in the shading.

#include "plan/cage_lists.hpp"

#include "support/parallel.hpp"

namespace pqtess {
namespace {

/// A smaller grid takes the kernels longer than a list.
constexpr std::uint32_t fewestInCore = 36;

Tick tickIn(const PiecePlace& place, const Vec2& uv, int axis) {
    return static_cast<Tick>(
        std::lround((uv - place.from)[axis] / place.size[axis] * gpu::wholeTicks));
}

struct Spot {
    std::uint32_t net;
    Tick u, v;
};

/// The listed vertices that take their normals from elsewhere on their own face.
using Insets = std::vector<std::pair<size_t, Spot>>;

/// Its ticks count from the face's first.
class PtexLister {
public:
    PtexLister(const CageSurface& surface, const PtexMesh& mesh, std::span<const Piece> texture,
               bool turned)
        : surface_(surface), mesh_(mesh), texture_(texture), turned_(turned) {
        std::tie(first_, end_) = surface.patchesOn(mesh.face, mesh.ptex);
        last_ = first_;
    }

    TriangleList list;
    std::vector<Tick> ticks;
    Insets insets;

    void add(const std::array<SideSamples, 4>& sides) {
        const glm::uvec2 grid = mesh_.grid;
        const bool hasCore = grid.x * grid.y >= fewestInCore;
        size_t count = hasCore ? 0 : size_t{grid.x} * grid.y;
        for (const SideSamples& side : sides)
            count += side.segments();
        list.vertices.reserve(count);
        list.triangles.reserve(hasCore ? mesh_.rim.size() : mesh_.triangles());
        ticks.reserve(3 * count);
        if (hasCore)
            addCore();
        else
            listGrid();
        list.ticks = static_cast<std::uint32_t>(ticks.size() - 3 * list.vertices.size());
        for (size_t side = 0; side < 4; ++side)
            for (size_t k = 0; k < sides[side].segments(); ++k)
                listOnRing(placeOnSide(side, sides[side][k]));
        for (const Triangle& triangle : mesh_.rim)
            listTriangle(triangle);
    }

private:
    const PiecePlace& placeOf(size_t patch) const { return surface_.limit().places[patch]; }

    Spot spotAt(const Vec2& uv) {
        while (!placeOf(last_).holds(uv))
            last_ = last_ + 1 == end_ ? first_ : last_ + 1;
        return {static_cast<std::uint32_t>(last_), tickIn(placeOf(last_), uv, 0),
                tickIn(placeOf(last_), uv, 1)};
    }

    void listVertex(const Vec2& uv) {
        const Spot spot = spotAt(uv);
        list.vertices.push_back({spot.net, gpu::none, uv});
        if (!texture_.empty())
            list.uvs.emplace_back(pointOn(texture_, uv));
        ticks.insert(ticks.end(), {spot.u, spot.v, 0});
    }

    void listOnRing(const Vec2& uv) {
        if (mesh_.inset(uv) != uv)
            insets.emplace_back(list.vertices.size(), spotAt(mesh_.inset(uv)));
        listVertex(uv);
    }

    void listTriangle(const Triangle& triangle) {
        const auto& [a, b, c] = triangle;
        list.triangles.push_back({a, turned_ ? c : b, turned_ ? b : c});
    }

    void listGrid() {
        for (size_t j = 1; j <= mesh_.grid.y; ++j)
            for (size_t i = 1; i <= mesh_.grid.x; ++i)
                listVertex({mesh_.lines[0][i], mesh_.lines[1][j]});
        for (const CellRun& run : mesh_.cells) {
            for (std::uint32_t i = run.from; i < run.to; ++i) {
                const std::uint32_t a = run.row * mesh_.grid.x + i, d = a + mesh_.grid.x;
                listTriangle({a, a + 1, run.isCrossed ? d : d + 1});
                listTriangle({run.isCrossed ? a + 1 : a, d + 1, d});
            }
        }
    }

    /// A job for the lines in each piece.
    std::vector<gpu::GridJob> jobsOfPieces(CoreJobs& core) {
        std::vector<gpu::GridJob> jobs;
        for (size_t patch = first_; patch < end_; ++patch) {
            const PiecePlace& place = placeOf(patch);
            const auto linesFrom = [&](const Vec2& uv) {
                return glm::max(
                    glm::uvec2(mesh_.lines[0].indexAt(uv.x), mesh_.lines[1].indexAt(uv.y)), 1U);
            };
            const glm::uvec2 from = linesFrom(place.from),
                             count = linesFrom(place.from + place.size) - from;
            if (count.x == 0 || count.y == 0)
                continue;
            const auto first = static_cast<std::uint32_t>(ticks.size());
            jobs.push_back({0, static_cast<std::uint32_t>(patch), first, first + count.x, count.x,
                            count.y, (from.y - 1) * mesh_.grid.x + from.x - 1, mesh_.grid.x});
            for (const int axis : {0, 1}) {
                for (std::uint32_t k = from[axis]; k < (from + count)[axis]; ++k) {
                    const double t = mesh_.lines[static_cast<size_t>(axis)][k];
                    ticks.push_back(tickIn(place, Vec2(t), axis));
                    core.knots.push_back(static_cast<float>(t));
                }
            }
        }
        return jobs;
    }

    void addCore() {
        const std::uint32_t columns = mesh_.grid.x, rows = mesh_.grid.y,
                            inBand = gpu::divideUp(verticesInBand, columns);
        auto core = std::make_unique<CoreJobs>();
        const std::vector<gpu::GridJob> jobs = jobsOfPieces(*core);
        core->bands.emplace_back();
        auto run = mesh_.cells.begin();
        for (std::uint32_t from = 0; from < rows; from += inBand) {
            const std::uint32_t to = std::min(from + inBand, rows);
            for (const gpu::GridJob& job : jobs) {
                const std::uint32_t own = job.firstVertex / columns, first = std::max(own, from);
                if (first < std::min(own + job.rows, to))
                    core->grids.push_back(
                        gpu::gridTile(job, 0, first - own, gpu::none, to - first));
            }
            for (; run != mesh_.cells.end() && run->row + 1 < to; ++run)
                core->addCells({run->row * columns + run->from, columns, run->to - run->from, 1,
                                2 * (run->row * (columns - 1) + run->from),
                                (run->isCrossed ? gpu::cellsCrossed : 0) |
                                    (turned_ ? gpu::windingReversed : 0)});
            core->closeBand({.vertices = to * columns,
                             .triangles = 2 * (to - 1) * (columns - 1),
                             .lastRow = (to - 1) * columns});
        }
        for (std::uint32_t j = 0; j < rows; ++j)
            for (std::uint32_t i = 0; i < columns;
                 i += j == 0 || j + 1 == rows ? 1 : std::max(columns - 1, 1U))
                core->border.push_back(j * columns + i);
        list.core = std::move(core);
    }

    const CageSurface& surface_;
    const PtexMesh& mesh_;
    std::span<const Piece> texture_;
    bool turned_;
    size_t first_ = 0, end_ = 0, last_ = 0; ///< Among the patches.
};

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

/// Until now the lists have named patches. Only those that they use become nets.
void addNets(std::span<const Patch> patches, bool turned, Plan& plan) {
    std::vector<std::uint32_t> nets(patches.size(), gpu::none), used;
    const auto rename = [&](std::uint32_t& patch) {
        if (nets[patch] == gpu::none) {
            nets[patch] = static_cast<std::uint32_t>(used.size());
            used.push_back(patch);
        }
        patch = nets[patch];
    };
    for (TriangleList& list : plan.lists) {
        for (size_t k = 0; list.core && k < list.core->grids.size(); ++k)
            rename(list.core->grids[k].item);
        for (ListedVertex& vertex : list.vertices)
            rename(vertex.net);
    }
    plan.surface.patches.resize(used.size());
    parallelFor(used.size(), [&](size_t k) {
        plan.surface.patches[k].net = netOf(patches[used[k]]);
        plan.surface.patches[k].flipped = turned;
    });
}

} // namespace

void addCageLists(const CageSurface& surface, CageMesh& mesh, bool turned, Plan& plan) {
    plan.lists.resize(mesh.faces.size());
    plan.layouts.resize(mesh.faces.size());
    plan.textures.resize(plan.info.hasUv ? mesh.faces.size() : 0);
    std::vector<std::vector<Tick>> ticks(mesh.faces.size());
    std::vector<Insets> insets(ticks.size());
    parallelFor(mesh.faces.size(), [&](size_t first) {
        const std::uint32_t face = mesh.faces[first].face;
        if (mesh.faces[first].ptex > 0)
            return;
        const std::vector<Piece> texture = surface.textureOf(face);
        for (size_t k = first; k < first + ptexFacesOf(surface.topology(), face); ++k) {
            PtexMesh& own = mesh.faces[k];
            const std::span<const Piece> pieces = piecesOn(texture, own.ptex);
            PtexLister lister(surface, own, pieces, turned);
            lister.add(mesh.samplesOf(own));
            plan.lists[k] = std::move(lister.list);
            ticks[k] = std::move(lister.ticks);
            if (plan.lists[k].core && !pieces.empty())
                plan.textures[k] = [kept = std::vector(pieces.begin(), pieces.end())](
                                       const Vec2f& uv) { return Vec2f(pointOn(kept, uv)); };
            insets[k] = std::move(lister.insets);
            own = {face, own.ptex, {}, own.grid};
        }
    });
    for (std::uint32_t k = 0; k < plan.lists.size(); ++k) {
        const std::uint32_t first = plan.add(std::exchange(ticks[k], {})).ticks;
        plan.lists[k].ticks += first;
        if (CoreJobs* core = plan.lists[k].core.get()) {
            core->firstTick = first;
            for (gpu::GridJob& job : core->grids) {
                job.ticksU += first;
                job.ticksV += first;
            }
        }
    }
    RingJoiner(surface, mesh, plan).joinAll();
    for (size_t k = 0; k < insets.size(); ++k) {
        for (const auto& [vertex, spot] : insets[k]) {
            plan.lists[k].vertices[vertex].net = spot.net;
            plan.ticks[plan.lists[k].ticks + 3 * vertex] = spot.u;
            plan.ticks[plan.lists[k].ticks + 3 * vertex + 1] = spot.v;
        }
    }
    addNets(surface.model().patches, turned, plan);
}

} // namespace pqtess
