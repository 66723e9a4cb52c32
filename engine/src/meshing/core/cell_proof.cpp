// On a plane or a round surface the cells of a row are one cell, moved along or turned about the
// axis, so one proof serves the row. On any other surface each cell gets the bound of
// certify/certificate.hpp. Its residuals are computed, and its remainder is shared with the cells
// beside it, since that grows with every span and shift. docs/guarantees.md has the argument.

#include "meshing/core/cell_proof.hpp"

#include "certify/round_certificate.hpp"
#include "geometry/chart_row.hpp"
#include "support/parallel.hpp"

#include <tbb/enumerable_thread_specific.h>

namespace pqtess {
namespace {

/// The cosine between a triangle and the surface at its corners. Anything less is left to the
/// front.
constexpr double leastCellFacing = 0.5;
/// Cells that share a remainder. Finding it costs about as much as three of them.
constexpr std::uint32_t cellsInGroup = 12;
/// A task of this many takes a few milliseconds, which repays bounds of its own.
constexpr std::uint64_t cellsInTask = 1 << 15;

struct CellCorner {
    Vec3 position, normal;
};

CellCorner cornerOf(const TangentFrame& frame) {
    return {frame.position, normalOrZero(frame)};
}

/// What Inspector::inspectShape() asks, with room to spare.
class CellShape {
public:
    explicit CellShape(const ErrorBudget& budget)
        : resolution_(2 * budget.resolution), longest_(budget.longestEdge * budget.longestEdge),
          leastCosine_(budget.angle > 0 ? std::cos(budget.angle) : -2) {}

    /// Returns twice the triangle's area as a vector, or nothing if it fails.
    std::optional<Vec3> areaOf(const CellCorner& a, const CellCorner& b,
                               const CellCorner& c) const {
        const Vec3 ab = b.position - a.position, ac = c.position - a.position, bc = ac - ab;
        const Vec3 area = glm::cross(ab, ac);
        const double squared = glm::dot(area, area),
                     longest = largestOf(glm::dot(ab, ab), glm::dot(ac, ac), glm::dot(bc, bc)),
                     facing = -largestOf(-glm::dot(area, a.normal), -glm::dot(area, b.normal),
                                         -glm::dot(area, c.normal)),
                     cosine =
                         -largestOf(-glm::dot(a.normal, b.normal), -glm::dot(b.normal, c.normal),
                                    -glm::dot(c.normal, a.normal));
        const bool passes =
            squared > resolution_ * resolution_ * longest && longest <= longest_ &&
            facing * std::abs(facing) > leastCellFacing * leastCellFacing * squared &&
            cosine >= leastCosine_;
        return passes ? std::optional(area) : std::nullopt;
    }

private:
    double resolution_, longest_, leastCosine_;
};

/// The cells that have passed, and six times their volume.
struct Passed {
    Runs cells;
    double volume = 0;

    void add(const RowRun& run, double volumeOfEach) {
        if (!cells.empty() && cells.back().row == run.row && cells.back().to == run.from)
            cells.back().to = run.to;
        else
            cells.push_back(run);
        volume += volumeOfEach * (run.to - run.from);
    }
};

Passed proveEvenRows(const Panel& panel, const CoreTask& task, const Vec3& apex) {
    const CellShape shape(task.budget);
    Passed passed;
    for (const RowRun& run : panel.cells) {
        double volume = 0;
        const auto passes = [&](const std::array<glm::uvec2, 3>& triangle) {
            std::array<CellCorner, 3> corners{};
            std::array<Site, 3> sites;
            for (size_t k = 0; k < 3; ++k) {
                corners[k] = cornerOf(task.chart.at(panel.uvAt(triangle[k])));
                sites[k] = {panel.uvAt(triangle[k]), corners[k].position};
            }
            const std::optional<Vec3> area = shape.areaOf(corners[0], corners[1], corners[2]);
            volume += glm::dot(area.value_or(Vec3(0)), corners[0].position - apex);
            return area &&
                   (!task.round ||
                    certifyOnRound(*task.round, sites, cellShare * task.budget.distance).passes);
        };
        if (std::ranges::all_of(panel.trianglesOf({run.from, run.row}), passes))
            passed.add(run, volume);
    }
    return passed;
}

/// Proves some runs of a panel, in their order.
class CellProver {
public:
    /// `columns` are those of the panel, with their middles between them.
    CellProver(const Panel& panel, const CoreTask& task, ChartBounds& bounds,
               const ChartColumns& columns, const Vec3& apex)
        : panel_(panel), chart_(task.chart), bounds_(bounds), shape_(task.budget),
          limit_(cellShare * task.budget.distance), apex_(apex),
          lines_{Line{ChartRow(columns)}, Line{ChartRow(columns)}}, middle_(columns) {
        for (Line& line : lines_)
            line.nodes.resize(panel.lines[0].size());
    }

    Passed prove(std::span<const RowRun> runs) {
        for (const auto& [row, from, to] : runs) {
            Line &below = lineAt(row, from, to), &above = lineAt(row + 1, from, to);
            middle_.moveTo((panel_.lines[1][row] + panel_.lines[1][row + 1]) / 2);
            Fit left = fitOf(middle_.at(size_t{2} * from), below.nodes[from], above.nodes[from]);
            for (std::uint32_t first = from; first < to; first += cellsInGroup) {
                const RowRun group{row, first, std::min(first + cellsInGroup, to)};
                for (std::uint32_t k = first; k < group.to; ++k)
                    cells_[k - first] = measure(below, above, k, left);
                judge(group);
            }
        }
        return std::move(passed_);
    }

private:
    struct Fit {
        double error;
        Vec2 shift; ///< Its magnitudes.
    };
    /// A vertex, and the edge to its right. Each knows the row for which it was last worked out.
    struct Node : CellCorner {
        Fit edge{};
        std::uint32_t row = gpu::none, edgeRow = gpu::none;
    };
    struct Line {
        ChartRow chart;
        std::vector<Node> nodes{};
        std::uint32_t row = gpu::none;
    };
    struct Cell {
        double quadratic; ///< Infinite if its shape fails.
        std::array<Vec2, 3> shifts;
        double volume;
    };

    static Fit fitOf(const TangentFrame& middle, const Node& a, const Node& b) {
        const Vec3 sag = middle.position - (a.position + b.position) * 0.5;
        const Vec2 shift = shiftOnGrid(middle, sag, Vec2(1));
        return {glm::length(sag + middle.du * shift.x + middle.dv * shift.y), glm::abs(shift)};
    }

    /// With the nodes of these cells up to date.
    Line& lineAt(std::uint32_t row, std::uint32_t from, std::uint32_t to) {
        Line& line = lines_[row % 2];
        if (std::exchange(line.row, row) != row)
            line.chart.moveTo(panel_.lines[1][row]);
        for (size_t k = from; k <= to; ++k) {
            Node* node = &line.nodes[k];
            const bool needsEdge = k > from && std::exchange(node[-1].edgeRow, row) != row;
            const TangentFrame middle = needsEdge ? line.chart.at(2 * k - 1) : TangentFrame{};
            if (std::exchange(node->row, row) != row)
                static_cast<CellCorner&>(*node) = cornerOf(line.chart.at(2 * k));
            if (needsEdge)
                node[-1].edge = fitOf(middle, node[-1], *node);
        }
        return line;
    }

    /// Takes the fit of its left edge, and leaves that of its right one.
    Cell measure(const Line& below, const Line& above, size_t column, Fit& upright) {
        const Node &a = below.nodes[column], &b = below.nodes[column + 1],
                   &c = above.nodes[column + 1], &d = above.nodes[column];
        const bool crossed = panel_.crossed;
        const Fit diagonal = fitOf(middle_.at(2 * column + 1), crossed ? b : a, crossed ? d : c);
        const Fit left = std::exchange(upright, fitOf(middle_.at(2 * column + 2), b, c)),
                  &right = upright;
        const std::optional<Vec3> lower = shape_.areaOf(a, b, crossed ? d : c),
                                  upper = shape_.areaOf(crossed ? b : a, c, d);
        if (!lower || !upper)
            return {HUGE_VAL, {}, 0};
        return {
            std::max(quadraticPeak(a.edge.error, (crossed ? left : right).error, diagonal.error),
                     quadraticPeak(d.edge.error, (crossed ? right : left).error, diagonal.error)),
            {glm::max(a.edge.shift, d.edge.shift), glm::max(left.shift, right.shift),
             diagonal.shift},
            glm::dot(*lower, a.position - apex_) + glm::dot(*upper, c.position - apex_)};
    }

    /// One that holds for all these cells; infinite if a shift might leave its bounds.
    double restOf(const RowRun& run, std::span<const Cell> cells) {
        const std::vector<double>& us = panel_.lines[0];
        const Vec2 low = panel_.uvAt({run.from, run.row}),
                   high = panel_.uvAt({run.to, run.row + 1});
        Vec2 narrowest = high - low, widest(0, narrowest.y);
        std::array<Vec2, 3> shifts{};
        for (std::uint32_t k = run.from; k < run.to; ++k) {
            narrowest.x = std::min(narrowest.x, us[k + 1] - us[k]);
            widest.x = std::max(widest.x, us[k + 1] - us[k]);
            for (size_t edge = 0; edge < 3; ++edge)
                shifts[edge] = glm::max(shifts[edge], cells[k - run.from].shifts[edge]);
        }
        const Vec2 most = glm::max(glm::max(shifts[0], shifts[1]), shifts[2]);
        if (!glm::all(glm::lessThanEqual(most, widestCellShift * narrowest)))
            return HUGE_VAL;
        const Vec2 reach = most * (4.0 / 3);
        return restOfCell(bounds_.over({chart_.clamped(low - reach), chart_.clamped(high + reach)},
                                       negligibleInCell * limit_),
                          widest, shifts);
    }

    void judge(const RowRun& group) {
        const double shared = restOf(group, cells_);
        for (std::uint32_t k = group.from; k < group.to; ++k) {
            const Cell& cell = cells_[k - group.from];
            const RowRun own{group.row, k, k + 1};
            if (cell.quadratic + shared <= limit_ ||
                (cell.quadratic < limit_ && cell.quadratic + restOf(own, {&cell, 1}) <= limit_))
                passed_.add(own, cell.volume);
        }
    }

    const Panel& panel_;
    const Chart& chart_;
    ChartBounds& bounds_;
    CellShape shape_;
    double limit_;
    Vec3 apex_;
    std::array<Line, 2> lines_;
    ChartRow middle_;
    std::array<Cell, cellsInGroup> cells_{};
    Passed passed_;
};

/// Whole rows, with about as many cells in each.
struct ProofTask {
    size_t panel;
    std::span<const RowRun> runs;
    Passed passed{};
};

std::vector<ProofTask> tasksFor(const std::vector<Panel>& panels) {
    std::vector<ProofTask> tasks;
    for (size_t k = 0; k < panels.size(); ++k) {
        const std::span<const RowRun> runs = panels[k].cells;
        std::uint64_t cells = 0;
        for (size_t first = 0, end = 1; end <= runs.size(); ++end) {
            cells += runs[end - 1].to - runs[end - 1].from;
            if (end < runs.size() && (cells < cellsInTask || runs[end].row == runs[end - 1].row))
                continue;
            tasks.push_back({k, runs.subspan(first, end - first)});
            first = end;
            cells = 0;
        }
    }
    return tasks;
}

ChartColumns columnsOf(const Panel& panel, const Chart& chart) {
    std::vector<double> us;
    for (size_t k = 0; k + 1 < 2 * panel.lines[0].size(); ++k)
        us.push_back((panel.lines[0][k / 2] + panel.lines[0][(k + 1) / 2]) / 2);
    return {chart, us};
}

/// For each panel.
std::vector<Passed> proveEachCell(const std::vector<Panel>& panels, const CoreTask& task,
                                  const Vec3& apex, Progress& progress) {
    std::vector<ChartColumns> columns;
    std::uint64_t cells = 0;
    for (const Panel& panel : panels) {
        columns.push_back(columnsOf(panel, task.chart));
        cells += countIn(panel.cells);
    }
    std::vector<ProofTask> tasks = tasksFor(panels);
    const auto prove = [&](ProofTask& own, ChartBounds& bounds) {
        progress.poll();
        own.passed =
            CellProver(panels[own.panel], task, bounds, columns[own.panel], apex).prove(own.runs);
    };
    if (cells < 2 * cellsInTask) {
        for (ProofTask& own : tasks)
            prove(own, *task.bounds);
    } else {
        tbb::enumerable_thread_specific<ChartBounds> bounds(std::cref(task.chart));
        parallelFor(tasks.size(), [&](size_t k) { prove(tasks[k], bounds.local()); });
    }
    std::vector<Passed> all(panels.size());
    for (const auto& [panel, runs, passed] : tasks) {
        all[panel].cells.insert(all[panel].cells.end(), passed.cells.begin(), passed.cells.end());
        all[panel].volume += passed.volume;
    }
    return all;
}

} // namespace

Core provenCore(std::vector<Panel> panels, const CoreTask& task, Progress& progress) {
    Core core{.panels = std::move(panels),
              .apex = task.round ? task.round->origin : task.chart.at(Vec2(0.5)).position,
              .distance = task.budget.distance};
    std::vector<Passed> passed;
    if (task.hasEvenRows())
        for (const Panel& panel : core.panels)
            passed.push_back(proveEvenRows(panel, task, core.apex));
    else
        passed = proveEachCell(core.panels, task, core.apex, progress);
    for (size_t k = 0; k < core.panels.size(); ++k) {
        core.panels[k].cells = std::move(passed[k].cells);
        core.volume += passed[k].volume / 6;
    }
    core.number();
    return core;
}

} // namespace pqtess
