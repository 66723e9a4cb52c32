// Each ptex face is listed by itself, on all threads. Only then are their rings joined.

#include "plan/cage_lists.hpp"

#include "plan/cage_rings.hpp"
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
    joinRings(surface, mesh, plan);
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
