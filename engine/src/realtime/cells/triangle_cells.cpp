// Each side of a coarse mesh becomes a cubic, along the model's edge or across the surface, and
// each triangle a bicubic with one side collapsed. A triangle whose cell misses the surface is
// split, and one whose curved side folds it over gets other sides. Last, pairs of triangles that
// make a good four-sided cell are merged.

#include "realtime/cells/triangle_cells.hpp"

#include "geometry/bicubic.hpp"
#include "realtime/cells/rulings.hpp"

#include <algorithm>
#include <deque>
#include <numeric>

namespace pqtess {
namespace {

/// Mending ends after so many steps, and so many more for each first triangle, since a crease or a
/// cusp never fits.
constexpr size_t spareSteps = 200, stepsPerTriangle = 16;
/// An edge is split against a fold only if it bulges by this many fits, and only so often. Beyond
/// that the fold is a cusp or a sliver, whose halves fold too.
constexpr double leastBulge = 0.5;
constexpr int mostSplits = 9;
/// In chords of its edge: a triangle with a longer side is a needle.
constexpr double needleLength = 6;
/// After one split, so that it stays a local change.
constexpr size_t mostFlips = 200;
/// What a flip must add to the facing of the worse cell, so that flips end.
constexpr double leastGain = 1e-6;
/// Of a new triangle's length. Float32 could not tell which way a thinner one faces.
constexpr double leastWidth = 1e-5;
/// Of the angle between the tangents of a four-sided cell. Below it, two triangles are sounder.
constexpr double leastSine = 0.05;

using Corner = CoarseMesh::Corner;
using Corners = std::array<Corner, 4>;
using Changed = std::vector<std::uint32_t>;

template <class Measure>
size_t mostOfThree(const Measure& measure) {
    return std::ranges::max({size_t{0}, size_t{1}, size_t{2}}, {}, measure);
}

Cell cellOf(const CoarseMesh& mesh, const Corners& corners, Cell cell) {
    for (size_t k = 0; k < 4; ++k)
        cell.pieces[k] = mesh.pieceBetween(corners[k], corners[(k + 1) % 4]);
    return cell;
}

class CellMaker {
public:
    CellMaker(CoarseMesh& mesh, const CellTolerance& tolerance)
        : mesh_(mesh), tolerance_(tolerance) {}

    /// Returns whether all cells are then good.
    bool mend() {
        std::deque<std::uint32_t> waiting(mesh_.triangles().size());
        std::iota(waiting.begin(), waiting.end(), 0);
        for (const std::uint32_t triangle : waiting)
            fits_.push_back(fitOf(cornersOf(triangle)));
        for (size_t steps = spareSteps + stepsPerTriangle * waiting.size(); !waiting.empty();
             waiting.pop_front()) {
            const Changed changed = improve(waiting.front());
            if (!changed.empty() && steps-- == 0)
                return false;
            fits_.resize(mesh_.triangles().size());
            for (const std::uint32_t triangle : changed) {
                fits_[triangle] = fitOf(cornersOf(triangle));
                waiting.push_back(triangle);
            }
            // What could not be unfolded before may have a way out now.
            for (const std::uint32_t triangle : changed)
                for (size_t k = 0; k < 3; ++k)
                    for (const std::uint32_t beside : mesh_.side(triangle, k).triangles)
                        if (fits_[beside].folds() && std::ranges::count(changed, beside) == 0)
                            waiting.push_back(beside);
        }
        return std::ranges::none_of(fits_,
                                    [&](const CellFit& fit) { return fit.folds() || misses(fit); });
    }

    /// The pairs that save the most come first.
    std::vector<Cell> pair() const {
        std::vector<Choice> alone, pairs;
        for (std::uint32_t triangle = 0; triangle < fits_.size(); ++triangle)
            alone.push_back(cheapestOf(triangle));
        for (std::uint32_t triangle = 0, other = 0; triangle < fits_.size(); ++triangle) {
            for (size_t k = 0; k < 3; ++k) {
                const std::optional<Corners> quad = mesh_.quadAround(triangle, k, other);
                if (!quad || other < triangle)
                    continue;
                Choice both = choiceOf(*quad, fitOf(*quad), {triangle, other});
                both.cost -= alone[triangle].cost + alone[other].cost;
                if (both.cost < 0 && both.fit.facing >= leastSine && !misses(both.fit))
                    pairs.push_back(both);
            }
        }
        std::ranges::stable_sort(pairs, {}, &Choice::cost);
        std::vector<Cell> cells;
        std::vector<bool> taken(fits_.size());
        for (const std::vector<Choice>* choices : {&pairs, &alone}) {
            for (const auto& [corners, fit, triangles, cost] : *choices) {
                if (taken[triangles[0]] || taken[triangles[1]])
                    continue;
                taken[triangles[0]] = taken[triangles[1]] = true;
                cells.push_back(
                    cellOf(mesh_, corners, {fit.points, {}, fit.normal, mesh_.chart().affine()}));
            }
        }
        return cells;
    }

private:
    /// One way to make a cell of a triangle, or of two.
    struct Choice {
        Corners corners;
        CellFit fit;
        std::array<std::uint32_t, 2> triangles;
        double cost;
    };

    Choice choiceOf(const Corners& corners, const CellFit& fit,
                    const std::array<std::uint32_t, 2>& triangles) const {
        // In triangles: what a frame pays for the cell itself, and what it is worth to have none
        // backwards.
        constexpr double ofCell = 0.5, ofRisk = 4;
        const std::array safe = safeSegmentsOf(fit.points, mesh_.chart().affine());
        const double risk = std::ranges::min(safe) == 0 ? ofRisk : 0;
        return {corners, fit, triangles,
                ofCell + risk +
                    trianglesOf(fit, mesh_.outlineOf(corners), safe, tolerance_.usual())};
    }

    /// Any corner may be the pole. In a plane the first choice is the best.
    Choice cheapestOf(std::uint32_t triangle) const {
        Choice best = choiceOf(cornersOf(triangle), fits_[triangle], {triangle, triangle});
        Corners corners = best.corners;
        for (int turn = 0; turn < 2 && !mesh_.chart().affine(); ++turn) {
            corners = {corners[2], corners[2], corners[3], corners[0]};
            const Choice other = choiceOf(corners, fitOf(corners), best.triangles);
            if (other.cost < best.cost && !other.fit.folds() && !misses(other.fit))
                best = other;
        }
        return best;
    }

    /// The corner that is opposite the most curved side becomes the pole, so that rows follow the
    /// curve. In a plane, two curved sides meet in the pole instead, and are then the rails of a
    /// ladder.
    Corners withPole(const std::array<Corner, 3>& c) const {
        const CellOutline outline = mesh_.outlineOf({c[0], c[0], c[1], c[2]});
        const std::array bulges{bulgeOf(outline.sides[1]), bulgeOf(outline.sides[2]),
                                bulgeOf(outline.sides[3])};
        const bool isLadder =
            mesh_.chart().affine() && std::ranges::count_if(bulges, [&](double bulge) {
                                          return bulge > tolerance_.fit;
                                      }) == 2;
        const size_t base =
            mostOfThree([&](size_t k) { return isLadder ? -bulges[k] : bulges[k]; });
        return {c[(base + 2) % 3], c[(base + 2) % 3], c[base], c[(base + 1) % 3]};
    }
    Corners cornersOf(std::uint32_t triangle) const {
        return withPole(mesh_.triangles()[triangle].corners);
    }

    CellFit fitOf(const Corners& corners) const {
        return fitCell(mesh_.chart(), mesh_.outlineOf(corners), tolerance_.precision());
    }
    bool misses(const CellFit& fit) const { return fit.miss > tolerance_.ofInside(); }

    /// Of a triangle that is not in the mesh yet. One that both folds and misses is of no use, nor
    /// one that lies along a line.
    double facingOf(const std::array<Corner, 3>& corners) const {
        const CellFit fit = fitOf(withPole(corners));
        const TangentFrame middle = frameOfBicubic(fit.points, Vec2(0.5));
        const bool isSliver = glm::length(glm::cross(middle.du, middle.dv)) <
                              leastWidth * glm::dot(middle.dv, middle.dv);
        return isSliver || (fit.folds() && misses(fit)) ? -HUGE_VAL : fit.facing;
    }

    /// The flip that leaves the worse of its two triangles best, if that gains anything.
    Changed flip(std::uint32_t triangle) {
        std::pair<double, size_t> best{-HUGE_VAL, 0};
        for (size_t k = 0; k < 3; ++k) {
            std::uint32_t other = 0;
            if (const std::optional<Corners> quad = mesh_.quadAround(triangle, k, other)) {
                const auto& [a, b, c, d] = *quad;
                const double facing = std::min(facingOf({a, b, d}), facingOf({c, d, b}));
                if (facing > std::min(fits_[triangle].facing, fits_[other].facing) + leastGain)
                    best = std::max(best, {facing, k});
            }
        }
        return best.first > -HUGE_VAL ? mesh_.flip(triangle, best.second) : Changed();
    }

    /// A straight side that cuts through a curved one is led round it, over a new vertex in the
    /// triangle beyond. Places are tried ever nearer to each end of that side.
    Changed detour(std::uint32_t triangle) {
        for (const double reach : {0.5, 0.15, 0.04}) {
            for (size_t way = 0; way < 6; ++way) {
                std::uint32_t other = 0;
                const std::optional<Corners> quad = mesh_.quadAround(triangle, way / 2, other);
                if (!quad)
                    continue;
                const auto& [a, b, c, d] = *quad;
                const auto [end, far, apex] =
                    inOneTurn(mesh_.chart(), std::array{(way % 2 == 0 ? a : c).uv,
                                                        (way % 2 == 0 ? c : a).uv, b.uv});
                const Corner m = mesh_.addCorner(glm::mix(end, glm::mix(far, apex, 0.7), reach));
                if (facingOf({a, m, d}) > 0 && facingOf({m, c, d}) > 0 && facingOf({a, b, m}) > 0 &&
                    facingOf({b, c, m}) > 0)
                    return mesh_.split(triangle, way / 2, m);
            }
        }
        return {};
    }

    size_t longestSideOf(std::uint32_t triangle) const {
        return mostOfThree([&](size_t side) { return chordOf(mesh_.curve(triangle, side)); });
    }

    /// Lawson's flips from these triangles outwards, but none that makes a fold. Adds the others
    /// that it changes.
    void restoreDelaunay(Changed& changed) {
        for (size_t next = 0; next < changed.size() && next < mostFlips; ++next) {
            for (size_t k = 0; k < 3; ++k) {
                std::uint32_t other = 0;
                const std::optional<Corners> quad = mesh_.quadAround(changed[next], k, other);
                if (!quad)
                    continue;
                const auto& [a, b, c, d] = *quad;
                const auto cosineAt = [&](const Corner& apex) {
                    const Vec3 at = mesh_.pointOf(apex).position;
                    return glm::dot(glm::normalize(mesh_.pointOf((*quad)[0]).position - at),
                                    glm::normalize(mesh_.pointOf((*quad)[2]).position - at));
                };
                if (cosineAt(b) + cosineAt(d) < -leastGain && facingOf({a, b, d}) > 0 &&
                    facingOf({c, d, b}) > 0)
                    std::ranges::copy(mesh_.flip(changed[next], k), std::back_inserter(changed));
            }
        }
    }

    /// Halves of its short side would only make a needle thinner. So the longest sides are followed
    /// until they grow no more, and the last is halved (Rivara, 1997). That brings vertices ever
    /// nearer to it.
    Changed widen(std::uint32_t needle) {
        std::uint32_t triangle = needle, other = 0;
        const auto lengthOf = [&](std::uint32_t of) {
            return chordOf(mesh_.curve(of, longestSideOf(of)));
        };
        while (mesh_.quadAround(triangle, longestSideOf(triangle), other) &&
               lengthOf(other) > lengthOf(triangle))
            triangle = other;
        Changed changed = mesh_.split(triangle, longestSideOf(triangle));
        restoreDelaunay(changed);
        if (!changed.empty())
            changed.push_back(needle);
        return changed;
    }

    /// An edge folds its triangle if it bulges past the next side. In a thin strip that may be
    /// since the far border is still a chord, so the edges of the neighbours count too.
    Changed splitEdge(std::uint32_t triangle) {
        std::tuple<double, std::uint32_t, size_t> most{0, triangle, 0};
        const auto considerEdgesOf = [&](std::uint32_t owner) {
            for (size_t k = 0; k < 3; ++k)
                if (mesh_.side(owner, k).piece.exists())
                    most = std::max(most, {bulgeOf(mesh_.curve(owner, k)), owner, k});
        };
        considerEdgesOf(triangle);
        for (size_t k = 0; k < 3; ++k)
            if (std::uint32_t other = 0; mesh_.quadAround(triangle, k, other))
                considerEdgesOf(other);
        const auto [bulge, owner, k] = most;
        if (bulge <= leastBulge * tolerance_.fit + tolerance_.gap ||
            mesh_.triangles()[triangle].splits >= mostSplits)
            return {};
        // On a curved face a needle is wanted: it follows a ruling.
        const bool isNeedle = chordOf(mesh_.curve(triangle, longestSideOf(triangle))) >
                              needleLength * chordOf(mesh_.curve(owner, k));
        return isNeedle && mesh_.chart().affine() ? widen(triangle) : mesh_.split(owner, k);
    }

    Changed improve(std::uint32_t triangle) {
        const std::array<Corner, 3> corners = mesh_.triangles()[triangle].corners;
        for (size_t k = 0; k < 3; ++k)
            if (missAlong(mesh_.pieceBetween(corners[k], corners[(k + 1) % 3]),
                          mesh_.curve(triangle, k)) > tolerance_.fit)
                return mesh_.split(triangle, k);
        // The cures that add the least come first.
        for (const auto cure : {&CellMaker::flip, &CellMaker::detour, &CellMaker::splitEdge})
            if (Changed changed = fits_[triangle].folds() ? (this->*cure)(triangle) : Changed();
                !changed.empty())
                return changed;
        const size_t k = longestSideOf(triangle);
        return misses(fits_[triangle]) &&
                       chordOf(mesh_.curve(triangle, k)) > tolerance_.shortestSplit()
                   ? mesh_.split(triangle, k)
                   : Changed();
    }

    CoarseMesh& mesh_;
    CellTolerance tolerance_;
    std::vector<CellFit> fits_; ///< Of each triangle.
};

} // namespace

std::vector<Cell> cellsFromTriangles(CoarseMesh mesh, const CellTolerance& tolerance) {
    followRulings(mesh, tolerance.usual() / 4);
    CellMaker maker(mesh, tolerance);
    return maker.mend() ? maker.pair() : std::vector<Cell>();
}

std::vector<Cell> facetsOf(const CoarseMesh& mesh) {
    std::vector<Cell> cells;
    for (const CoarseMesh::CurvedTriangle& triangle : mesh.triangles()) {
        const auto& [a, b, c] = triangle.corners;
        const Vec3 pole = mesh.pointOf(a).position;
        const CubicSamples base = straightSide(mesh.pointOf(c).position, mesh.pointOf(b).position);
        Cell cell{{}, {}, glm::cross(base[3] - pole, base[0] - pole), true};
        for (size_t k = 0; k < 4; ++k)
            std::ranges::copy(straightSide(pole, base[k]), &cell.points[4 * k]);
        cell.normal = cell.normal == Vec3(0) ? cell.normal : glm::normalize(cell.normal);
        cells.push_back(cellOf(mesh, {a, a, b, c}, cell));
    }
    return cells;
}

} // namespace pqtess
