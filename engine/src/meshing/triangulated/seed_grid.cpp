#include "meshing/triangulated/seed_grid.hpp"

#include "meshing/edge_sampling.hpp"

namespace pqtess {
namespace {

/// Of the budget, for each direction. A cell has the sag of both.
constexpr double lineShare = 0.42;
/// In radians, however far below the budget the bend is.
constexpr double mostTurn = 0.8;
constexpr int probedCurves = 9;
/// Of a tube's width. A chord along it that sags more leaves the tube, and cannot be certified.
constexpr double tubeShare = 0.15;

/// The widest that the surface is round the other direction, if it is closed there.
double tubeWidthAlong(const Chart& chart, int along) {
    double widest = chart.axis(1 - along).closed ? 0 : HUGE_VAL;
    for (int probe = 0; probe < probedCurves && widest < HUGE_VAL; ++probe)
        widest = std::max(widest,
                          chart.isoPath(1 - along, probe / (probedCurves - 1.0)).box().diagonal());
    return widest;
}

} // namespace

GridLines evenLines(const Segments& segments) {
    GridLines lines;
    for (const auto& [along, count] : {std::pair{0U, segments.u}, {1U, segments.v}})
        for (int k = 0; k <= count; ++k)
            lines[along].push_back(static_cast<double>(k) / count);
    return lines;
}

GridLines linesFor(const Chart& chart, const ErrorBudget& budget) {

    GridLines lines;
    for (const int along : {0, 1}) {
        const ChartAxis& axis = chart.axis(along);
        const double sag =
            std::min(lineShare * budget.distance, tubeShare * tubeWidthAlong(chart, along));
        const ErrorBudget ofLines{
            sag, budget.angle > 0 ? std::min(budget.angle / 2, mostTurn) : mostTurn,
            budget.resolution, budget.longestEdge * lineShare,
            budget.angle > 0 ? budget.narrowestBend : budget.resolution};
        // Each span is divided for the curve across it that looks the hardest.
        std::vector<std::pair<double, Path>> hardest(axis.spans());
        for (int probe = 0; probe < probedCurves; ++probe) {
            Path curve = chart.isoPath(along, probe / (probedCurves - 1.0));
            for (size_t k = 0; k < hardest.size(); ++k) {
                Path span{{std::move(curve.spans[k])}};
                if (const double chords = chordsExpected(span, ofLines);
                    probe == 0 || chords > hardest[k].first)
                    hardest[k] = {chords, std::move(span)};
            }
        }
        std::vector<double>& line = lines[static_cast<size_t>(along)];
        for (size_t k = 0; k < hardest.size(); ++k) {
            const size_t count = sampleEdge(hardest[k].second, ofLines).size() - 1;
            for (size_t step = 0; step < count; ++step)
                line.push_back(axis.breaks[k] + axis.width(k) * static_cast<double>(step) /
                                                    static_cast<double>(count));
        }
        line.push_back(1);
    }
    return lines;
}

} // namespace pqtess
