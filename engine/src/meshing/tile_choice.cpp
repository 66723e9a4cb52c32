// The face's outline is traced with short chords and triangulated, which tells its inside. Samples
// of the metric there say how many segments each direction needs, and so where the lines go. A cell
// is chosen if its centre is inside and the outline keeps clear of it.
//
// Each tile has a fixed cost, and the rim's share of the triangles falls with the number of tiles
// along a side. The sum is least where that number goes with the cube root of the triangles.

#include "meshing/tile_choice.hpp"

#include "meshing/outline/domain.hpp"
#include "support/limits.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Below this, most of a face would be rim, and its tiles would have many triangles to spare.
constexpr double fewestTriangles = 50'000;
/// Along a side, by the cube root of the triangles. It is the fastest on spheres and height fields.
constexpr double tilesByRoot = 0.42;
constexpr double fewestInTile = 16; ///< Triangles. A tile with fewer is slower than they are.
constexpr double cellSide = 1.4;    ///< Of a grid's cell, in the metric.
/// Of a cell: the least width of the rim. It covers what the outline's chords cut off.
constexpr double clearance = 0.3;
constexpr double chordsAcross = 256;
/// A side, to pass over small faces at once. Two would fall on the flat rings of a torus.
constexpr int firstSamples = 3;

/// What a part of a chart needs.
struct Demand {
    double triangles = 0;
    Vec2 segments{0}; ///< Along each axis, for a whole unit of it.
};

template <class IsInside>
Demand demandOf(const Chart& chart, const ErrorBudget& budget, const Bounds& part, int steps,
                const IsInside& isInside) {
    const Vec2 step = Vec2(part.max - part.min) / static_cast<double>(steps);
    Demand demand;
    double count = 0;
    for (int k = 0; k < steps * steps; ++k) {
        const Vec2 uv = Vec2(part.min) + (Vec2(k % steps, k / steps) + 0.5) * step;
        if (!isInside(uv))
            continue;
        const SecondOrder point = chart.secondOrderAt(uv);
        const Metric metric =
            metricOf(point, normalOrZero(point.frame), budget, chart.box().diagonal(), false);
        demand.triangles += metric.density() * step.x * step.y / meanTriangleArea;
        demand.segments += glm::sqrt(Vec2(metric.e, metric.g)) / cellSide;
        ++count;
    }
    demand.segments /= std::max(count, 1.0);
    return demand;
}

/// The knots in a range, and lines between them so that a unit has about this many cells.
std::vector<double> linesIn(const ChartAxis& axis, double from, double to, double cells) {
    std::vector<double> lines;
    for (size_t span = 0; span < axis.spans(); ++span) {
        const double start = std::max(axis.breaks[span], from),
                     end = std::min(axis.breaks[span + 1], to);
        const int count =
            start < end ? std::max(static_cast<int>(std::lround((end - start) * cells)), 1) : 0;
        for (int k = 0; k < count; ++k)
            lines.push_back(std::lerp(start, end, static_cast<double>(k) / count));
    }
    lines.push_back(to);
    return lines;
}

/// Drops the cells that come within the clearance of a box in the parameters.
void keepClear(TileChoice& choice, const Vec2& low, const Vec2& high) {
    std::array<std::pair<size_t, size_t>, 2> ranges;
    for (size_t along = 0; along < 2; ++along) {
        const std::vector<double>& lines = choice.lines[along];
        const double room =
            clearance * (lines.back() - lines.front()) / static_cast<double>(lines.size());
        const auto firstAfter = [&](double t) {
            return static_cast<size_t>(std::upper_bound(lines.begin(), lines.end() - 1, t) -
                                       lines.begin());
        };
        ranges[along] = {std::max<size_t>(firstAfter(low[static_cast<int>(along)] - room), 1) - 1,
                         firstAfter(high[static_cast<int>(along)] + room)};
    }
    for (size_t j = ranges[1].first; j < ranges[1].second; ++j)
        for (size_t i = ranges[0].first; i < ranges[0].second; ++i)
            choice.chosen[choice.cellAt(i, j)] = 0;
}

void keepClear(TileChoice& choice, const Outline& outline) {
    for (const OutlineSegment& segment : outline.segments) {
        const auto [a, b] = outline.endsOf(segment);
        keepClear(choice, glm::min(a, b), glm::max(a, b));
        if (const Vec2 turns(segment.turns); turns != Vec2(0))
            keepClear(choice, glm::min(a, b) - turns, glm::max(a, b) - turns);
    }
    if (outline.onSeam) // It tells the rim which side of its loops it is on.
        keepClear(choice, glm::fract(*outline.onSeam), glm::fract(*outline.onSeam));
}

/// The rim would be pinched where two tiles touch at a corner alone.
void partDiagonals(TileChoice& choice) {
    for (bool changed = true; std::exchange(changed, false);) {
        for (size_t j = 1; j + 1 < choice.lines[1].size(); ++j) {
            for (size_t i = 1; i + 1 < choice.lines[0].size(); ++i) {
                const bool own = choice.has(i, j);
                if (own == choice.has(i - 1, j - 1) && own != choice.has(i - 1, j) &&
                    own != choice.has(i, j - 1)) {
                    choice.chosen[choice.cellAt(own ? i : i - 1, j)] = 0;
                    changed = true;
                }
            }
        }
    }
}

/// Short chords on the face's own edges, and none on the others.
std::vector<EdgeSamples> samplesAround(const Complex& complex, const ComplexFace& face,
                                       ErrorBudget budget) {
    std::vector<EdgeSamples> samples(complex.edges.size());
    budget.longestEdge = face.chart->box().diagonal() / chordsAcross;
    budget.distance = std::max(budget.distance, budget.longestEdge / chordsAcross);
    for (const std::vector<Use>& loop : face.loops)
        for (const Use& use : loop)
            samples[use.edge] =
                samplesAt(complex, use.edge, sampleEdge(complex.edges[use.edge].path, budget));
    return samples;
}

std::optional<TileChoice> chooseWithin(const FaceTask& task, double fewest) {
    const Chart& chart = task.chart();
    std::vector<EdgeSplit> none;
    Outline outline = outlineOf(task, {}, findFeet(task), none);
    const std::optional<Domain> domain = triangulateOutline(task, {}, {}, outline, none);
    if (!domain)
        return std::nullopt;
    Triangulation::Index near = domain->mesh.outgoing(0);
    const auto isInside = [&](const Vec2& uv) { return domain->contains(uv, near); };
    const Bounds part = domain->boxOf(outline, chart);
    const Demand demand = demandOf(chart, task.budget, part, 24, isInside);
    if (!(demand.triangles >= fewest && demand.triangles < maxTiledTriangles))
        return std::nullopt;

    const double tileSide =
        std::sqrt(demand.triangles / 2) / (tilesByRoot * std::cbrt(demand.triangles));
    TileChoice choice{{}, {}, domain->onLeft};
    for (const int along : {0, 1})
        choice.lines[static_cast<size_t>(along)] =
            linesIn(chart.axis(along), part.min[along], part.max[along],
                    std::min(demand.segments[along] / tileSide,
                             maxSegments / (part.max - part.min)[along]));
    const auto& [us, vs] = choice.lines;
    const size_t cells = (us.size() - 1) * (vs.size() - 1);
    if (fewestInTile * static_cast<double>(cells) > demand.triangles)
        return std::nullopt;
    choice.chosen.resize(cells);
    for (size_t j = 1; j + 2 < vs.size(); ++j)
        for (size_t i = 1; i + 2 < us.size(); ++i)
            choice.chosen[choice.cellAt(i, j)] =
                isInside(Vec2(us[i] + us[i + 1], vs[j] + vs[j + 1]) / 2.0) ? 1 : 0;
    keepClear(choice, outline);
    partDiagonals(choice);
    return std::ranges::count(choice.chosen, 1) > 0 ? std::optional(std::move(choice))
                                                    : std::nullopt;
}

} // namespace

std::optional<TileChoice> chooseTiles(const MeshingTask& task, size_t index,
                                      const ErrorBudget& budget) {
    const ComplexFace& face = task.complex.faces[index];
    if (!face.chart || face.net || task.options.segments ||
        (face.chart->affine() && !budget.limitsEdges()) ||
        demandOf(*face.chart, budget, {Vec3(0), Vec3(1)}, firstSamples, [](const Vec2&) {
            return true;
        }).triangles < fewestTriangles / 4)
        return std::nullopt;
    task.progress.poll();
    const std::vector<EdgeSamples> samples = samplesAround(task.complex, face, budget);
    try {
        return chooseWithin({task.complex,
                             samples,
                             face,
                             face.chart,
                             budget,
                             {},
                             widestGapIn(task.complex),
                             false,
                             false,
                             Attempt::Free,
                             {}},
                            fewestTriangles);
    } catch (const Error&) {
        return std::nullopt; // Meshing the face whole will tell what is wrong with its loops.
    }
}

} // namespace pqtess
