// A core needs no kernel of its own. A run of its vertices is a grid job for each net that it
// passes, and a run of cells is a cell job. Jobs that stand on each other are joined, so the
// rectangular parts of a panel take only a few.

#include "plan/core_jobs.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// The lines of one direction of a panel, and their ticks at each depth of quartering.
class Lines {
public:
    Lines(const ChartAxis& axis, std::span<const double> lines)
        : endsOfSpans_(lines.size(), static_cast<std::uint32_t>(lines.size())) {
        for (const double t : lines)
            places_.push_back(axis.placeAt(t, t));
        for (std::uint32_t k = endsOfSpans_[0] - 1; k > 0; --k) {
            const bool goesOn =
                places_[k].span == places_[k - 1].span && places_[k].tick > places_[k - 1].tick;
            endsOfSpans_[k - 1] = goesOn ? endsOfSpans_[k] : k;
        }
    }

    const ChartAxis::Place& operator[](size_t k) const { return places_[k]; }

    /// The first line after this one that is in another part, or `end`.
    std::uint32_t endOfPart(std::uint32_t k, std::uint32_t end, unsigned depth) const {
        const auto inSpan = std::span(places_).subspan(k, std::min(end, endsOfSpans_[k]) - k);
        const std::uint32_t part = SpanNets::indexOf(places_[k].tick, depth);
        const auto isInPart = [&](const ChartAxis::Place& place) {
            return SpanNets::indexOf(place.tick, depth) == part;
        };
        return k + static_cast<std::uint32_t>(std::ranges::partition_point(inSpan, isInPart) -
                                              inSpan.begin());
    }

    /// Where the table has the ticks of the first line.
    std::uint32_t ticksAt(unsigned depth, TickTable& table, std::vector<float>& knots) {
        firsts_.resize(std::max<size_t>(firsts_.size(), depth + 1), gpu::none);
        if (firsts_[depth] == gpu::none) {
            std::vector<Tick> ticks;
            for (const ChartAxis::Place& place : places_) {
                ticks.push_back(SpanNets::inPart(place.tick, depth));
                knots.push_back(static_cast<float>(place.knot));
            }
            firsts_[depth] = table.add(ticks).ticks;
        }
        return firsts_[depth];
    }

private:
    std::vector<ChartAxis::Place> places_;
    std::vector<std::uint32_t> endsOfSpans_; ///< For each line, the first that is in a later span.
    std::vector<std::uint32_t> firsts_;      ///< For each depth.
};

/// Whether a job of one row has been added on top of another.
bool stack(gpu::GridJob& below, const gpu::GridJob& row) {
    const std::uint32_t stride =
        below.rows == 1 ? row.firstVertex - below.firstVertex : below.rowStride;
    if (row.item != below.item || row.ticksU != below.ticksU || row.columns != below.columns ||
        row.ticksV != below.ticksV + below.rows ||
        row.firstVertex != below.firstVertex + below.rows * stride)
        return false;
    below.rowStride = stride;
    ++below.rows;
    return true;
}

class JobWriter {
public:
    JobWriter(const Chart& chart, bool turned, SpanNets& nets, TickTable& table)
        : chart_(chart), turned_(turned), nets_(nets), table_(table) {
        jobs.firstTick = static_cast<std::uint32_t>(table.ticks.size());
        jobs.bands.emplace_back();
    }

    void add(const Panel& panel) {
        Lines columns(chart_.axis(0), panel.lines[0]), rows(chart_.axis(1), panel.lines[1]);
        auto cells = panel.cells.begin();
        for (size_t k = 0; k < panel.vertices.size(); ++k) {
            const RowRun& run = panel.vertices[k];
            if (k == 0 || panel.vertices[k - 1].row != run.row)
                end_.lastRow = end_.vertices;
            addVertices(run, columns, rows);
            const bool isLast = k + 1 == panel.vertices.size();
            if (!isLast && panel.vertices[k + 1].row == run.row)
                continue;
            for (; cells != panel.cells.end() && cells->row < run.row; ++cells)
                addCells(panel, *cells);
            if (isLast || end_.vertices - jobs.bands.back().vertices >= verticesInBand)
                jobs.closeBand(end_);
        }
    }

    CoreJobs jobs;

private:
    void addVertices(const RowRun& run, Lines& columns, Lines& rows) {
        const ChartAxis::Place& v = rows[run.row];
        for (std::uint32_t from = run.from, to = from; from < run.to; from = to) {
            const auto [net, depth] = nets_.partAt(chart_.netIndex(columns[from].span, v.span),
                                                   columns[from].tick, v.tick);
            to = columns.endOfPart(from, run.to, depth);
            const gpu::GridJob job{0,
                                   net,
                                   columns.ticksAt(depth, table_, jobs.knots) + from,
                                   rows.ticksAt(depth, table_, jobs.knots) + run.row,
                                   to - from,
                                   1,
                                   end_.vertices,
                                   to - from};
            end_.vertices += job.columns;
            // The job below starts in the same column, if it is to be joined.
            lastJobs_.resize(std::max<size_t>(lastJobs_.size(), from + 1), SIZE_MAX);
            size_t& last = lastJobs_[from];
            if (last < jobs.bands.back().grids || last >= jobs.grids.size() ||
                !stack(jobs.grids[last], job)) {
                last = jobs.grids.size();
                jobs.grids.push_back(job);
            }
        }
    }

    void addCells(const Panel& panel, const RowRun& run) {
        const std::uint32_t first = panel.vertexAt({run.from, run.row});
        const gpu::CellJob job{first,
                               panel.vertexAt({run.from, run.row + 1}) - first,
                               run.to - run.from,
                               1,
                               end_.triangles,
                               (panel.crossed ? gpu::cellsCrossed : 0) |
                                   (turned_ ? gpu::windingReversed : 0)};
        end_.triangles += 2 * job.columns;
        jobs.addCells(job);
    }

    const Chart& chart_;
    bool turned_;
    SpanNets& nets_;
    TickTable& table_;
    CoreJobs::Mark end_;
    std::vector<size_t> lastJobs_; ///< For each column, the last job that starts there.
};

} // namespace

void CoreJobs::addCells(const gpu::CellJob& row) {
    gpu::CellJob* below = cells.size() > bands.back().cells ? &cells.back() : nullptr;
    if (below != nullptr && row.columns == below->columns && row.rowStride == row.columns + 1 &&
        below->rowStride == row.rowStride && below->flags == row.flags &&
        row.firstVertex == below->firstVertex + below->rows * below->rowStride)
        ++below->rows;
    else
        cells.push_back(row);
}

void CoreJobs::closeBand(Mark end) {
    // A back end prepares a net once for the jobs that follow each other.
    std::ranges::stable_sort(std::span(grids).subspan(bands.back().grids), {}, &gpu::GridJob::item);
    end.grids = static_cast<std::uint32_t>(grids.size());
    end.cells = static_cast<std::uint32_t>(cells.size());
    bands.push_back(end);
}

CoreJobs jobsOfCore(const TriangleMesh& mesh, bool turned, SpanNets& nets, TickTable& table) {
    JobWriter writer(*mesh.chart, turned, nets, table);
    for (const Panel& panel : mesh.core->panels)
        writer.add(panel);
    writer.jobs.border = mesh.coreBorder;
    std::ranges::sort(writer.jobs.border);
    writer.jobs.grids.shrink_to_fit();
    return std::move(writer.jobs);
}

} // namespace pqtess
