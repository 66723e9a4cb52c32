// A frame gives each cell an even grid. That costs least where the cell's rows follow the lines of
// curvature, as the lines of the chart do on most faces: a cylinder then needs no segments along
// its rulings, where skew or three-sided cells need five times the triangles.
//
// Each pair of opposite chains is cut abreast, first at the joints of both. The corners inside come
// from the Coons patch of the border in (u,v). A cell that misses or folds has its whole column or
// row divided, until none does. The faces beyond the edges need not be cut in the same places.

#include "realtime/cells/cell_grid.hpp"

#include "realtime/cells/cell_fit.hpp"

#include <algorithm>
#include <map>

namespace pqtess {
namespace {

/// Of a chain: joints this near to those of the opposite one are joined by one cut.
constexpr double abreastShare = 2e-3;
/// Of a side's chord. An arc of 100 degrees has this, and the normals at its ends are within one.
constexpr double mostSideBulge = 0.21;
constexpr double cellsInTurn = 4;
/// At once. More would spread a local miss over a whole interval.
constexpr double mostParts = 4;
constexpr int mostGridRounds = 12;

/// A line of the grid, between the low and the high chain of one axis.
struct GridCut {
    Vec2 shares;
    std::array<ChainPoint, 2> ends{}; ///< Not for the axis that a band has no chains along.

    double share() const { return (shares.x + shares.y) / 2; }
};

struct GridCell {
    Cell cell;
    bool isPoor = false; ///< Whether it folds or misses.
    Vec2 parts{1};       ///< That it wants along each axis.
};

/// The shares at which two chains are cut, so that no cell has a joint within a side.
std::vector<Vec2> sharesAtJoints(const std::array<Chain, 2>& chains) {
    // The faces beyond have their corners at the points of the chains, so the finer is cut there
    // too.
    const std::vector<double> low = chains[0].joints(chains[0].points() >= chains[1].points()),
                              high = chains[1].joints(chains[0].points() <= chains[1].points());
    std::vector<Vec2> shares{Vec2(0)};
    for (size_t i = 0, j = 0; i + 1 < low.size() || j + 1 < high.size();) {
        const Vec2 last = shares.back(), next(low[i], high[j]),
                   ahead = (next - last) / (1.0 - last);
        const bool pairs =
            i + 1 < low.size() && j + 1 < high.size() && std::abs(ahead.x - ahead.y) < abreastShare;
        const glm::bvec2 takes(pairs || ahead.x < ahead.y, pairs || ahead.x >= ahead.y);
        shares.push_back(
            glm::mix(glm::mix(last, Vec2(1), std::min(ahead.x, ahead.y)), next, takes));
        i += takes.x ? 1 : 0;
        j += takes.y ? 1 : 0;
    }
    shares.emplace_back(1);
    return shares;
}

class CellGrid {
public:
    CellGrid(const Chart& chart, const FaceBorder& border, const CellTolerance& tolerance)
        : chart_(chart), border_(border), tolerance_(tolerance) {
        for (const size_t axis : {0U, 1U})
            for (const Vec2& shares :
                 border[axis] ? sharesAtJoints(*border[axis]) : std::vector{Vec2(0), Vec2(1)})
                cuts_[axis].push_back(cutAt(axis, shares));
        const std::array parts{fewestParts(0), fewestParts(1)};
        divide(0, parts[0]);
        divide(1, parts[1]);
    }

    std::vector<Cell> refine(size_t mostCells) {
        for (int round = 0; round < mostGridRounds && intervals(0) * intervals(1) <= mostCells;
             ++round) {
            std::array parts{std::vector(intervals(0), 1.0), std::vector(intervals(1), 1.0)};
            std::vector<Cell> cells;
            bool isDone = true;
            for (size_t i = 0; i < intervals(0); ++i) {
                for (size_t j = 0; j < intervals(1); ++j) {
                    const GridCell& made = cellAt(i, j);
                    if (made.isPoor && made.parts == Vec2(1))
                        return {};
                    parts[0][i] = std::max(parts[0][i], made.parts.x);
                    parts[1][j] = std::max(parts[1][j], made.parts.y);
                    isDone = isDone && made.parts == Vec2(1);
                    cells.push_back(made.cell);
                }
            }
            if (isDone)
                return cells;
            divide(0, parts[0]);
            divide(1, parts[1]);
        }
        return {};
    }

private:
    size_t intervals(size_t axis) const { return cuts_[axis].size() - 1; }

    GridCut cutAt(size_t axis, const Vec2& shares) const {
        const auto& chains = border_[axis];
        return chains ? GridCut{shares, {(*chains)[0].at(shares.x), (*chains)[1].at(shares.y)}}
                      : GridCut{shares};
    }

    void divide(size_t axis, const std::vector<double>& parts) {
        const std::vector<GridCut> old = std::exchange(cuts_[axis], {});
        for (size_t k = 0; k < parts.size(); ++k) {
            cuts_[axis].push_back(old[k]);
            for (int part = 1; part < parts[k]; ++part)
                cuts_[axis].push_back(
                    cutAt(axis, glm::mix(old[k].shares, old[k + 1].shares, part / parts[k])));
        }
        cuts_[axis].push_back(old.back());
    }

    /// No cell may go far round a closed surface, nor have two sides that are points.
    std::vector<double> fewestParts(size_t axis) const {
        const auto along = static_cast<int>(axis);
        const auto& across = border_[1 - axis];
        const bool isLens =
            across && (*across)[0].isPoint() && (*across)[1].isPoint() && intervals(axis) == 1;
        std::vector<double> parts(intervals(axis), isLens ? 2 : 1);
        for (size_t k = 0; k < parts.size() && chart_.axis(along).closed; ++k) {
            const auto coordinateAt = [&](size_t cut) {
                return cornerAt(axis == 0 ? cut : 0, axis == 0 ? 0 : cut).uv[along];
            };
            parts[k] = std::max(
                parts[k], std::ceil(cellsInTurn * (coordinateAt(k + 1) - coordinateAt(k)) - 0.3));
        }
        return parts;
    }

    /// The end of a cut, if that corner of the grid lies on one of this axis's chains.
    const ChainPoint* onChain(size_t axis, const std::array<size_t, 2>& at) const {
        const size_t across = at[1 - axis];
        return border_[axis] && (across == 0 || across == intervals(1 - axis))
                   ? &cuts_[axis][at[axis]].ends[across == 0 ? 0 : 1]
                   : nullptr;
    }

    ChartPoint cornerAt(size_t i, size_t j) const {
        for (const size_t axis : {0U, 1U})
            if (const ChainPoint* point = onChain(axis, {i, j}))
                return *point;
        // The last cut of a band is its first again, and must have the same bits.
        if (!border_[1] && i == intervals(0))
            return {cornerAt(0, j).position, cornerAt(0, j).uv + Vec2(1, 0)};
        if (!border_[0] && j == intervals(1))
            return {cornerAt(i, 0).position, cornerAt(i, 0).uv + Vec2(0, 1)};
        const Vec2 shares(cuts_[0][i].share(), cuts_[1][j].share());
        if (!border_[0] && !border_[1])
            return {chart_.at(shares).position, shares};
        const Vec2 uv =
            chart_.clamped(coons(i, j, shares, [](const ChainPoint& end) { return end.uv; }));
        return {chart_.at(uv).position + coons(i, j, shares,
                                               [&](const ChainPoint& end) {
                                                   return end.position - chart_.at(end.uv).position;
                                               }),
                uv};
    }

    /// Blends a value that is known on the chains.
    template <class ValueOf>
    std::invoke_result_t<ValueOf, ChainPoint> coons(size_t i, size_t j, const Vec2& shares,
                                                    const ValueOf& valueOf) const {
        const auto between = [&](const GridCut& cut, double share) {
            return glm::mix(valueOf(cut.ends[0]), valueOf(cut.ends[1]), share);
        };
        if (!border_[0] || !border_[1])
            return border_[0] ? between(cuts_[0][i], shares.y) : between(cuts_[1][j], shares.x);
        return between(cuts_[0][i], shares.y) + between(cuts_[1][j], shares.x) -
               glm::mix(between(cuts_[0].front(), shares.y), between(cuts_[0].back(), shares.y),
                        shares.x);
    }

    const GridCell& cellAt(size_t i, size_t j) {
        const std::array key{cuts_[0][i].share(), cuts_[0][i + 1].share(), cuts_[1][j].share(),
                             cuts_[1][j + 1].share()};
        const auto known = cells_.find(key);
        return (known != cells_.end() ? known : cells_.emplace(key, makeCell(i, j)).first)->second;
    }

    GridCell makeCell(size_t i, size_t j) const {
        const std::array<std::array<size_t, 2>, 4> places{
            {{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}}};
        std::array<ChartPoint, 4> corners{};
        std::ranges::transform(places, corners.begin(),
                               [&](const auto& at) { return cornerAt(at[0], at[1]); });
        GridCell made{};
        CellOutline outline{{},
                            inOneTurn(chart_, std::array{corners[0].uv, corners[1].uv,
                                                         corners[2].uv, corners[3].uv})};
        Vec2 lengths(0), misses(0);
        size_t first = 0;
        for (size_t k = 0; k < 4; ++k) {
            // Each side is made in its rising direction, so that both its cells get the same.
            const size_t from = k < 2 ? k : (k + 1) % 4, to = k < 2 ? k + 1 : k;
            const auto axis = static_cast<int>(k % 2);
            const ChainPoint* start = onChain(k % 2, places[from]);
            EdgePiece piece = start ? start->ahead : EdgePiece{};
            piece.range.y = start ? onChain(k % 2, places[to])->arriving : 0;
            const CubicSamples side =
                piece.exists() ? sideAlong(piece, corners[from].position, corners[to].position)
                               : sideAcross(chart_, corners[from], corners[to]);
            outline.sides[k] = k < 2 ? side : backwards(side);
            made.cell.pieces[k] = k < 2 ? piece : piece.reversed();
            first = chordOf(side) == 0 ? k : first;
            lengths[axis] = std::max(lengths[axis], chordOf(side));
            misses[axis] = std::max(misses[axis], missAlong(piece, side) / tolerance_.fit);
            if (bulgeOf(side) > mostSideBulge * chordOf(side) + tolerance_.fit)
                made.parts[axis] = 2;
        }

        // A side that is a point comes first.
        CellOutline turned = outline;
        const auto turn = [&](auto& four) {
            std::ranges::rotate(four, four.begin() + static_cast<int>(first));
        };
        turn(turned.sides);
        turn(turned.uvs);
        turn(made.cell.pieces);
        const CellFit fit = fitCell(chart_, turned, tolerance_.precision());
        made.cell.points = fit.points;
        made.cell.normal = fit.normal;
        const double miss = fit.miss / tolerance_.ofInside();
        made.isPoor = miss > 1 || fit.folds();
        if (miss > 1) {
            const int axis = axisToBlame(outline, lengths, fit.miss);
            misses[axis] =
                std::max(misses[axis], lengths[axis] > tolerance_.shortestSplit() ? miss : 0);
        }
        // The error of a side falls with up to the sixth power of its length.
        made.parts =
            glm::max(made.parts, glm::min(glm::ceil(glm::pow(misses, Vec2(1.0 / 6))), mostParts));
        if (const int axis = lengths.x > lengths.y ? 0 : 1;
            fit.folds() && made.parts == Vec2(1) && lengths[axis] > tolerance_.shortestSplit())
            made.parts[axis] = 2;
        return made;
    }

    /// That of the sides which miss the surface most; or the longer, if they do not explain it.
    int axisToBlame(const CellOutline& outline, const Vec2& lengths, double miss) const {
        constexpr double leastShare = 0.1; // Of the cell's miss.
        Vec2 misses(0);
        for (size_t k = 0; k < 4; ++k) {
            const auto axis = static_cast<int>(k % 2);
            misses[axis] =
                std::max(misses[axis], missAcross(chart_, outline.sides[k], outline.uvs[k],
                                                  outline.uvs[(k + 1) % 4]));
        }
        const Vec2 blame = std::max(misses.x, misses.y) > leastShare * miss ? misses : lengths;
        return blame.x > blame.y ? 0 : 1;
    }

    const Chart& chart_;
    const FaceBorder& border_;
    CellTolerance tolerance_;
    std::array<std::vector<GridCut>, 2> cuts_;
    std::map<std::array<double, 4>, GridCell> cells_; ///< By the shares of their cuts.
};

} // namespace

std::vector<Cell> gridOfCells(const Chart& chart, const FaceBorder& border,
                              const CellTolerance& tolerance, size_t mostCells) {
    return CellGrid(chart, border, tolerance).refine(mostCells);
}

} // namespace pqtess
