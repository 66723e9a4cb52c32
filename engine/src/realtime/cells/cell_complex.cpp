// Within a face, cells meet wherever they have two corners in common. Along an edge of the model,
// each face has corners of its own:
//
//     o-----------o-----------o      The edge is cut at every corner of every face, and each piece
//     |   .   .   |  .    .   |      becomes an edge of the new complex. A side of a cell, or of a
//     o---o---o------o----o---o      patch, is then made of one or more of those.

#include "realtime/cells/cell_complex.hpp"

#include "realtime/words.hpp"
#include "support/disjoint_sets.hpp"
#include "support/invariant.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// The side of the net that runs from each corner of a cell to the next.
constexpr std::array<std::uint8_t, 4> sideAfterCorner{0, 3, 1, 2};
/// Of the sides that end there: how far a corner may be moved onto another.
constexpr double mostMove = 0.01;

/// Reverses u, which keeps a pole on the side v = 0.
Cell turnedOver(Cell cell) {
    std::swap_ranges(&cell.points[0], &cell.points[4], &cell.points[12]);
    std::swap_ranges(&cell.points[4], &cell.points[8], &cell.points[8]);
    cell.normal = -cell.normal;
    cell.pieces = {cell.pieces[0].reversed(), cell.pieces[3].reversed(), cell.pieces[2].reversed(),
                   cell.pieces[1].reversed()};
    return cell;
}

class CellJoiner {
public:
    explicit CellJoiner(const Complex& given) : given_(given) {}

    void addPatch(const ComplexFace& patch) {
        ComplexFace& face = made_.faces.emplace_back(patch);
        if (!face.net)
            return;
        for (std::uint32_t& corner : face.net->corners)
            corner = cornerOfPatch(corner);
        for (const Use& use :
             face.loops.empty() ? std::vector<Use>() : std::exchange(face.loops[0], {})) {
            const Edge& edge = given_.edges[use.edge];
            const EdgePiece piece{&edge.path, use.edge, {0, edge.path.end()}};
            std::array corners{cornerOfPatch(edge.corners[0]), cornerOfPatch(edge.corners[1])};
            if (use.reversed)
                std::swap(corners[0], corners[1]);
            addRun({use.side, use.isWholeSide, use.reversed ? piece.reversed() : piece, corners});
        }
    }

    /// Cells of a triangulation may meet those of another, where the face between has no area.
    void addCell(const ComplexFace& whole, const Cell& cell, std::uint32_t grid) {
        ComplexFace& face = made_.faces.emplace_back(
            ComplexFace{.source = whole.source, .loops = {{}}, .body = whole.body});
        face.cell = {cell.normal, cell.isFlat, cell.safeSegments};
        SurfacePatch& patch = face.net.emplace();
        patch.net = {3, 3, std::vector<Vec4>(cell.points.size())};
        std::ranges::transform(cell.points, patch.net.points.begin(),
                               [](const Vec3& point) { return Vec4(point, 1); });
        const std::array corners{cornerAt(cell.cornerAt(0)), cornerAt(cell.cornerAt(1)),
                                 cornerAt(cell.cornerAt(2)), cornerAt(cell.cornerAt(3))};
        patch.corners = {corners[0], corners[1], corners[3], corners[2]};
        for (size_t k = 0; k < 4; ++k) {
            const std::uint8_t side = sideAfterCorner[k];
            patch.sides[side].pole = corners[k] == corners[(k + 1) % 4];
            if (!patch.sides[side].pole)
                addRun({side, true, cell.pieces[k], {corners[k], corners[(k + 1) % 4]}, grid});
        }
    }

    Complex finish(double reach) {
        DisjointSets same(made_.corners.size());
        cutEdges(reach, same);
        for (const Run& run : runs_) {
            if (run.piece.exists())
                followEdge(run);
            else
                joinByCorners(run);
        }
        for (Edge& edge : made_.edges)
            edge.corners = {same.root(edge.corners[0]), same.root(edge.corners[1])};
        made_.listUses();
        for (ComplexFace& face : made_.faces)
            if (face.net)
                linkSides(face, same);
        if (assertionsAreOn())
            made_.verify();
        return std::move(made_);
    }

private:
    /// What a face's loop passes between two of its corners.
    struct Run {
        std::uint8_t side;
        bool isWholeSide;
        EdgePiece piece;
        std::array<std::uint32_t, 2> corners;
        std::uint32_t grid = gpu::none; ///< The face, if it has one.
        std::uint32_t face = 0;
    };
    struct Cut {
        std::pair<std::uint32_t, double> place; ///< The edge, and its parameter.
        std::uint32_t corner;
        double shortest; ///< Of the sides that end there.
        const Path* path;
        std::uint32_t edge = 0; ///< The new one that starts there, or would.
    };

    std::uint32_t cornerAt(const Vec3& position) {
        const auto [entry, isNew] = byPosition_.try_emplace(position, countOf(made_.corners));
        if (isNew)
            made_.corners.push_back(position);
        return entry->second;
    }

    /// Two that coincide stay apart, since their points may move apart.
    std::uint32_t cornerOfPatch(std::uint32_t given) {
        const auto [entry, isNew] = ofPatches_.try_emplace(given, countOf(made_.corners));
        if (isNew)
            byPosition_.try_emplace(made_.corners.emplace_back(given_.corners[given]),
                                    entry->second);
        return entry->second;
    }

    void addRun(Run run) {
        run.face = countOf(made_.faces) - 1;
        runs_.push_back(run);
        const double length =
            glm::distance(made_.corners[run.corners[0]], made_.corners[run.corners[1]]);
        for (int end = 0; end < 2 && run.piece.exists(); ++end)
            cuts_.push_back({{run.piece.edge, run.piece.range[end]},
                             run.corners[static_cast<size_t>(end)],
                             length,
                             run.piece.path});
    }

    /// An edge between two corners that nearly coincide would give triangles of no area.
    void cutEdges(double reach, DisjointSets& same) {
        std::ranges::stable_sort(cuts_, {}, &Cut::place);
        std::vector<Cut> distinct;
        for (const Cut& cut : cuts_) {
            if (distinct.empty() || distinct.back().place != cut.place)
                distinct.push_back(cut);
            distinct.back().shortest = std::min(distinct.back().shortest, cut.shortest);
            same.join(distinct.back().corner, cut.corner);
        }
        cuts_ = std::move(distinct);
        for (size_t k = 0; k < cuts_.size(); ++k) {
            const Cut &from = cuts_[k], &to = cuts_[std::min(k + 1, cuts_.size() - 1)];
            cuts_[k].edge = countOf(made_.edges);
            if (&from == &to || from.place.first != to.place.first)
                continue;
            if (glm::distance(made_.corners[from.corner], made_.corners[to.corner]) <
                std::min(reach, mostMove * std::min(from.shortest, to.shortest)))
                same.join(from.corner, to.corner);
            else
                made_.edges.push_back({from.path->part(from.place.second, to.place.second),
                                       {from.corner, to.corner}});
        }
    }

    void followEdge(const Run& run) {
        const auto edgeAt = [&](double t) {
            return std::ranges::lower_bound(cuts_, std::pair(run.piece.edge, t), {}, &Cut::place)
                ->edge;
        };
        const std::uint32_t from = edgeAt(run.piece.range.x), to = edgeAt(run.piece.range.y);
        const std::uint32_t count = std::max(from, to) - std::min(from, to);
        for (std::uint32_t k = 0; k < count; ++k)
            made_.faces[run.face].loops[0].push_back({to < from ? from - 1 - k : from + k,
                                                      to < from, run.side,
                                                      run.isWholeSide && count == 1});
    }

    void joinByCorners(const Run& run) {
        ComplexFace& face = made_.faces[run.face];
        const auto [low, high] = std::minmax(run.corners[0], run.corners[1]);
        // As a point, the key can share the hash of those.
        const auto [entry, isNew] =
            inner_.try_emplace(Vec3(low, high, run.grid), countOf(made_.edges));
        if (isNew) {
            made_.edges.push_back({{}, run.corners});
            Polygon& curve =
                made_.edges.back().path.spans.emplace_back(sideOf(face.net->net, run.side));
            if (runsBackwards(run.side))
                std::ranges::reverse(curve);
        }
        face.loops[0].push_back({entry->second,
                                 made_.edges[entry->second].corners[0] != run.corners[0], run.side,
                                 true});
    }

    void linkSides(ComplexFace& face, DisjointSets& same) const {
        for (std::uint32_t& corner : face.net->corners)
            corner = same.root(corner);
        for (SideLink& link : face.net->sides)
            link = {gpu::none, false, link.pole};
        for (const Use& use : face.loops.empty() ? std::span<const Use>() : face.loops[0])
            if (!face.cell && made_.edges[use.edge].isSeam())
                face.net->sides[use.side] = {use.edge, use.isAgainstSide(), false};
    }

    const Complex& given_;
    Complex made_;
    std::vector<Run> runs_;
    std::vector<Cut> cuts_;
    std::unordered_map<Vec3, std::uint32_t, PointHash> byPosition_, inner_;
    std::unordered_map<std::uint32_t, std::uint32_t> ofPatches_;
};

} // namespace

Complex complexOfCells(const Complex& complex, std::span<const FaceCells> faces, double reach) {
    CellJoiner joiner(complex);
    std::vector<std::tuple<double, const FaceCells*, const Cell*>> byWidth;
    for (const FaceCells& own : faces) {
        if (complex.faces[own.face].source.isPatch)
            joiner.addPatch(complex.faces[own.face]);
        for (const Cell& cell : own.cells) {
            const Vec3 rising = cell.cornerAt(2) - cell.cornerAt(0),
                       falling = cell.cornerAt(3) - cell.cornerAt(1);
            byWidth.emplace_back(glm::length(glm::cross(rising, falling)) /
                                     (glm::length(rising) + glm::length(falling) + 1e-300),
                                 &own, &cell);
        }
    }
    // A seam's vertices are taken from the first of its faces. A sliver could not bear another's.
    std::ranges::sort(byWidth);
    for (const auto& [width, own, cell] : byWidth)
        joiner.addCell(complex.faces[own->face], own->isTurned ? turnedOver(*cell) : *cell,
                       own->isGrid ? own->face : gpu::none);
    return joiner.finish(reach);
}

} // namespace pqtess
