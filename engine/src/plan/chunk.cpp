#include "plan/chunk.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// The jobs and seams of an item take about as much memory as this many vertices.
constexpr std::uint64_t itemSize = 32;
/// A listed vertex has a job, and maybe a net, of its own.
constexpr std::uint64_t listedSize = 8;

/// The recurrence takes the square of the order in steps.
std::uint64_t costOfOrder(size_t order) {
    return std::max<size_t>(order * order / 16, 1);
}

/// Adds as many rows of a patch as fit into `room`, and returns the room that they take.
std::uint64_t takeRows(const gpu::Layout& layout, Chunk& chunk, std::uint64_t room) {
    const std::uint64_t columns = gpu::gridColumns(layout);
    const std::uint32_t rows = gpu::gridRows(layout);
    const std::uint64_t before = chunk.vertices;
    const std::uint32_t from = chunk.end.row;
    const auto count = static_cast<std::uint32_t>(
        std::min<std::uint64_t>(rows - from, std::max<std::uint64_t>(room / columns, 1)));
    chunk.vertices += count * columns;
    chunk.triangles += 2 * (columns - 1) * (from == 0 ? count - 1 : count);
    chunk.end.row += count;
    if (chunk.end.row == rows) {
        for (unsigned side = 0; side < 4 && !gpu::isRegular(layout); ++side) {
            chunk.vertices += gpu::sideVertices(layout, side);
            chunk.triangles += gpu::sideTriangles(layout, side);
        }
        chunk.end = {chunk.end.item + 1, 0};
    }
    return chunk.vertices - before;
}

/// One band of a core. The last has what the face lists too, and is all of a face without a core.
struct ListStep {
    std::uint64_t vertices, triangles;
    std::uint64_t size; ///< As in ChunkLimits.
    std::uint32_t net;  ///< One of those that it uses.
    bool isLast;
};

ListStep stepOf(const TriangleList& listing, std::uint32_t band) {
    const bool isLast = band + 1 >= listing.bands();
    const CoreJobs::Mark from = listing.before(band), to = listing.before(band + 1);
    const std::uint64_t listed = isLast ? listing.vertices.size() : 0;
    return {to.vertices - from.vertices + listed,
            to.triangles - from.triangles + (isLast ? listing.triangles.size() : 0),
            to.vertices - from.vertices + listedSize * listed,
            listing.core ? listing.core->grids[from.grids].item : listing.vertices[0].net, isLast};
}

/// Adds the parts of an edge job whose vertices are in the chunk.
void addClipped(Jobs& jobs, const Chunk& chunk, CurveJob edge) {
    const gpu::Run run = edge.job.run;
    const auto add = [&](std::uint32_t first, std::uint32_t end) {
        const std::uint32_t vertex = gpu::vertexOf(run, first);
        edge.job.first = first;
        edge.job.count = end - first;
        if (first < end && vertex != gpu::none && chunk.vertexAt(vertex) < chunk.vertices)
            jobs.edges.push_back(edge);
    };
    add(0, 1);
    if (run.segments == 0)
        return;
    const auto firstInnerFrom = [&](std::uint64_t vertex) {
        const std::uint64_t second = run.base + run.stride;
        const std::uint64_t steps =
            (std::max(vertex, second) - second + run.stride - 1) / run.stride;
        return static_cast<std::uint32_t>(std::min<std::uint64_t>(1 + steps, run.segments));
    };
    add(firstInnerFrom(chunk.firstVertex), firstInnerFrom(chunk.firstVertex + chunk.vertices));
    add(run.segments, run.segments + 1);
}

void addPatch(Jobs& jobs, const Plan& plan, const Chunk& chunk, size_t item) {
    const gpu::Layout& layout = plan.layouts[item];
    const std::uint32_t rows = gpu::gridRows(layout);
    const std::uint32_t from = item == chunk.begin.item ? chunk.begin.row : 0;
    const std::uint32_t to = item == chunk.end.item ? chunk.end.row : rows;
    const auto addGrid = [&](gpu::GridJob job) {
        job.item = static_cast<std::uint32_t>(item);
        if (job.columns > 0 && job.rows > 0)
            jobs.grids.push_back(job);
    };
    addGrid(gpu::gridTile(gpu::gridJob(layout), 0, from, gpu::none, to - from));
    const std::uint32_t firstCells = std::max(from, 1U) - 1;
    const gpu::CellJob cells =
        gpu::cellTile(gpu::cellJob(layout), 0, firstCells, gpu::none, to - 1 - firstCells);
    if (cells.columns > 0 && cells.rows > 0)
        jobs.cells.push_back(cells);

    for (unsigned side = 0; side < 4; ++side) {
        if (!gpu::isRegular(layout) && to == rows && gpu::sideTriangles(layout, side) > 0) {
            addGrid(gpu::sideGridJob(layout, side));
            jobs.strips.push_back(gpu::stripJob(layout, side));
        }
        const SideLink& link = plan.surface.patches[item].sides[side];
        if (link.seam == gpu::none)
            continue;
        const CurveJob edge{gpu::edgeJob(layout, side, link.reversed),
                            &plan.surface.seams[link.seam], item};
        if (edge.job.count > 0 && from == 0 && to == rows)
            jobs.edges.push_back(edge);
        else if (edge.job.count > 0)
            addClipped(jobs, chunk, edge);
    }
}

void addBands(Jobs& jobs, const Plan& plan, size_t item, std::uint32_t first, std::uint32_t end) {
    const TriangleList& listing = plan.lists[item];
    const gpu::Layout& layout = plan.layouts[item];
    const CoreJobs::Mark from = listing.before(first), to = listing.before(end);
    for (std::uint32_t k = from.grids; k < to.grids; ++k) {
        jobs.blocks.push_back({listing.core->grids[k], static_cast<std::uint32_t>(item)});
        jobs.blocks.back().job.firstVertex += layout.firstVertex;
    }
    for (std::uint32_t k = from.cells; k < to.cells; ++k) {
        gpu::CellJob& job = jobs.cells.emplace_back(listing.core->cells[k]);
        job.firstVertex += layout.firstVertex;
        job.firstTriangle += layout.firstTriangle;
    }
}

void addTriangleList(Jobs& jobs, const Plan& plan, const Chunk& chunk, size_t item) {
    const TriangleList& listing = plan.lists[item];
    addBands(jobs, plan, item, item == chunk.begin.item ? chunk.begin.row : 0,
             item == chunk.end.item ? chunk.end.row : listing.bands());
    if (item == chunk.end.item)
        return;
    for (std::uint32_t k = 0, vertex = plan.firstListedVertex(item); k < listing.vertices.size();
         ++k, ++vertex) {
        const std::uint32_t ticks = listing.ticks + 3 * k;
        jobs.points.push_back({{0, listing.vertices[k].net, ticks, ticks + 1, 1, 1, vertex, 1},
                               static_cast<std::uint32_t>(item)});
        if (const std::uint32_t seam = listing.vertices[k].seam; seam != gpu::none)
            jobs.edges.push_back({{{ticks + 2, 0, vertex, vertex, vertex, 1}, 0, 0, 0, 1, {}},
                                  &plan.surface.seams[seam],
                                  item});
    }
    jobs.lists.push_back(item);
}

void addCurve(Jobs& jobs, const Plan& plan, size_t item) {
    const size_t index = item - plan.layouts.size();
    const auto& [samples, first] = plan.curves[index];
    const gpu::Run run{samples.ticks, samples.segments, first, first + samples.segments, first, 1};
    jobs.edges.push_back({{run, 0, gpu::edgeIsCurve, 0, samples.segments + 1, {}},
                          &plan.surface.curves[index],
                          item});
}

} // namespace

Chunk wholeMesh(const Plan& plan) {
    return {{}, {plan.layouts.size() + plan.curves.size(), 0},
            0,  plan.info.vertices,
            0,  plan.info.triangles};
}

std::uint64_t costOfVertex(const SurfacePatch& patch, Algorithm algorithm) {
    const size_t order = std::max(patch.net.m, patch.net.n) + 1;
    return algorithm == Algorithm::Convex ? costOfOrder(order) : order * patch.net.points.size();
}

std::optional<Chunk> takeChunk(const Plan& plan, Chunk& rest, ChunkLimits limits) {
    if (rest.vertices == 0)
        return std::nullopt;
    Chunk chunk{rest.begin, rest.begin, rest.firstVertex, 0, rest.firstTriangle, 0};
    std::uint64_t size = 0;
    std::uint64_t work = 0;
    while (size < limits.size && work < limits.work && chunk.vertices < rest.vertices) {
        const size_t item = chunk.end.item;
        if (item >= plan.layouts.size()) {
            const size_t curve = item - plan.layouts.size();
            const std::uint64_t vertices = plan.curves[curve].samples.segments + 1;
            chunk.vertices += vertices;
            size += vertices + itemSize;
            work += vertices * costOfOrder(plan.surface.curves[curve].points.size());
            ++chunk.end.item;
        } else if (const TriangleList* listing = plan.listOf(item)) {
            const ListStep step = stepOf(*listing, chunk.end.row);
            size += step.size;
            work += step.size * costOfVertex(plan.surface.patches[step.net], plan.algorithm);
            if ((size > limits.size || work > limits.work) && chunk.vertices > 0)
                break;
            chunk.vertices += step.vertices;
            chunk.triangles += step.triangles;
            chunk.end = step.isLast ? Cursor{item + 1, 0} : Cursor{item, chunk.end.row + 1};
        } else if (plan.layouts[item].u.segments == 0) {
            ++chunk.end.item;
        } else {
            const SurfacePatch& patch = plan.surface.patches[item];
            const std::uint64_t cost = costOfVertex(patch, plan.algorithm);
            const std::uint64_t room = std::min(
                {limits.size - size, (limits.work - work) / cost, rest.vertices - chunk.vertices});
            const std::uint64_t taken = takeRows(plan.layouts[item], chunk, room);
            size += taken + itemSize + patch.net.points.size();
            work += taken * cost;
            if (chunk.end.row > 0)
                break;
        }
    }
    rest = rest.after(chunk);
    return chunk;
}

std::vector<Chunk> cut(const Plan& plan, Chunk whole, ChunkLimits limits) {
    std::vector<Chunk> chunks;
    while (const auto chunk = takeChunk(plan, whole, limits))
        chunks.push_back(*chunk);
    return chunks;
}

Jobs jobsOf(const Plan& plan, const Chunk& chunk) {
    Jobs jobs;
    jobsOf(plan, chunk, chunk.begin.item, SIZE_MAX, jobs);
    return jobs;
}

void jobsOf(const Plan& plan, const Chunk& chunk, size_t first, size_t end, Jobs& jobs) {
    [](auto&... lists) { (lists.clear(), ...); }(jobs.grids, jobs.blocks, jobs.points, jobs.edges,
                                                 jobs.cells, jobs.strips, jobs.lists);
    for (size_t item = first; item < end && Cursor{item, 0} < chunk.end; ++item) {
        if (item >= plan.layouts.size())
            addCurve(jobs, plan, item);
        else if (plan.listOf(item))
            addTriangleList(jobs, plan, chunk, item);
        else if (plan.layouts[item].u.segments > 0)
            addPatch(jobs, plan, chunk, item);
    }
}

std::vector<std::uint32_t> stillNeededAfter(const Plan& plan, const Chunk& chunk) {
    std::vector<std::uint32_t> needed;
    if (chunk.end.row == 0)
        return needed;
    const gpu::Layout& layout = plan.layouts[chunk.end.item];
    if (const TriangleList* listing = plan.listOf(chunk.end.item)) {
        const CoreJobs::Mark mark = listing->before(chunk.end.row);
        const std::vector<std::uint32_t>& border = listing->core->border;
        for (auto vertex = border.begin(); vertex != border.end() && *vertex < mark.lastRow;
             ++vertex)
            needed.push_back(layout.firstVertex + *vertex);
        for (std::uint32_t vertex = mark.lastRow; vertex < mark.vertices; ++vertex)
            needed.push_back(layout.firstVertex + vertex);
        return needed;
    }
    const std::uint32_t columns = gpu::gridColumns(layout);
    for (std::uint32_t row = 0; row < chunk.end.row; ++row) {
        const std::uint32_t step =
            row == 0 || row + 1 == chunk.end.row ? 1 : std::max(columns - 1, 1U);
        for (std::uint32_t column = 0; column < columns; column += step)
            needed.push_back(layout.firstVertex + row * columns + column);
    }
    return needed;
}

Vec2f uvInBlock(const Plan& plan, const FaceJob& block, std::uint32_t column, std::uint32_t row) {
    const CoreJobs& core = *plan.lists[block.item].core;
    return {core.knots[block.job.ticksU + column - core.firstTick],
            core.knots[block.job.ticksV + row - core.firstTick]};
}

void copyTriangleList(const Plan& plan, const Chunk& chunk, size_t item, std::span<Triangle> out) {
    const std::uint32_t first = plan.layouts[item].firstVertex;
    Triangle* next = &out[chunk.triangleAt(plan.firstListedTriangle(item))];
    for (const auto& [a, b, c] : plan.lists[item].triangles)
        *next++ = {first + a, first + b, first + c};
}

} // namespace pqtess
