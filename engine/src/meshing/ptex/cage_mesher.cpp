// A cage is meshed by its own faces, whatever pieces their surfaces have, and its own topology says
// which of them meet.
//
// Probes give each ptex face its first lines, and wishes for its sides. An edge grants those of all
// its faces. Then it goes in rounds: each face that has changed is walked, and what fails there is
// wished for in the same way. Lines only ever get finer, so that ends.

#include "meshing/ptex/cage_mesher.hpp"

#include "meshing/ptex/ptex_probes.hpp"
#include "meshing/ptex/ptex_walk.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"

#include <tbb/enumerable_thread_specific.h>

#include <numeric>

namespace pqtess {
namespace {

/// A triangle that faces backwards after so many is where the surface itself folds.
constexpr int roundsForShapes = 5;
/// By then the margins alone have made lines a million times finer.
constexpr int roundsForProofs = 24;
/// From this sharpness on, a crease's bend gets a row of triangles to itself. Else its normals
/// would shade the flat beside it.
constexpr float narrowBend = 3;
/// In tolerances. The triangles of a narrower row could turn over, as its borders sag by one.
constexpr double narrowestRow = 3;
/// Each round asks for so much more than its failures need, so that a stubborn one takes few.
constexpr double marginOfRound = 0.07;

class CageMesher {
public:
    CageMesher(const CageSurface& surface, const ErrorBudget& budget, Progress& progress)
        : surface_(surface), topology_(surface.topology()), budget_(budget), textured_(budget),
          progress_(progress), mesh_{PtexEdges(topology_), {}, {}} {
        textured_.distance /= CageSurface::textureMargin();
        mesh_.samples.resize(mesh_.edges.size());
        for (std::uint32_t face = 0; face < topology_.faces(); ++face) {
            firsts_.push_back(mesh_.faces.size());
            for (std::uint32_t ptex = 0;
                 ptex < ptexFacesOf(topology_, face) && !surface.cage().faces[face].isHole; ++ptex)
                mesh_.faces.push_back({face, ptex});
        }
        firsts_.push_back(mesh_.faces.size());
        isOpen_.assign(mesh_.faces.size(), 1);
    }

    CageMesh run() && {
        forOpenFaces([&](const auto& surface, const ErrorBudget& budget, PtexMesh& mesh) {
            PtexWishes wishes;
            addFixedLines(surface, mesh, wishes);
            PtexProbes(surface, mesh.inset, budget.distance).addTo(wishes);
            return wishes;
        });
        isOpen_.assign(mesh_.faces.size(), 1);
        for (int round = 0; std::ranges::count(isOpen_, 1) > 0; ++round) {
            checkSize();
            const Patience patience{1 + marginOfRound * (round + 1), round < roundsForShapes,
                                    round < roundsForProofs};
            forOpenFaces([&](const auto& surface, const ErrorBudget& budget, PtexMesh& mesh) {
                const PtexOutline outline = outlineOf(mesh);
                return PtexWalk(surface, budget, outline, patience, mesh).run();
            });
        }
        return std::move(mesh_);
    }

private:
    struct EdgeWish {
        std::uint32_t edge;
        Wish wish;
    };

    /// Grants what `wishesOf` returns, and leaves those faces open that this has changed.
    template <class WishesOf>
    void forOpenFaces(const WishesOf& wishesOf) {
        tbb::enumerable_thread_specific<std::vector<EdgeWish>> ofEdges;
        parallelFor(topology_.faces(), [&](size_t index) {
            const auto face = static_cast<std::uint32_t>(index);
            std::optional<std::vector<Piece>> texture;
            for (size_t k = firsts_[face]; k < firsts_[face + 1]; ++k) {
                if (isOpen_[k] == 0)
                    continue;
                progress_.poll();
                if (!texture)
                    texture = surface_.textureOf(face);
                PtexMesh& mesh = mesh_.faces[k];
                PtexWishes wishes =
                    texture->empty()
                        ? wishesOf(surface_.positionsOn(face, mesh.ptex), budget_, mesh)
                        : wishesOf(surface_.texturedOn(face, mesh.ptex, *texture), textured_, mesh);
                isOpen_[k] = wishes.lines[0].empty() && wishes.lines[1].empty() ? 0 : 1;
                for (size_t axis = 0; axis < 2; ++axis)
                    if (!wishes.lines[axis].empty())
                        mesh.grant(axis, std::move(wishes.lines[axis]));
                passOn(mesh, wishes, ofEdges.local());
            }
        });
        std::vector<EdgeWish> all;
        for (const std::vector<EdgeWish>& some : ofEdges)
            all.insert(all.end(), some.begin(), some.end());
        grantOnEdges(all);
    }

    void passOn(const PtexMesh& mesh, const PtexWishes& wishes,
                std::vector<EdgeWish>& ofEdges) const {
        const std::array<PtexSide, 4> sides = mesh_.edges.sidesOf(mesh.face, mesh.ptex);
        for (size_t k = 0; k < 4; ++k) {
            // Two faces that each want less than half a segment are content with one.
            const auto isModest = [&](const Wish& wish) {
                return wish.from < wish.to && wish.density < 0.5;
            };
            if (std::ranges::all_of(wishes.sides[k], isModest))
                continue;
            for (const Wish& wish : wishes.sides[k]) {
                const auto [from, to] =
                    std::minmax({sides[k].onEdge(wish.from), sides[k].onEdge(wish.to)});
                ofEdges.push_back(
                    {sides[k].edge,
                     {from, to, wish.density / std::abs(sides[k].to - sides[k].from)}});
            }
        }
    }

    void grantOnEdges(std::span<const EdgeWish> all) {
        std::vector<std::uint32_t> ends(mesh_.samples.size() + 1);
        for (const EdgeWish& one : all)
            ++ends[one.edge];
        std::partial_sum(ends.begin(), ends.end(), ends.begin());
        std::vector<Wish> sorted(all.size());
        for (const EdgeWish& one : all)
            sorted[--ends[one.edge]] = one.wish;
        const auto hasChanged = [&](size_t edge) { return ends[edge] < ends[edge + 1]; };
        parallelFor(mesh_.samples.size(), [&](size_t edge) {
            if (hasChanged(edge))
                mesh_.samples[edge].grant(
                    {sorted.begin() + ends[edge], sorted.begin() + ends[edge + 1]});
        });
        parallelInBlocks(mesh_.faces.size(), [&](size_t k) {
            if (std::ranges::any_of(mesh_.edges.sidesOf(mesh_.faces[k].face, mesh_.faces[k].ptex),
                                    hasChanged, &PtexSide::edge))
                isOpen_[k] = 1;
        });
    }

    /// The middles of the edges of a face that is no quad, and the end of each narrow bend.
    void addFixedLines(const auto& surface, PtexMesh& mesh, PtexWishes& wishes) const {
        const bool isQuad = topology_.sidesOf(mesh.face) == 4;
        if (!isQuad) {
            wishes.sides[0].push_back({1, 1, 0});
            wishes.sides[3].push_back({0, 0, 0});
        }
        for (size_t side = 0; side < 4; ++side) {
            const std::uint32_t h = mesh_.edges.halfEdgeOf(mesh.face, mesh.ptex, side);
            if (h == gpu::none || topology_[h].sharpness < narrowBend ||
                topology_[h].sharpness == infinitelySharp)
                continue;
            const double width =
                             std::ldexp(isQuad ? 1 : 2, -static_cast<int>(topology_[h].sharpness)),
                         across = side == 0 || side == 3 ? width : 1 - width;
            const int axis = side % 2 == 0 ? 1 : 0;
            double widest = 0;
            for (const double along : {0.25, 0.75}) {
                Vec2 uv = placeOnSide(side, along);
                const Vec3 onCrease = positionOf(surface.pieceAt(uv).at(uv));
                uv[axis] = across;
                widest = std::max(widest,
                                  glm::distance(onCrease, positionOf(surface.pieceAt(uv).at(uv))));
            }
            if (widest < narrowestRow * budget_.distance) {
                (across < 0.5 ? mesh.inset.from : mesh.inset.to)[axis] = static_cast<float>(across);
                continue;
            }
            wishes.lines[1 - side % 2].push_back({across, across, 0});
            wishes.sides[(side + 1) % 4].push_back({width, width, 0});
            wishes.sides[(side + 3) % 4].push_back({1 - width, 1 - width, 0});
        }
    }

    PtexOutline outlineOf(const PtexMesh& mesh) const {
        PtexOutline outline{mesh_.samplesOf(mesh), {}};
        for (size_t corner = 0; corner < (topology_.sidesOf(mesh.face) == 4 ? 4 : 1); ++corner) {
            const std::uint32_t h = mesh_.edges.halfEdgeOf(mesh.face, mesh.ptex, corner),
                                twin = topology_[h].twin,
                                before = topology_[topology_.previous(h)].twin;
            outline.isStraight[corner] =
                twin == gpu::none ? before == gpu::none && topology_[h].vertexSharpness == 0
                                  : topology_.next(twin) == before;
        }
        return outline;
    }

    void checkSize() const {
        double vertices = 0;
        for (const PtexMesh& mesh : mesh_.faces)
            vertices += static_cast<double>((mesh.lines[0].segments() + 1) *
                                            (mesh.lines[1].segments() + 1));
        if (vertices > maxVertices)
            fail(ErrorKind::Limit,
                 "the mesh would have about {:.2g} vertices, past the limit of {}", vertices,
                 maxVertices);
    }

    const CageSurface& surface_;
    const Topology& topology_;
    const ErrorBudget& budget_;
    ErrorBudget textured_;
    Progress& progress_;
    CageMesh mesh_;
    std::vector<size_t> firsts_;       ///< For each face of the cage, among its ptex faces.
    std::vector<std::uint8_t> isOpen_; ///< Whether one of those is still to be walked.
};

} // namespace

PtexEdges::PtexEdges(const Topology& topology) : topology_(&topology), edges_(topology.size()) {
    for (std::uint32_t h = 0; h < topology.size(); ++h) {
        edges_[h][0] = topology[h].edge == h ? size_++ : edges_[topology[h].edge][0];
        edges_[h][1] = topology.sidesOf(topology[h].face) == 4 ? gpu::none : size_++;
    }
}

std::uint32_t PtexEdges::halfEdgeOf(std::uint32_t face, std::uint32_t ptex, size_t side) const {
    const std::uint32_t h = topology_->starts[face] + ptex;
    if (topology_->sidesOf(face) == 4)
        return h + static_cast<std::uint32_t>(side);
    return side == 0 ? h : side == 3 ? topology_->previous(h) : gpu::none;
}

std::array<PtexSide, 4> PtexEdges::sidesOf(std::uint32_t face, std::uint32_t ptex) const {
    const Topology& topology = *topology_;
    const auto on = [&](std::uint32_t h, double from, double to) {
        const bool isAgainst = topology[h].vertex != topology[topology[h].edge].vertex;
        return PtexSide{edges_[h][0], isAgainst ? 1 - from : from, isAgainst ? 1 - to : to};
    };
    const std::uint32_t h = topology.starts[face] + ptex, before = topology.previous(h);
    if (topology.sidesOf(face) == 4)
        return {on(h, 0, 1), on(h + 1, 0, 1), on(h + 2, 0, 1), on(h + 3, 0, 1)};
    return {on(h, 0, 0.5), {edges_[h][1], 0, 1}, {edges_[before][1], 1, 0}, on(before, 0.5, 1)};
}

CageMesh meshCage(const CageSurface& surface, const ErrorBudget& budget, Progress& progress) {
    return CageMesher(surface, budget, progress).run();
}

} // namespace pqtess
