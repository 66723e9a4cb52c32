// A triangulation lists every vertex, and a grid streams from a few numbers and is proven many
// times as fast. So the inside of a face that needs many triangles is cut out as tiles: rectangles
// in its parameters, each a Bezier net and a face of its own. The face keeps the rim around them,
// and their outline becomes a hole in it. From then on the tiles are neighbours like any other.
//
//         .-----------------.
//        /   +--+--+--+--+   \        The rim is triangulated.
//       |    |  |  |  |  +--+ |
//        \   +--+--+--+--+--+/        Each tile gets a grid.
//         '-----------------'

#include "meshing/tiling.hpp"

#include "geometry/bernstein.hpp"
#include "meshing/tile_choice.hpp"
#include "support/invariant.hpp"
#include "support/parallel.hpp"

#include <map>

namespace pqtess {
namespace {

/// Adds the corners and edges of one face's tiles to a complex, and makes the tiles.
class Tiler {
public:
    Tiler(Complex& complex, ComplexFace& face, const TileChoice& choice)
        : complex_(complex), face_(face), chart_(*face.chart), choice_(choice) {}

    std::vector<ComplexFace> cut() {
        std::vector<ComplexFace> tiles;
        for (size_t j = 0; j + 1 < choice_.lines[1].size(); ++j)
            for (size_t i = 0; i + 1 < choice_.lines[0].size(); ++i)
                if (choice_.has(i, j))
                    tiles.push_back(tileAt(i, j));
        addHoles();
        return tiles;
    }

private:
    Net netAt(const Vec2& low, const Vec2& high) const {
        const ChartAxis &u = chart_.axis(0), &v = chart_.axis(1);
        const size_t i = u.spanOf((low.x + high.x) / 2), j = v.spanOf((low.y + high.y) / 2);
        const Vec2 start(u.breaks[i], v.breaks[j]), size(u.width(i), v.width(j));
        const Vec2 from = (low - start) / size, to = (high - start) / size;
        Net net = restricted(restricted(chart_.net(i, j), Direction::U, from.x, to.x), Direction::V,
                             from.y, to.y);
        normalizeWeights(net);
        return net;
    }

    std::uint32_t cornerAt(size_t i, size_t j, const Vec4& point) {
        const auto [entry, isNew] = corners_.try_emplace({i, j}, complex_.corners.size());
        if (isNew)
            complex_.corners.push_back(project(point));
        return entry->second;
    }

    std::uint32_t edgeBetween(std::uint32_t from, std::uint32_t to, const Polygon& side) {
        const auto [entry, isNew] = edges_.try_emplace({from, to}, complex_.edges.size());
        if (isNew)
            complex_.edges.push_back({Path{{side}}, {from, to}});
        return entry->second;
    }

    ComplexFace tileAt(size_t i, size_t j) {
        const Vec2 low(choice_.lines[0][i], choice_.lines[1][j]),
            high(choice_.lines[0][i + 1], choice_.lines[1][j + 1]);
        SurfacePatch patch{.net = netAt(low, high), .sides = {}, .slack = chart_.slack()};
        patch.rational = hasWeights(patch.net.points);
        std::array<Vec2, 4> uvs{};
        for (unsigned corner = 0; corner < 4; ++corner) {
            const size_t across = corner % 2, up = corner / 2;
            patch.corners[corner] =
                cornerAt(i + across, j + up, patch.net.at(across * patch.net.m, up * patch.net.n));
            uvs[corner] = {chart_.axis(0).toKnot(choice_.lines[0][i + across]),
                           chart_.axis(1).toKnot(choice_.lines[1][j + up])};
        }
        const std::array hasNeighbour{choice_.has(i, j - 1), choice_.has(i, j + 1),
                                      choice_.has(i - 1, j), choice_.has(i + 1, j)};
        std::vector<Use> loop;
        for (const std::uint8_t side : std::array<std::uint8_t, 4>{0, 3, 1, 2}) {
            const std::uint32_t from = patch.corners[cornerOfSide(side, 0)],
                                to = patch.corners[cornerOfSide(side, 1)];
            const Polygon own = sideOf(patch.net, side);
            const std::uint32_t edge = edgeBetween(from, to, own);
            patch.sides[side].seam = edge;
            patch.slack = std::max(patch.slack, gapBound(own, complex_.edges[edge].path.spans[0]));
            loop.push_back({edge, runsBackwards(side), side, true});
            // The rim passes the edge the other way, if it too is on the left of its loops.
            if (const bool reversed = runsBackwards(side) != choice_.onLeft; !hasNeighbour[side])
                rim_[reversed ? to : from] = {edge, reversed};
        }
        return {.source = face_.source,
                .net = std::move(patch),
                .loops = {std::move(loop)},
                .uvs = uvs,
                .reversed = face_.reversed,
                .inCavity = face_.inCavity,
                .isTile = true,
                .body = face_.body,
                .gap = face_.gap};
    }

    void addHoles() {
        while (!rim_.empty()) {
            std::vector<Use>& loop = face_.loops.emplace_back();
            for (auto next = rim_.begin(); next != rim_.end();) {
                const Use use = loop.emplace_back(next->second);
                rim_.erase(next);
                next = rim_.find(complex_.edges[use.edge].corners[use.reversed ? 0 : 1]);
            }
        }
    }

    Complex& complex_;
    ComplexFace& face_;
    const Chart& chart_;
    const TileChoice& choice_;
    std::map<std::pair<size_t, size_t>, std::uint32_t> corners_;
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> edges_;
    std::map<std::uint32_t, Use>
        rim_; ///< The rim's uses of the tiles' edges, by their first corner.
};

} // namespace

std::optional<Complex> tileLargeFaces(const MeshingTask& task) {
    const std::vector<ComplexFace>& faces = task.complex.faces;
    std::vector<std::optional<TileChoice>> choices(faces.size());
    parallelFor(faces.size(),
                [&](size_t k) { choices[k] = chooseTiles(task, k, task.budgets[k]); });
    if (std::ranges::none_of(choices, [](const auto& choice) { return choice.has_value(); }))
        return std::nullopt;

    Complex tiled = task.complex;
    std::vector<ComplexFace> whole = std::exchange(tiled.faces, {});
    for (size_t k = 0; k < whole.size(); ++k) {
        std::vector<ComplexFace> tiles;
        if (const std::optional<TileChoice>& choice = choices[k])
            tiles = Tiler(tiled, whole[k], *choice).cut();
        tiled.faces.push_back(std::move(whole[k]));
        std::ranges::move(tiles, std::back_inserter(tiled.faces));
    }
    tiled.listUses();
    if (assertionsAreOn())
        tiled.verify();
    return tiled;
}

} // namespace pqtess
