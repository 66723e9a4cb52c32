#include "backends/vulkan/batch.hpp"

#include "backends/vulkan/tiling.hpp"

#include <algorithm>
#include <cstring>
#include <map>

namespace pqtess {
namespace {

constexpr std::uint32_t mostStripTriangles = 128;
constexpr std::uint32_t mostCopiedTriangles = 256;
constexpr std::uint32_t copyLanes = 8;
constexpr size_t itemsAtOnce = 64;
/// Remembers enough nets to reach back over a row of patches, and still fits the first cache.
constexpr unsigned recentBits = 11;

/// Something that is to be packed into the model buffer.
template <class Item>
struct Placed {
    const Item* item;
    std::uint32_t first;
};

class BatchBuilder {
public:
    BatchBuilder(const Plan& plan, const Chunk& chunk, bool software, Batch& batch)
        : plan_(plan), chunk_(chunk), tiler_(chunk, software),
          even_(!plan.evenRuns.empty() &&
                std::ranges::none_of(
                    plan.evenRuns, [](const gpu::Samples& run) { return run.segments > 0xFFFF; })),
          batch_(batch) {
        edges_.reserve(4 * (chunk.end.item - chunk.begin.item + 1));
    }

    void add(const Jobs& jobs, Wanted wanted) {
        if (wanted.vertices) {
            for (const gpu::GridJob& job : jobs.grids)
                addGrid(job, false);
            for (const auto* ofFaces : {&jobs.blocks, &jobs.points})
                for (const FaceJob& own : *ofFaces)
                    addGrid(own.job, true);
            for (const CurveJob& job : jobs.edges)
                addEdge(job);
        }
        if (wanted.triangles) {
            for (const gpu::CellJob& job : jobs.cells)
                addCells(job);
            for (const gpu::StripJob& job : jobs.strips)
                addStrip(job);
            for (const size_t item : jobs.lists)
                addTriangleList(item);
        }
    }

    void addGrid(gpu::GridJob job, bool isListed) {
        const SurfacePatch& patch = plan_.surface.patches[job.item];
        if (job.item != std::exchange(lastPatch_, job.item))
            lastNet_ = isListed ? addNetOnce(patch) : addNet(patch);
        job.net = lastNet_;
        useTicks(job.ticksU, job.columns);
        useTicks(job.ticksV, job.rows);
        const Kernel kernel = gridKernel(patch, plan_.algorithm, tiler_.isSoftware());
        const Tiling tiling =
            tiler_.tile(kernel.shader, job.columns, job.rows, patch.net.points.size());
        std::vector<gpu::GridJob>& tiles = grids_[{kernel, tiling.lanes}];
        for (std::uint32_t j = 0; j < job.rows; j += tiling.rows)
            for (std::uint32_t i = 0; i < job.columns; i += tiling.columns)
                tiles.push_back(gpu::gridTile(job, i, j, tiling.columns, tiling.rows));
    }

    void addEdge(const CurveJob& edge) {
        gpu::EdgeJob job = edge.job;
        job.curve = addNetOnce(*edge.curve);
        useTicks(job.run.ticks, job.run.segments + 1);
        for (const std::uint32_t end = job.first + job.count; job.first < end;
             job.first += job.count) {
            job.count = std::min(tiler_.edgeSamples(), end - job.first);
            edges_.push_back(job);
        }
    }

    void addCells(const gpu::CellJob& job) {
        const Tiling tiling = tiler_.tile(Shader::Cells, job.columns, job.rows, 0);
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

    void addTriangleList(size_t item) {
        const std::vector<Triangle>& triangles = plan_.lists[item].triangles;
        const auto count = static_cast<std::uint32_t>(triangles.size());
        const std::uint32_t first =
            place(listings_, plan_.lists[item], gpu::divideUp(3 * count, 4));
        const gpu::Layout& layout = plan_.layouts[item];
        for (std::uint32_t k = 0; k < count; k += mostCopiedTriangles)
            copies_.push_back({4 * first + 3 * k, std::min(mostCopiedTriangles, count - k),
                               plan_.firstListedTriangle(item) + k, layout.firstVertex});
    }

    void finish(const Kernel& edges) {
        packModel();
        batch_.dispatches.clear();
        batch_.work.clear();
        batch_.launch.tickOffset = 4 * modelSize_ - firstTick_;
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
    }

private:
    template <class Job>
    using ByKernelAndLanes = std::map<std::pair<Kernel, std::uint32_t>, std::vector<Job>>;

    template <class Item>
    std::uint32_t place(std::vector<Placed<Item>>& placed, const Item& item, size_t size) {
        placed.push_back({&item, modelSize_});
        return std::exchange(modelSize_, modelSize_ + static_cast<std::uint32_t>(size));
    }
    std::uint32_t addNet(const SurfacePatch& patch) {
        return place(patches_, patch, gpu::netHeader + patch.net.points.size());
    }
    std::uint32_t addNet(const SurfaceCurve& curve) {
        return place(curves_, curve, gpu::netHeader + curve.points.size());
    }

    /// Seams have two sides, and the vertices of a triangle list go back and forth between its
    /// nets. A net that has been forgotten is packed again, to the same bits.
    template <class Item>
    std::uint32_t addNetOnce(const Item& item) {
        Placed<void>& entry =
            recent_[reinterpret_cast<std::uintptr_t>(&item) / sizeof(Item) % recent_.size()];
        if (entry.item != &item)
            entry = {&item, addNet(item)};
        return entry.first;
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

    void packModel() {
        const size_t ticks = endTick_ - std::min(firstTick_, endTick_);
        std::vector<Vec4f>& model = batch_.model;
        model.resize(modelSize_ + ticks / 4 + 1);
        const auto packAll = [&](const auto& nets) {
            for (const auto& [net, first] : nets)
                packNet(*net, plan_.info.origin, &model[first]);
        };
        packAll(patches_);
        packAll(curves_);
        for (const auto& [listing, first] : listings_)
            std::memcpy(&model[first].x, listing->triangles.data(),
                        std::span(listing->triangles).size_bytes());
        if (ticks > 0)
            std::memcpy(&model[modelSize_].x, &plan_.ticks[firstTick_], ticks * sizeof(Tick));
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
    Tiler tiler_;
    bool even_;
    Batch& batch_;
    std::uint32_t modelSize_ = 0; ///< In Vec4f.
    std::vector<Placed<SurfacePatch>> patches_;
    std::vector<Placed<SurfaceCurve>> curves_;
    std::vector<Placed<TriangleList>> listings_;
    ByKernelAndLanes<gpu::GridJob> grids_;
    ByKernelAndLanes<gpu::CellJob> cells_;
    std::vector<gpu::EdgeJob> edges_;
    std::vector<gpu::StripJob> strips_;
    std::vector<gpu::CopyJob> copies_;
    std::array<Placed<void>, 1U << recentBits> recent_{};
    std::uint32_t lastPatch_ = gpu::none;
    std::uint32_t lastNet_ = 0;
    std::uint32_t firstTick_ = gpu::none;
    std::uint32_t endTick_ = 0;
};

} // namespace

void makeBatch(const Plan& plan, const Chunk& chunk, const BatchRecipe& recipe, Batch& batch) {
    batch.chunk = chunk;
    BatchBuilder builder(plan, chunk, recipe.software, batch);
    // In pieces, so that the jobs are still in the cache when they are read.
    Jobs jobs;
    for (Cursor at = chunk.begin; at < chunk.end;) {
        const size_t end = at.item + itemsAtOnce;
        jobsOf(plan, chunk, at.item, end, jobs);
        builder.add(jobs, recipe.wanted);
        at = {end, 0};
    }
    builder.finish(recipe.edges);
}

} // namespace pqtess
