// Each side of a coarse mesh becomes a cubic, along the model's edge or across the surface, and
// each triangle a bicubic with one side collapsed. A triangle whose cell misses the surface is
// split, and one whose curved side folds it over is flipped. Last, pairs of triangles that make a
// good four-sided cell are merged.

#include "realtime/cells/triangle_cells.hpp"

#include "support/parallel.hpp"

#include <algorithm>
#include <deque>
#include <numeric>

namespace pqtess {
namespace {

/// Mending ends after so many steps for each first triangle, since a crease or a cusp never fits.
constexpr size_t stepsPerTriangle = 8;
/// A cell that folds is split only if a side bulges by this many fits, and only so often. On a
/// plane that cures it. On a curved face it is mostly a sliver, whose halves fold too.
constexpr std::pair<double, int> onPlanes{0.5, 7}, onCurved{20, 4};
/// What a flip must add to the facing of the worse cell, so that flips end.
constexpr double leastGain = 1e-6;
/// The sine of the least and the greatest angle of a four-sided cell. Beyond, its rows would cross.
constexpr double leastSine = 0.05;

using Corners = std::array<CoarseMesh::Corner, 4>;

template <class Measure>
size_t mostOfThree(const Measure& measure) {
    return std::ranges::max({size_t{0}, size_t{1}, size_t{2}}, {}, measure);
}

class CellMaker {
public:
    CellMaker(CoarseMesh& mesh, std::span<const FaceMesh> faces, double fit)
        : mesh_(mesh), faces_(faces), fit_(fit) {}

    void mend() {
        std::deque<std::uint32_t> waiting(mesh_.triangles().size());
        std::iota(waiting.begin(), waiting.end(), 0);
        fits_.resize(waiting.size());
        parallelFor(fits_.size(),
                    [&](size_t k) { fits_[k] = fitOf(static_cast<std::uint32_t>(k)); });
        for (size_t steps = stepsPerTriangle * waiting.size(); !waiting.empty() && steps > 0;
             waiting.pop_front()) {
            const std::vector<std::uint32_t> changed = improve(waiting.front());
            steps -= changed.empty() ? 0 : 1;
            fits_.resize(mesh_.triangles().size());
            for (const std::uint32_t triangle : changed) {
                fits_[triangle] = fitOf(triangle);
                waiting.push_back(triangle);
            }
        }
    }

    /// Long sides are tried first, since they are the diagonals.
    std::vector<Cell> pair() const {
        std::vector<Cell> cells;
        std::vector<std::tuple<double, std::uint32_t, size_t>> diagonals;
        std::uint32_t other = 0;
        for (std::uint32_t triangle = 0; triangle < fits_.size(); ++triangle)
            for (size_t k = 0; k < 3; ++k)
                if (mesh_.quadAround(triangle, k, other) && triangle < other)
                    diagonals.emplace_back(-lengthOf(triangle, k), triangle, k);
        std::ranges::sort(diagonals);
        std::vector<bool> taken(fits_.size());
        for (const auto& [length, triangle, k] : diagonals) {
            const std::optional<Corners> quad =
                taken[triangle] ? std::nullopt : mesh_.quadAround(triangle, k, other);
            if (!quad || taken[other] || !isSquarish(*quad) || !pairsWell(triangle, *quad))
                continue;
            const CellFit fit = fitOf(triangle, *quad);
            if (fit.folds() || misses(triangle, fit))
                continue;
            taken[triangle] = taken[other] = true;
            cells.push_back(cellOf(triangle, *quad, fit));
        }
        for (std::uint32_t triangle = 0; triangle < fits_.size(); ++triangle)
            if (!taken[triangle])
                cells.push_back(cellOf(triangle, cornersOf(triangle), fits_[triangle]));
        return cells;
    }

private:
    CellTolerance toleranceOf(std::uint32_t triangle) const {
        return {fit_, faces_[mesh_.triangles()[triangle].face].gap};
    }

    Cell cellOf(std::uint32_t triangle, const Corners& corners, const CellFit& fit) const {
        const CoarseMesh::CurvedTriangle& source = mesh_.triangles()[triangle];
        Cell cell{.points = fit.points,
                  .face = source.face,
                  .isFlat = source.chart->affine(),
                  .isPoor = fit.folds() || misses(triangle, fit)};
        for (size_t k = 0; k < 4; ++k) {
            cell.corners[k] = corners[k].vertex;
            cell.pieces[k] = mesh_.pieceBetween(corners[k].vertex, corners[(k + 1) % 4].vertex);
        }
        return cell;
    }

    double lengthOf(std::uint32_t triangle, size_t k) const {
        return chordOf(mesh_.side(triangle, k).curve);
    }

    /// The corner that is opposite the most curved side becomes the pole, so that rows follow the
    /// curve.
    Corners withPole(std::uint32_t triangle, const std::array<CoarseMesh::Corner, 3>& c) const {
        const CellOutline outline =
            mesh_.outlineOf(*mesh_.triangles()[triangle].chart, {c[0], c[0], c[1], c[2]});
        const size_t base = mostOfThree([&](size_t k) { return bulgeOf(outline.sides[k + 1]); });
        return {c[(base + 2) % 3], c[(base + 2) % 3], c[base], c[(base + 1) % 3]};
    }
    Corners cornersOf(std::uint32_t triangle) const {
        return withPole(triangle, mesh_.triangles()[triangle].corners);
    }

    CellFit fitOf(std::uint32_t triangle, const Corners& corners) const {
        const Chart& chart = *mesh_.triangles()[triangle].chart;
        return fitCell(chart, mesh_.outlineOf(chart, corners), toleranceOf(triangle).precision());
    }
    CellFit fitOf(std::uint32_t triangle) const { return fitOf(triangle, cornersOf(triangle)); }

    bool misses(std::uint32_t triangle, const CellFit& fit) const {
        return fit.miss > toleranceOf(triangle).ofInside();
    }

    /// Opposite sides get the same segments. In a plane, a straight side would pass its needless
    /// ones on to its neighbour, where a fan keeps them to the curve.
    bool pairsWell(std::uint32_t triangle, const Corners& quad) const {
        const Chart& chart = *mesh_.triangles()[triangle].chart;
        if (!chart.affine())
            return true;
        const CellOutline outline = mesh_.outlineOf(chart, quad);
        const auto isCurved = [&](size_t k) { return bulgeOf(outline.sides[k]) > fit_; };
        return isCurved(0) == isCurved(2) && isCurved(1) == isCurved(3);
    }

    bool isSquarish(const Corners& quad) const {
        const auto at = [&](size_t k) { return mesh_.vertices()[quad[k % 4].vertex]; };
        for (size_t k = 0; k < 4; ++k) {
            const Vec3 in = at(k + 1) - at(k), out = at(k + 2) - at(k + 1);
            if (glm::length(glm::cross(in, out)) < leastSine * glm::length(in) * glm::length(out))
                return false;
        }
        return true;
    }

    std::vector<std::uint32_t> improve(std::uint32_t triangle) {
        for (size_t k = 0; k < 3; ++k)
            if (const CoarseMesh::Side& side = mesh_.side(triangle, k);
                side.triangles[0] == triangle && mesh_.missOf(side) > fit_)
                return mesh_.split(triangle, k);
        for (size_t k = 0; k < 3 && fits_[triangle].folds(); ++k) {
            std::uint32_t other = 0;
            const std::optional<Corners> q = mesh_.quadAround(triangle, k, other);
            const auto improves = [&](size_t a, size_t b, size_t c) {
                const CellFit fit =
                    fitOf(triangle, withPole(triangle, {(*q)[a], (*q)[b], (*q)[c]}));
                // On a plane a lesser fold is progress. On a curved face its long side may miss by
                // far.
                return mesh_.triangles()[triangle].chart->affine()
                           ? fit.facing >
                                 std::min(fits_[triangle].facing, fits_[other].facing) + leastGain
                           : !fit.folds();
            };
            if (q && improves(0, 1, 3) && improves(2, 3, 1))
                if (std::vector<std::uint32_t> changed = mesh_.flip(triangle, k); !changed.empty())
                    return changed;
        }
        if (fits_[triangle].folds()) {
            const size_t k =
                mostOfThree([&](size_t side) { return bulgeOf(mesh_.side(triangle, side).curve); });
            const CoarseMesh::CurvedTriangle& own = mesh_.triangles()[triangle];
            const auto [leastBulge, mostSplits] = own.chart->affine() ? onPlanes : onCurved;
            return bulgeOf(mesh_.side(triangle, k).curve) > leastBulge * fit_ &&
                           own.splits < mostSplits
                       ? mesh_.split(triangle, k)
                       : std::vector<std::uint32_t>();
        }
        const size_t k = mostOfThree([&](size_t side) { return lengthOf(triangle, side); });
        return misses(triangle, fits_[triangle]) &&
                       lengthOf(triangle, k) > toleranceOf(triangle).shortestSplit()
                   ? mesh_.split(triangle, k)
                   : std::vector<std::uint32_t>();
    }

    CoarseMesh& mesh_;
    std::span<const FaceMesh> faces_;
    double fit_;
    std::vector<CellFit> fits_; ///< Of each triangle.
};

} // namespace

std::vector<Cell> cellsFromTriangles(CoarseMesh& mesh, std::span<const FaceMesh> faces,
                                     double fit) {
    CellMaker maker(mesh, faces, fit);
    maker.mend();
    return maker.pair();
}

} // namespace pqtess
