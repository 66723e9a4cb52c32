#include "backends/vulkan/batch.hpp"

#include <algorithm>
#include <cstring>
#include <map>
#include <unordered_map>

namespace pqtess {
namespace {

constexpr std::uint32_t mostEdgeSamples = 32;
constexpr std::uint32_t mostStripTriangles = 128;
constexpr std::uint32_t mostCopiedTriangles = 256;
constexpr std::uint32_t copyLanes = 8;

/// How a block is cut into jobs, and how many invocations share each. Every invocation pays for the
/// net and for each row, so it should have many vertices; about 128 keeps enough of them in flight,
/// and far from the 65,535 iterations at which lavapipe ends an invocation's loops.
struct Tiling {
    std::uint32_t columns;
    std::uint32_t rows;
    std::uint32_t lanes;

    Tiling(std::uint32_t allColumns, std::uint32_t allRows, size_t netPoints, bool software) {
        const auto evenly = [](std::uint32_t all, std::uint32_t most) {
            return gpu::divideUp(all, gpu::divideUp(all, most));
        };
        columns = evenly(allColumns, 256);
        const std::uint32_t mostLanes = netPoints <= 16 ? 8 : netPoints <= 64 ? 4 : 2;
        lanes = std::min(columns > 48 ? 8U : columns > 12 ? 4U : columns > 2 ? 3U : 1U, mostLanes);
        // A software driver has nothing to coalesce, and pays dearly for each load.
        if (software && (netPoints > 16 || columns <= 12))
            lanes = 1;
        rows = evenly(allRows, std::max(128 / gpu::divideUp(columns, lanes), 1U));
    }
};

class BatchBuilder {
public:
    BatchBuilder(const Plan& plan, const Chunk& chunk, bool software)
        : plan_(plan), chunk_(chunk), software_(software),
          even_(!plan.evenRuns.empty() &&
                std::ranges::none_of(plan.evenRuns, [](const gpu::Samples& run) {
                    return run.segments > 0xFFFF;
                })) {}

    void addGrid(gpu::GridJob job, bool isListed) {
        const SurfacePatch& patch = plan_.surface.patches[job.item];
        if (job.item != std::exchange(lastPatch_, job.item))
            lastNet_ = isListed ? addNetOnce(patch, patch.net.points.size())
                                : addNet(patch, patch.net.points.size());
        job.net = lastNet_;
        useTicks(job.ticksU, job.columns);
        useTicks(job.ticksV, job.rows);
        const Kernel kernel = gridKernel(patch, plan_.algorithm);
        Tiling tiling(job.columns, job.rows, patch.net.points.size(), software_);
        if (kernel.shader == Shader::PaperGrid) {
            tiling.columns = tiling.lanes = 32;
            tiling.rows = 1;
        }
        std::vector<gpu::GridJob>& tiles = grids_[{kernel, tiling.lanes}];
        for (std::uint32_t j = 0; j < job.rows; j += tiling.rows)
            for (std::uint32_t i = 0; i < job.columns; i += tiling.columns)
                tiles.push_back(gpu::gridTile(job, i, j, tiling.columns, tiling.rows));
    }

    void addEdge(const CurveJob& edge) {
        gpu::EdgeJob job = edge.job;
        job.curve = job.run.segments == 0 ? addNetOnce(*edge.curve, edge.curve->points.size())
                                          : addNet(*edge.curve, edge.curve->points.size());
        useTicks(job.run.ticks, job.run.segments + 1);
        for (const std::uint32_t end = job.first + job.count; job.first < end;
             job.first += job.count) {
            job.count = std::min(mostEdgeSamples, end - job.first);
            edges_.push_back(job);
        }
    }

    void addCells(const gpu::CellJob& job) {
        const Tiling tiling(job.columns, job.rows, 0, software_);
        std::vector<gpu::CellJob>& tiles = cells_[{{Shader::Cells}, tiling.lanes}];
        for (std::uint32_t j = 0; j < job.rows; j += tiling.rows)
            for (std::uint32_t i = 0; i < job.columns; i += tiling.columns)
                tiles.push_back(gpu::cellTile(job, i, j, tiling.columns, tiling.rows));
    }

    void addStrip(gpu::StripJob job) {
        for (std::uint32_t left = job.count; left > 0;) {
            job.count = std::min(mostStripTriangles, left);
            gpu::StripJob& part = strips_.emplace_back(job);
            useTicks(part.outer.ticks, job.outer.segments + 1);
            useTicks(part.inner.ticks, job.inner.segments + 1);
            left -= job.count;
            job.firstTriangle += job.count;
            for (std::uint32_t k = 0; left > 0 && k < job.count; ++k)
                nextOfStrip(job, plan_.ticks);
        }
    }

    void addListing(size_t item) {
        const std::vector<Triangle>& triangles = plan_.listings[item].triangles;
        const auto first = static_cast<std::uint32_t>(batch_.model.size());
        const auto count = static_cast<std::uint32_t>(triangles.size());
        batch_.model.resize(first + gpu::divideUp(3 * count, 4));
        std::memcpy(&batch_.model[first].x, triangles.data(), count * sizeof(Triangle));
        const gpu::Layout& layout = plan_.layouts[item];
        for (std::uint32_t k = 0; k < count; k += mostCopiedTriangles)
            copies_.push_back({4 * first + 3 * k, std::min(mostCopiedTriangles, count - k),
                               layout.firstTriangle + k, layout.firstVertex});
    }

    Batch finish(const Kernel& edges) {
        batch_.launch = {0, 1, static_cast<std::uint32_t>(chunk_.firstVertex),
                         static_cast<std::uint32_t>(chunk_.firstTriangle), appendTicks()};
        batch_.work.resize((gpu::firstOtherList + grids_.size() + cells_.size() + 1) *
                           sizeof(gpu::JobList) / 4);
        std::uint32_t list = gpu::firstOtherList;
        for (const auto& [key, jobs] : grids_)
            appendList({key.first, list++, key.second}, jobs);
        for (const auto& [key, jobs] : cells_)
            appendList({key.first, list++, key.second}, jobs);
        appendList({{Shader::Copy}, list, copyLanes}, copies_);
        appendList({{Shader::Strip}, gpu::stripList}, strips_);
        appendList({edges, gpu::edgeList}, edges_);

        const auto firstRepair = static_cast<std::uint32_t>(batch_.work.size() / 2 + 1);
        setList(gpu::repairList, {0, 1, 1, 0, firstRepair});
        batch_.workBytes =
            (firstRepair + (grids_.empty() ? 0 : chunk_.vertices)) * sizeof(gpu::Repair);
        if (!grids_.empty())
            batch_.dispatches.push_back({{Shader::Repair}, gpu::repairList});
        for (Dispatch& dispatch : batch_.dispatches)
            dispatch.kernel.evenSamples = even_ ? 1 : 0;
        return std::move(batch_);
    }

private:
    template <class Job>
    using ByKernelAndLanes = std::map<std::pair<Kernel, std::uint32_t>, std::vector<Job>>;

    template <class Item>
    std::uint32_t addNet(const Item& item, size_t points) {
        const size_t first = batch_.model.size();
        batch_.model.resize(first + gpu::netHeader + points);
        packNet(item, plan_.info.origin, &batch_.model[first]);
        return static_cast<std::uint32_t>(first);
    }

    /// The vertices of a listing go back and forth between its nets.
    template <class Item>
    std::uint32_t addNetOnce(const Item& item, size_t points) {
        const auto [entry, isNew] = packed_.try_emplace(&item);
        return isNew ? entry->second = addNet(item, points) : entry->second;
    }

    /// Even ticks are renamed for the kernels to work out. Of the others, those of neighbouring
    /// patches lie together, so one range covers them with little waste.
    void useTicks(std::uint32_t& first, std::uint32_t count) {
        if (even_) {
            const auto run = std::ranges::find_if(plan_.evenRuns, [&](const gpu::Samples& r) {
                return first - r.ticks <= r.segments;
            });
            first += gpu::evenTicksAt(run->segments) - run->ticks;
            return;
        }
        firstTick_ = std::min(firstTick_, first);
        endTick_ = std::max(endTick_, first + count);
    }

    std::uint32_t appendTicks() {
        const size_t at = batch_.model.size();
        const size_t count = endTick_ - std::min(firstTick_, endTick_);
        batch_.model.resize(at + count / 4 + 1);
        if (count > 0)
            std::memcpy(&batch_.model[at].x, &plan_.ticks[firstTick_], count * sizeof(Tick));
        return static_cast<std::uint32_t>(4 * at) - firstTick_;
    }

    void setList(std::uint32_t index, const gpu::JobList& list) {
        std::memcpy(&batch_.work[index * sizeof(list) / 4], &list, sizeof(list));
    }

    template <class Job>
    void appendList(const Dispatch& dispatch, const std::vector<Job>& jobs) {
        if (jobs.empty())
            return;
        constexpr size_t words = sizeof(Job) / 4;
        const size_t first = (batch_.work.size() + words - 1) / words;
        batch_.work.resize((first + jobs.size()) * words);
        std::memcpy(&batch_.work[first * words], jobs.data(), jobs.size() * sizeof(Job));
        setList(dispatch.list,
                gpu::jobList(static_cast<std::uint32_t>(first),
                             static_cast<std::uint32_t>(jobs.size()), dispatch.lanes));
        batch_.dispatches.push_back(dispatch);
    }

    const Plan& plan_;
    const Chunk& chunk_;
    bool software_;
    bool even_;
    Batch batch_;
    ByKernelAndLanes<gpu::GridJob> grids_;
    ByKernelAndLanes<gpu::CellJob> cells_;
    std::vector<gpu::EdgeJob> edges_;
    std::vector<gpu::StripJob> strips_;
    std::vector<gpu::CopyJob> copies_;
    std::unordered_map<const void*, std::uint32_t> packed_;
    std::uint32_t lastPatch_ = gpu::none;
    std::uint32_t lastNet_ = 0;
    std::uint32_t firstTick_ = gpu::none;
    std::uint32_t endTick_ = 0;
};

} // namespace

Batch makeBatch(const Plan& plan, const Chunk& chunk, Wanted wanted, const Kernel& edges,
                bool software) {
    const Jobs jobs = jobsOf(plan, chunk);
    BatchBuilder builder(plan, chunk, software);
    if (wanted.vertices) {
        for (const gpu::GridJob& job : jobs.grids)
            builder.addGrid(job, false);
        for (const PointJob& point : jobs.points)
            builder.addGrid(point.job, true);
        for (const CurveJob& job : jobs.edges)
            builder.addEdge(job);
    }
    if (wanted.triangles) {
        for (const gpu::CellJob& job : jobs.cells)
            builder.addCells(job);
        for (const gpu::StripJob& job : jobs.strips)
            builder.addStrip(job);
        for (const size_t item : jobs.listings)
            builder.addListing(item);
    }
    return builder.finish(edges);
}

} // namespace pqtess
