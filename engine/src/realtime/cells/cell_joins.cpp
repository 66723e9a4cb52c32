// Cells that come from one triangulation, or from one grid, meet wherever they have two corners in
// common. Along an edge of a grid, each face has corners of its own:
//
//     o-----------o-----------o      The two rows of sides are walked together. Every corner of
//     |   .   .   |  .    .   |      either ends a stretch, on which both sides then take their
//     o---o---o------o----o---o      vertices from one curve.

#include "realtime/cells/cell_joins.hpp"

#include "geometry/bicubic.hpp"
#include "shaders/include/realtime.h"

#include <algorithm>
#include <map>

namespace pqtess {
namespace {

/// The side of the net that runs from each corner of a cell to the next.
constexpr std::array<std::uint32_t, 4> sideAfterCorner{0, 3, 1, 2};

/// A side on an edge, seen in the direction of that edge.
struct SideOnEdge {
    std::uint32_t side;
    bool against;               ///< Whether the net's parameter runs the other way.
    std::array<size_t, 2> ends; ///< Which corners of its cell.
    Vec2 range;
};
using SideRow = std::vector<SideOnEdge>;

class CellJoiner {
public:
    CellJoiner(const Complex& complex, std::span<Cell> cells) : complex_(complex), cells_(cells) {}

    CellJoins join(const std::vector<char>& hasGrid, double reach) {
        for (std::uint32_t cell = 0; cell < cells_.size(); ++cell)
            for (size_t k = 0; k < 4; ++k)
                sort(cell, k, hasGrid);
        joinByCorners();
        for (auto& [edge, rows] : rows_) {
            for (SideRow& row : rows)
                std::ranges::sort(row, {}, [](const SideOnEdge& side) { return side.range.x; });
            std::ranges::transform(rows[rows[0].empty() ? 1 : 0],
                                   std::back_inserter(joins_.onEdges), &SideOnEdge::side);
            if (areAbreast(rows))
                mergeCorners(rows, reach);
        }
        for (Cell& cell : cells_)
            for (std::uint32_t& corner : cell.corners)
                if (const auto found = merged_.find(corner); found != merged_.end())
                    corner = found->second;
        for (const auto& [edge, rows] : rows_) {
            if (areAbreast(rows))
                joinRows(rows);
            else if (complex_.edges[edge].uses.size() > 1)
                cells_[rows[rows[0].empty() ? 1 : 0][0].side / 4].isPoor = true;
        }
        sortStretches();
        return std::move(joins_);
    }

private:
    using Rows = std::array<SideRow, 2>;

    /// Puts the side after a corner with those that it may meet.
    void sort(std::uint32_t index, size_t k, const std::vector<char>& hasGrid) {
        const Cell& cell = cells_[index];
        const std::uint32_t side = 4 * index + sideAfterCorner[k];
        const auto [edge, range] = cell.pieces[k];
        const auto [low, high] = std::minmax(cell.corners[k], cell.corners[(k + 1) % 4]);
        if (low == high)
            return;
        const std::span<const Use> uses =
            edge == gpu::none ? std::span<const Use>() : complex_.edges[edge].uses;
        if (std::ranges::none_of(uses, [&](const Use& use) { return hasGrid[use.face] != 0; }) ||
            std::ranges::count(uses, cell.face, &Use::face) == 0) {
            byCorners_.push_back({{hasGrid[cell.face] != 0 ? cell.face : gpu::none, low, high},
                                  side,
                                  edge != gpu::none});
            return;
        }
        const bool rises = range.x < range.y;
        const bool isFirst =
            uses.front().face == uses.back().face ? rises : cell.face == uses.front().face;
        const size_t next = (k + 1) % 4;
        rows_[edge][isFirst ? 0 : 1].push_back({side,
                                                rises == runsBackwards(side % 4),
                                                {rises ? k : next, rises ? next : k},
                                                rises ? range : Vec2(range.y, range.x)});
    }

    void joinByCorners() {
        std::ranges::stable_sort(byCorners_, {}, &KeyedSide::key);
        for (size_t k = 0; k < byCorners_.size(); ++k) {
            if (k == 0 || byCorners_[k].key != byCorners_[k - 1].key) {
                joins_.seams.emplace_back().reserve(2);
                if (byCorners_[k].isOnEdge)
                    joins_.onEdges.push_back(byCorners_[k].side);
            }
            joins_.seams.back().push_back(byCorners_[k].side);
        }
    }

    std::uint32_t cornerOf(const SideOnEdge& side, size_t end) const {
        return cells_[side.side / 4].corners[side.ends[end]];
    }
    const Vec3& positionOf(const SideOnEdge& side, size_t end) const {
        return cells_[side.side / 4].cornerAt(side.ends[end]);
    }

    /// Whether both rows run without a break between the same two corners, and the marks of one
    /// side would do for all their corners.
    bool areAbreast(const Rows& rows) const {
        const auto isBroken = [&](const SideRow& row) {
            return row.empty() ||
                   std::ranges::adjacent_find(row, [&](const SideOnEdge& a, const SideOnEdge& b) {
                       return cornerOf(a, 1) != cornerOf(b, 0);
                   }) != row.end();
        };
        return rows[0].size() + rows[1].size() < gpu::wholeMarks && !isBroken(rows[0]) &&
               !isBroken(rows[1]) && cornerOf(rows[0].front(), 0) == cornerOf(rows[1].front(), 0) &&
               cornerOf(rows[0].back(), 1) == cornerOf(rows[1].back(), 1);
    }

    /// A stretch between two corners that nearly coincide would give triangles of no area.
    void mergeCorners(const Rows& rows, double reach) {
        constexpr double mostShare = 0.01; // Of the sides that end there.
        for (size_t i = 0, j = 0; i + 1 < rows[0].size() && j + 1 < rows[1].size();) {
            const SideOnEdge &a = rows[0][i], &b = rows[1][j];
            const auto lengthOf = [&](const SideOnEdge& side) {
                return glm::distance(positionOf(side, 0), positionOf(side, 1));
            };
            const bool merges = glm::distance(positionOf(a, 1), positionOf(b, 1)) <=
                                std::min(reach, mostShare * std::min({lengthOf(a), lengthOf(b),
                                                                      lengthOf(rows[0][i + 1]),
                                                                      lengthOf(rows[1][j + 1])}));
            if (merges)
                merged_[cornerOf(b, 1)] = cornerOf(a, 1);
            i += merges || a.range.y <= b.range.y ? 1 : 0;
            j += merges || a.range.y > b.range.y ? 1 : 0;
        }
    }

    /// Where a side passes a point, in marks along the edge.
    std::uint32_t markOf(const SideOnEdge& side, const Vec3& point) const {
        const Cell& cell = cells_[side.side / 4];
        const Vec3* first = &cell.cornerAt(side.ends[0]);
        const std::ptrdiff_t step = (&cell.cornerAt(side.ends[1]) - first) / 3;
        const glm::dmat4x3 curve(first[0], first[step], first[2 * step], first[3 * step]);
        // Its speed is so even that the chord serves as its tangent.
        const Vec3 chord = curve[3] - curve[0];
        double t = 0;
        for (int round = 0; round < 4; ++round)
            t = std::clamp(t + glm::dot(point - curve * cubicBasis(t), chord) /
                                   (glm::dot(chord, chord) + 1e-300),
                           0.0, 1.0);
        return static_cast<std::uint32_t>(t * gpu::wholeMarks);
    }

    void joinRows(const Rows& rows) {
        std::array<size_t, 2> at{0, 0};
        std::array<std::uint32_t, 2> from{0, 0};
        for (std::uint32_t start = cornerOf(rows[0][0], 0); at[0] < rows[0].size();) {
            const std::array sides{rows[0][at[0]], rows[1][at[1]]};
            const std::array isLast{at[0] + 1 == rows[0].size(), at[1] + 1 == rows[1].size()};
            const size_t first =
                isLast[0] || (!isLast[1] && sides[1].range.y < sides[0].range.y) ? 1 : 0;
            const std::uint32_t end = cornerOf(sides[first], 1);
            std::array<std::uint32_t, 2> to{gpu::wholeMarks, gpu::wholeMarks};
            if (const size_t other = 1 - first;
                isLast[0] != isLast[1] || cornerOf(sides[other], 1) != end) {
                // Each side that may still end beside it is left a mark.
                const auto room = static_cast<std::uint32_t>(rows[first].size() - at[first]);
                to[other] = std::max(std::min(markOf(sides[other], positionOf(sides[first], 1)),
                                              gpu::wholeMarks - room),
                                     from[other] + 1);
            }
            if (from == std::array{0U, 0U} && to[0] == to[1] && to[0] == gpu::wholeMarks)
                joins_.seams.push_back({sides[0].side, sides[1].side});
            else
                addStretches(sides, from, to, {start, end});
            for (const size_t k : {0U, 1U}) {
                from[k] = to[k] % gpu::wholeMarks;
                at[k] += to[k] / gpu::wholeMarks;
            }
            start = end;
        }
    }

    void addStretches(const std::array<SideOnEdge, 2>& sides,
                      const std::array<std::uint32_t, 2>& from,
                      const std::array<std::uint32_t, 2>& to,
                      const std::array<std::uint32_t, 2>& corners) {
        for (const size_t k : {0U, 1U}) {
            Stretch stretch{sides[k].side,
                            from[k],
                            to[k],
                            static_cast<std::uint32_t>(joins_.stretches.size() ^ 1),
                            sides[0].against != sides[1].against,
                            corners};
            if (sides[k].against)
                std::tie(stretch.from, stretch.to, stretch.corners) =
                    std::tuple(gpu::wholeMarks - to[k], gpu::wholeMarks - from[k],
                               std::array{corners[1], corners[0]});
            joins_.stretches.push_back(stretch);
        }
    }

    /// Their partners follow them.
    void sortStretches() {
        const std::vector<Stretch> unsorted = joins_.stretches;
        const auto placeOf = [](const Stretch& stretch) {
            return std::pair(stretch.side, stretch.from);
        };
        std::vector<Stretch>& sorted = joins_.stretches;
        std::ranges::sort(sorted, {}, placeOf);
        for (Stretch& stretch : sorted)
            stretch.partner = static_cast<std::uint32_t>(
                std::ranges::lower_bound(sorted, placeOf(unsorted[stretch.partner]), {}, placeOf) -
                sorted.begin());
    }

    struct KeyedSide {
        std::array<std::uint32_t, 3> key; ///< The face if it has a grid, and the two corners.
        std::uint32_t side;
        bool isOnEdge;
    };

    const Complex& complex_;
    std::span<Cell> cells_;
    std::vector<KeyedSide> byCorners_;
    std::map<std::uint32_t, Rows> rows_;            ///< By edge, one for each use.
    std::map<std::uint32_t, std::uint32_t> merged_; ///< Corners, and what replaces them.
    CellJoins joins_;
};

} // namespace

CellJoins joinCells(const Complex& complex, const std::vector<char>& hasGrid, double reach,
                    std::span<Cell> cells) {
    return CellJoiner(complex, cells).join(hasGrid, reach);
}

} // namespace pqtess
