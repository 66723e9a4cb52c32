// A line of a grid runs right across it, and so is as near to the next as the most curved place on
// its way needs. That wastes triangles elsewhere, as towards the poles of a sphere. So the face's
// box is cut in two, again and again, wherever two grids save more than the seam between them
// costs. Cutting across u leaves the columns as they are and frees the rows, so one sweep from each
// end prices every such cut.

#include "meshing/core/panels.hpp"

#include "geometry/round_surface.hpp"

#include <algorithm>
#include <numeric>

namespace pqtess {
namespace {

/// In triangles of a grid, for each cell along a seam. Its two are listed, and take far longer.
constexpr double seamCost = 24;
/// The same under a limit on edges, where an uneven grid soon leaves its cells to the front.
constexpr double evenSeamCost = 8;
/// In triangles. A finer face keeps the panels that it had, so that its seams grow only as the
/// root.
constexpr double finestPanelling = 2e6;
/// A panel with fewer segments in a direction would be mostly rim.
constexpr double fewestSegments = 4;
/// A grid may have this many times the triangles that the front would make in the same place.
constexpr double mostWaste = 4;
/// The same under a limit on edges. Then more would mean angles below 20 degrees.
constexpr double mostEvenWaste = 1.6;
// In cells: from a panel's last line to the face's box, and to the middle of a seam. With a wider
// rim the front would have to add vertices, and with a narrower one it would make slivers.
constexpr double borderInset = 0.6, seamInset = 0.4;
/// In cells, from the outline. The second is what later samples on its edges may leave of that.
constexpr double clearance = 0.5, leastClearance = 0.4;
static_assert(leastClearance >= 2 * widestCellShift, "No shift may be clamped at a border");
/// In parameters. The triangulation's lattice must tell the lines well apart.
constexpr double narrowestCell = 0x1p-20;

glm::uvec2 oriented(int along, std::uint32_t k, std::uint32_t across) {
    return along == 0 ? glm::uvec2(k, across) : glm::uvec2(across, k);
}

class Divider {
public:
    Divider(const Probes& probes, double costOfSeam) : probes_(probes), seamCost_(costOfSeam) {
        const glm::uvec2 size = probes.size();
        for (size_t crossed = 0; crossed < 2; ++crossed) {
            for (std::uint32_t k = 0; k < size.x * size.y; ++k) {
                Vec2& demand = demands_[crossed].emplace_back(0);
                for (const Probes::Node* corner : probes.cornersOf({k % size.x, k / size.x}))
                    demand = glm::max(demand,
                                      corner->demands[crossed] * (probes.areas[k] > 0 ? 1. : 0.));
            }
        }
    }

    /// Appends each panel's range, and whether it is crossed.
    void divide(const CellRange& range, std::vector<std::pair<CellRange, bool>>& panels) const {
        Choice choice = choiceFor(range);
        // One cut saves nothing if both sides keep a worst place, as round the tube of a torus.
        for (const Cut& middle : choice.middles) {
            if (choice.best.triangles < choice.whole.triangles || middle.triangles == HUGE_VAL)
                continue;
            const double triangles = middle.seam + choiceFor(middle.parts[0]).least() +
                                     choiceFor(middle.parts[1]).least();
            if (triangles < choice.whole.triangles)
                choice.best = {middle.parts, triangles};
        }
        if (choice.best.triangles < choice.whole.triangles) {
            divide(choice.best.parts[0], panels);
            divide(choice.best.parts[1], panels);
        } else if (choice.whole.triangles > 0) {
            panels.emplace_back(range, choice.whole.crossed);
        }
    }

private:
    struct Price {
        double triangles = HUGE_VAL;
        double segments = 0; ///< In the direction of the sweep.
        double seam = 0;     ///< The cells of the face along the side where the sweep has stopped.
        bool crossed = false;
    };
    struct Cut {
        std::array<CellRange, 2> parts{};
        double triangles = HUGE_VAL; ///< Of both, with the cost of their seam,
        double seam = 0;             ///< which is this.
    };
    struct Choice {
        Price whole;
        Cut best;
        std::array<Cut, 2> middles;

        double least() const { return std::min(whole.triangles, best.triangles); }
    };

    Choice choiceFor(const CellRange& range) const {
        Choice choice;
        for (const int along : {0, 1}) {
            const std::vector<Price> first = sweep(range, along, false),
                                     second = sweep(range, along, true);
            choice.whole = first.back();
            for (std::uint32_t k = 1; k < first.size(); ++k) {
                const Price &a = first[k - 1], &b = second[first.size() - k - 1];
                if (std::min(a.segments, b.segments) < fewestSegments)
                    continue;
                const double seam = seamCost_ * (a.seam + b.seam) / 2;
                Cut cut{{range, range}, a.triangles + b.triangles + seam, seam};
                cut.parts[0].to[along] = cut.parts[1].from[along] = range.from[along] + k;
                if (cut.triangles < choice.best.triangles)
                    choice.best = cut;
                if (k == first.size() / 2)
                    choice.middles[static_cast<size_t>(along)] = cut;
            }
        }
        return choice;
    }

    /// For the first line of cells from one end, for the first two, and so on.
    std::vector<Price> sweep(const CellRange& range, int along, bool fromEnd) const {
        const std::uint32_t count = range.size()[along], width = range.size()[1 - along];
        const Vec2 step(probes_.lines[0][1] - probes_.lines[0][0],
                        probes_.lines[1][1] - probes_.lines[1][0]);
        std::vector<Price> prices(count);
        for (const bool crossed : {false, true}) {
            // For each line that runs with the sweep: its density, and its cells at a density of 1.
            std::vector<Vec2> lines(width, Vec2(0));
            double segments = 0;
            for (std::uint32_t k = 0; k < count; ++k) {
                const auto cellAt = [&](std::uint32_t across) {
                    const glm::uvec2 at =
                        range.from + oriented(along, fromEnd ? count - 1 - k : k, across);
                    return size_t{at.y} * probes_.size().x + at.x;
                };
                const std::vector<Vec2>& demands = demands_[crossed ? 1 : 0];
                double own = 0;
                for (std::uint32_t across = 0; across < width; ++across)
                    own = std::max(own, demands[cellAt(across)][along]);
                Price price{0, segments += own * step[along], 0, crossed};
                for (std::uint32_t across = 0; across < width; ++across) {
                    const double area = probes_.areas[cellAt(across)];
                    Vec2& line = lines[across];
                    line = {std::max(line.x, demands[cellAt(across)][1 - along]),
                            line.y + own * area};
                    price.triangles += 2 * line.x * line.y;
                    price.seam += line.x * area / step[along];
                }
                if (price.triangles < prices[k].triangles)
                    prices[k] = price;
            }
        }
        return prices;
    }

    const Probes& probes_;
    double seamCost_;
    std::array<std::vector<Vec2>, 2> demands_; ///< For each cell, by whether it is crossed.
};

template <class Visit>
void forEachCell(const CellRange& range, const Visit& visit) {
    for (std::uint32_t j = range.from.y; j < range.to.y; ++j)
        for (std::uint32_t i = range.from.x; i < range.to.x; ++i)
            visit(glm::uvec2(i, j));
}

PanelPlan planPanel(const Probes& probes, const CellRange& range, bool crossed) {
    const glm::uvec2 nodes = range.size() + 1U;
    std::vector<CellModel> models(size_t{nodes.x} * nodes.y);
    forEachCell(range, [&](const glm::uvec2& cell) {
        for (std::uint32_t k = 0; k < 4 && probes.areaAt(cell) > 0; ++k) {
            const glm::uvec2 at = cell + glm::uvec2(k % 2, k / 2), own = at - range.from;
            models[size_t{own.y} * nodes.x + own.x] = probes.nodeAt(at).models[crossed ? 1 : 0];
        }
    });
    const auto widest = [&](int along) {
        const std::vector<double>& line = probes.lines[static_cast<size_t>(along)];
        return std::vector(nodes[along],
                           (line[range.to[along]] - line[range.from[along]]) / fewestSegments);
    };
    Spacing spacing(models, {widest(0), widest(1)});
    spacing.widen(0);
    spacing.widen(1);
    for (std::vector<double>& scales : spacing.scales)
        for (double& scale : scales)
            scale = 1 / scale;
    return {range, crossed, std::move(spacing.scales)};
}

/// Gives each line an equal share of a density, which is linear between the probes.
std::vector<double> linesFrom(std::span<const double> probes, std::span<const double> densities,
                              const Vec2& insets) {
    const double step = probes[1] - probes[0];
    std::vector<double> sums{0};
    for (size_t k = 1; k < probes.size(); ++k)
        sums.push_back(sums.back() + step * (densities[k - 1] + densities[k]) / 2);
    const double cells = std::ceil(sums.back() - insets.x - insets.y),
                 share = sums.back() / (cells + insets.x + insets.y);
    std::vector<double> lines;
    for (size_t line = 0, k = 0; static_cast<double>(line) <= cells; ++line) {
        const double target = share * (insets.x + static_cast<double>(line));
        while (k + 2 < sums.size() && sums[k + 1] < target)
            ++k;
        const double left = target - sums[k], start = densities[k],
                     rise = (densities[k + 1] - start) / step;
        lines.push_back(probes[k] +
                        2 * left /
                            (start + std::sqrt(std::max(start * start + 2 * rise * left, 0.))));
    }
    return lines;
}

/// Makes the columns even, in the angle about the axis if there is one, and as narrow as the
/// narrowest.
void makeEven(const CoreTask& task, std::vector<double>& lines) {
    if (task.round)
        for (double& u : lines)
            u = task.round->turnAt(u, task.chart);
    double step = HUGE_VAL;
    for (size_t k = 1; k < lines.size(); ++k)
        step = std::min(step, lines[k] - lines[k - 1]);
    const double from = lines.front(), to = lines.back(),
                 cells = std::ceil((to - from) / step - 1e-9);
    lines.resize(static_cast<size_t>(cells) + 1);
    for (size_t k = 0; k < lines.size(); ++k) {
        const double place = std::lerp(from, to, static_cast<double>(k) / cells);
        lines[k] = task.round ? task.round->parameterOfTurn(place, task.chart) : place;
    }
}

GridLines linesOf(const Probes& probes, const PanelPlan& plan, const CoreTask& task) {
    GridLines lines;
    for (const int along : {0, 1}) {
        const auto axis = static_cast<size_t>(along);
        const std::vector<double>& all = probes.lines[axis];
        const bool goesRound = task.chart.axis(along).closed && all.back() - all.front() >= 1;
        const auto insetAt = [&](bool isOuter) {
            return isOuter && !goesRound ? borderInset : seamInset;
        };
        lines[axis] =
            linesFrom(std::span(all).subspan(plan.range.from[along], plan.range.size()[along] + 1),
                      plan.densities[axis],
                      {insetAt(plan.range.from[along] == 0),
                       insetAt(plan.range.to[along] + 1 == all.size())});
        if (along == 0 && task.hasEvenRows())
            makeEven(task, lines[axis]);
        for (double& t : lines[axis])
            t = task.chart.onTicks(Vec2(t))[along];
    }
    return lines;
}

bool hasDistinctLines(const GridLines& lines) {
    return std::ranges::all_of(lines, [](const std::vector<double>& line) {
        return line.size() > 1 && std::ranges::adjacent_find(line, [](double a, double b) {
                                      return !(b - a >= narrowestCell);
                                  }) == line.end();
    });
}

/// Those that start in one of the probes' wasteful cells.
Runs wastefulCells(const Probes& probes, const PanelPlan& plan, const GridLines& lines) {
    const auto firstFrom = [&](size_t along, std::uint32_t probe) {
        const std::vector<double>& line = lines[along];
        return static_cast<std::uint32_t>(
            std::ranges::lower_bound(line, probes.lines[along][probe]) - line.begin());
    };
    Runs cells;
    for (const auto& [row, from, to] : plan.wasteful)
        for (std::uint32_t j = firstFrom(1, row), end = firstFrom(1, row + 1); j < end; ++j)
            cells.push_back({j, firstFrom(0, from), firstFrom(0, to)});
    return united(std::move(cells));
}

} // namespace

Panelling planPanels(Probes probes, const CoreTask& task) {
    Panelling plan{std::move(probes)};
    std::vector<std::pair<CellRange, bool>> ranges;
    const bool limitsLength = task.budget.longestEdge < HUGE_VAL;
    forEachCell({{0, 0}, plan.probes.size()}, [&](const glm::uvec2& cell) {
        plan.byFrontAlone += plan.probes.trianglesAt(cell);
    });
    const double dearness = std::sqrt(std::max(plan.byFrontAlone / finestPanelling, 1.0));
    Divider(plan.probes, dearness * (limitsLength ? evenSeamCost : seamCost))
        .divide({{0, 0}, plan.probes.size()}, ranges);
    for (const auto& [range, crossed] : ranges) {
        PanelPlan panel = planPanel(plan.probes, range, crossed);
        const double before = plan.onGrids;
        forEachCell(range, [&](const glm::uvec2& cell) {
            const glm::uvec2 own = cell - panel.range.from;
            const auto& [us, vs] = panel.densities;
            const double onGrid = plan.probes.areaAt(cell) * (us[own.x] + us[own.x + 1]) *
                                  (vs[own.y] + vs[own.y + 1]) / 2,
                         listed = plan.probes.trianglesAt(cell);
            // A hole in the grid has a border too, which the front must meet.
            const bool isWasteful =
                onGrid >
                (limitsLength ? mostEvenWaste * listed : mostWaste * (listed + std::sqrt(onGrid)));
            if (isWasteful)
                panel.wasteful.push_back({cell.y, cell.x, cell.x + 1});
            (isWasteful ? plan.listed : plan.onGrids) += isWasteful ? listed : onGrid;
        });
        if (plan.onGrids > before)
            plan.panels.push_back(std::move(panel));
    }
    return plan;
}

std::vector<Panel> layPanels(const Panelling& plan, const CoreTask& task,
                             const Coverage& coverage) {
    std::vector<Panel> panels;
    for (const PanelPlan& own : plan.panels) {
        if (!std::ranges::all_of(own.densities, [](const std::vector<double>& densities) {
                return std::ranges::max(densities) < 1 / narrowestCell;
            }))
            continue;
        GridLines lines = linesOf(plan.probes, own, task);
        if (!hasDistinctLines(lines))
            continue;
        Runs cells = without(coverage.inside(lines, coverage.touched(lines, clearance)),
                             wastefulCells(plan.probes, own, lines));
        panels.push_back({std::move(lines), own.crossed, std::move(cells)});
    }
    return panels;
}

bool keepsClear(const Core& core, const Coverage& coverage) {
    return std::ranges::all_of(core.panels, [&](const Panel& panel) {
        return without(panel.cells, coverage.touched(panel.lines, leastClearance)) == panel.cells;
    });
}

} // namespace pqtess
