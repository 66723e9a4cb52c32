// Each side of a coarse mesh becomes a cubic, along the model's edge or across the surface, and
// each triangle a bicubic with one side collapsed. A triangle whose cell misses the surface is
// split, and one whose curved side folds it over gets other sides. Last, pairs of triangles that
// make a good four-sided cell are merged.

#include "realtime/cells/triangle_cells.hpp"

#include "support/parallel.hpp"

#include <algorithm>
#include <deque>
#include <numeric>

namespace pqtess {
namespace {

/// Mending ends after so many steps for each first triangle, since a crease or a cusp never fits.
constexpr size_t stepsPerTriangle = 8;
/// An edge is split against a fold only if it bulges by this many fits, and only so often. Beyond
/// that the fold is a cusp or a sliver, whose halves fold too.
constexpr double leastBulge = 0.5;
constexpr int mostSplits = 7;
/// What a flip must add to the facing of the worse cell, so that flips end.
constexpr double leastGain = 1e-6;
/// Of the angle between the tangents of a four-sided cell. Below it, two triangles are sounder.
constexpr double leastSine = 0.05;
/// The same, for a triangle that is too thin to take up a neighbour's bulge.
constexpr double needleSine = 0.2;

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
            // What could not be unfolded before may have a way out now.
            for (const std::uint32_t triangle : changed)
                for (size_t k = 0; k < 3; ++k)
                    for (const std::uint32_t beside : mesh_.side(triangle, k).triangles)
                        if (fits_[beside].folds() && std::ranges::count(changed, beside) == 0)
                            waiting.push_back(beside);
        }
        missesEdge_.resize(fits_.size());
        for (const std::uint32_t triangle : waiting)
            for (size_t k = 0; k < 3; ++k)
                if (mesh_.missOf(mesh_.side(triangle, k)) > fit_)
                    missesEdge_[triangle] = true;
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
            if (!quad || taken[other] || missesEdge_[triangle] || missesEdge_[other] ||
                !pairsWell(triangle, *quad))
                continue;
            const CellFit fit = fitOf(triangle, *quad);
            if (fit.facing < leastSine || misses(triangle, fit))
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
                  .normal = fit.normal,
                  .isFlat = source.chart->affine(),
                  .isPoor = fit.folds() || missesEdge_[triangle] || misses(triangle, fit)};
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

    /// Of a triangle that is not in the mesh yet. One that both folds and misses is of no use.
    double facingOf(std::uint32_t like, const std::array<CoarseMesh::Corner, 3>& corners) const {
        const CellFit fit = fitOf(like, withPole(like, corners));
        return fit.folds() && misses(like, fit) ? -HUGE_VAL : fit.facing;
    }

    /// The first flip after which both triangles face better than leastBeside(other triangle).
    template <class Least>
    std::vector<std::uint32_t> flipAgainstFold(std::uint32_t triangle, const Least& leastBeside) {
        for (size_t k = 0; k < 3; ++k) {
            std::uint32_t other = 0;
            if (const std::optional<Corners> quad = mesh_.quadAround(triangle, k, other)) {
                const auto& [a, b, c, d] = *quad;
                if (facingOf(triangle, {a, b, d}) > leastBeside(other) &&
                    facingOf(triangle, {c, d, b}) > leastBeside(other))
                    if (std::vector<std::uint32_t> changed = mesh_.flip(triangle, k);
                        !changed.empty())
                        return changed;
            }
        }
        return {};
    }

    /// A straight side that cuts through a curved one is led round it, over a new vertex in the
    /// triangle beyond. Places are tried ever nearer to each end of that side.
    std::vector<std::uint32_t> detourAgainstFold(std::uint32_t triangle) {
        const Chart& chart = *mesh_.triangles()[triangle].chart;
        for (const double reach : {0.5, 0.15, 0.04}) {
            for (size_t way = 0; way < 6; ++way) {
                std::uint32_t other = 0;
                const std::optional<Corners> quad = mesh_.quadAround(triangle, way / 2, other);
                if (!quad)
                    continue;
                const auto& [a, b, c, d] = *quad;
                const auto [end, far, apex] = inOneTurn(
                    chart, std::array{(way % 2 == 0 ? a : c).uv, (way % 2 == 0 ? c : a).uv, b.uv});
                const CoarseMesh::Corner m =
                    mesh_.addCorner(chart, glm::mix(end, glm::mix(far, apex, 0.7), reach));
                if (facingOf(triangle, {a, m, d}) > 0 && facingOf(triangle, {m, c, d}) > 0 &&
                    facingOf(triangle, {a, b, m}) > 0 && facingOf(triangle, {b, c, m}) > 0)
                    return mesh_.split(triangle, way / 2, m);
            }
        }
        return {};
    }

    /// An edge folds its triangle if it bulges past the next side. In a thin strip that may be
    /// since the far border is still a chord, so the edges of the neighbours count too.
    std::vector<std::uint32_t> splitAgainstFold(std::uint32_t triangle) {
        std::tuple<double, std::uint32_t, size_t> most{0, triangle, 0};
        const auto considerEdgesOf = [&](std::uint32_t owner) {
            for (size_t k = 0; k < 3; ++k)
                if (const CoarseMesh::Side& side = mesh_.side(owner, k); side.piece.exists())
                    most = std::max(most, {bulgeOf(side.curve), owner, k});
        };
        considerEdgesOf(triangle);
        for (size_t k = 0; k < 3; ++k)
            if (std::uint32_t other = 0; mesh_.quadAround(triangle, k, other))
                considerEdgesOf(other);
        const auto [bulge, owner, k] = most;
        return bulge > leastBulge * fit_ + toleranceOf(triangle).gap &&
                       mesh_.triangles()[triangle].splits < mostSplits
                   ? mesh_.split(owner, k)
                   : std::vector<std::uint32_t>();
    }

    std::vector<std::uint32_t> flipToUnfold(std::uint32_t triangle) {
        return flipAgainstFold(triangle, [](std::uint32_t) { return 0.0; });
    }

    /// A lesser fold is progress too, and so is a needle that gets wider.
    std::vector<std::uint32_t> flipToImprove(std::uint32_t triangle) {
        return flipAgainstFold(triangle, [&](std::uint32_t other) {
            return std::min(fits_[triangle].facing, fits_[other].facing) + leastGain;
        });
    }

    /// An edge may bulge across several needles, of which the farther ones have to give way first.
    std::vector<std::uint32_t> widenNeighbour(std::uint32_t triangle) {
        for (size_t k = 0; k < 3; ++k)
            if (std::uint32_t other = 0;
                mesh_.quadAround(triangle, k, other) && fits_[other].facing < needleSine)
                if (std::vector<std::uint32_t> changed = flipToImprove(other); !changed.empty())
                    return changed;
        return {};
    }

    /// Takes the first cure that applies. Those that add the least come first.
    std::vector<std::uint32_t> unfold(std::uint32_t triangle) {
        for (const auto cure :
             {&CellMaker::flipToUnfold, &CellMaker::detourAgainstFold, &CellMaker::flipToImprove,
              &CellMaker::widenNeighbour, &CellMaker::splitAgainstFold})
            if (std::vector<std::uint32_t> changed = (this->*cure)(triangle); !changed.empty())
                return changed;
        return {};
    }

    std::vector<std::uint32_t> improve(std::uint32_t triangle) {
        for (size_t k = 0; k < 3; ++k)
            if (const CoarseMesh::Side& side = mesh_.side(triangle, k);
                side.triangles[0] == triangle && mesh_.missOf(side) > fit_)
                return mesh_.split(triangle, k);
        if (fits_[triangle].folds())
            return unfold(triangle);
        const size_t k = mostOfThree([&](size_t side) { return lengthOf(triangle, side); });
        return misses(triangle, fits_[triangle]) &&
                       lengthOf(triangle, k) > toleranceOf(triangle).shortestSplit()
                   ? mesh_.split(triangle, k)
                   : std::vector<std::uint32_t>();
    }

    CoarseMesh& mesh_;
    std::span<const FaceMesh> faces_;
    double fit_;
    std::vector<CellFit> fits_;    ///< Of each triangle.
    std::vector<bool> missesEdge_; ///< The same, for those that mending had no steps left for.
};

} // namespace

std::vector<Cell> cellsFromTriangles(CoarseMesh& mesh, std::span<const FaceMesh> faces,
                                     double fit) {
    CellMaker maker(mesh, faces, fit);
    maker.mend();
    return maker.pair();
}

} // namespace pqtess
