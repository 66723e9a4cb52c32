#include "mesh/planned_mesh.hpp"

#include "support/parallel.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Those of each face or curve itself.
void makeParameters(const Plan& plan, const Chunk& chunk, std::vector<Vec2f>& uvs) {
    const auto at = [&](std::uint32_t index) { return parameterOf(plan.ticks[index]); };
    uvs.resize(chunk.vertices);
    const Jobs jobs = jobsOf(plan, chunk);
    for (const gpu::GridJob& job : jobs.grids)
        for (std::uint32_t j = 0; j < job.rows; ++j)
            for (std::uint32_t i = 0; i < job.columns; ++i)
                uvs[chunk.vertexAt(job.firstVertex + j * job.rowStride + i)] =
                    Vec2f(at(job.ticksU + i), at(job.ticksV + j));
    for (const FaceJob& block : jobs.blocks)
        for (std::uint32_t j = 0; j < block.job.rows; ++j)
            for (std::uint32_t i = 0; i < block.job.columns; ++i)
                uvs[chunk.vertexAt(block.job.firstVertex + j * block.job.rowStride + i)] =
                    uvInBlock(plan, block, i, j);
    for (const size_t item : jobs.lists)
        std::ranges::transform(plan.lists[item].vertices,
                               uvs.begin() + chunk.vertexAt(plan.firstListedVertex(item)),
                               &ListedVertex::uv);
    for (const CurveJob& edge : jobs.edges)
        for (std::uint32_t k = 0; (edge.job.flags & gpu::edgeIsCurve) != 0 && k < edge.job.count;
             ++k)
            uvs[chunk.vertexAt(edge.job.run.start + k)] = Vec2f(at(edge.job.run.ticks + k), 0);
}

/// Calls visit(item, vertex) for those of a chunk's vertices that are on faces.
template <class Visit>
void forVerticesOfFaces(const Plan& plan, const Chunk& chunk, const Visit& visit) {
    const size_t first = chunk.begin.item, end = std::min(chunk.end.item + 1, plan.layouts.size());
    parallelFor(std::max(end, first) - first, [&](size_t k) {
        const TriangleList* list = plan.listOf(first + k);
        const gpu::Layout& layout = plan.layouts[first + k];
        const std::uint64_t count = list                    ? list->allVertices()
                                    : layout.u.segments > 0 ? verticesOf(layout)
                                                            : 0;
        const std::uint64_t last =
            std::min<std::uint64_t>(layout.firstVertex + count, chunk.firstVertex + chunk.vertices);
        for (std::uint64_t vertex = std::max<std::uint64_t>(layout.firstVertex, chunk.firstVertex);
             vertex < last; ++vertex)
            visit(first + k, vertex);
    });
}

void makeAttributes(const Plan& plan, const Chunk& chunk, std::vector<Vec2f>& uvs,
                    std::vector<Colour>& colours) {
    makeParameters(plan, chunk, uvs);
    if (plan.info.hasColours) {
        colours.resize(chunk.vertices);
        forVerticesOfFaces(plan, chunk, [&](size_t item, std::uint64_t vertex) {
            colours[vertex - chunk.firstVertex] =
                plan.colourAt(item, uvs[vertex - chunk.firstVertex]);
        });
    }
    if (!plan.info.hasUv) {
        uvs.clear();
    } else if (!plan.textures.empty()) {
        forVerticesOfFaces(plan, chunk, [&](size_t item, std::uint64_t vertex) {
            Vec2f& uv = uvs[vertex - chunk.firstVertex];
            const bool isListed = plan.listOf(item) && vertex >= plan.firstListedVertex(item);
            uv = isListed ? plan.textureOfListed(item, vertex - plan.firstListedVertex(item))
                          : plan.textureAt(item, uv);
        });
    }
}

void makeLines(const Plan& plan, const Chunk& chunk, std::vector<Line>& lines) {
    lines.clear();
    for (size_t item = std::max(chunk.begin.item, plan.layouts.size()); item < chunk.end.item;
         ++item) {
        const auto& [samples, first] = plan.curves[item - plan.layouts.size()];
        for (std::uint32_t k = 0; k < samples.segments; ++k)
            lines.push_back({first + k, first + k + 1});
    }
}

/// Convex sums of points within the range that planning accepts cannot overflow.
bool mayOverflow(const Plan& plan) {
    return plan.algorithm != Algorithm::Convex ||
           std::ranges::any_of(plan.surface.patches, &SurfacePatch::rational) ||
           !plan.curves.empty();
}

} // namespace

PlannedMesh::PlannedMesh(const Model& model, const MeshOptions& options, Evaluator& evaluator)
    : evaluator_(evaluator), progress_(options.onProgress),
      plan_(makePlan(model, options, progress_)), info_(plan_.info),
      mayOverflow_(mayOverflow(plan_)) {
    if (options.weld)
        info_ = weld_.emplace(plan_, options.creaseDegrees).apply(plan_.info);
}

void PlannedMesh::check(std::span<const Vertex> vertices, std::uint64_t first) const {
    if (mayOverflow_)
        checkFinite(vertices, first, plan_.algorithm);
}

MeshChunk PlannedMesh::complete(const Chunk& chunk, Wanted wanted, std::span<const Vertex> vertices,
                                std::span<const Triangle> triangles) {
    check(vertices, chunk.firstVertex);
    extras_.uvs.clear();
    extras_.lines.clear();
    extras_.colours.clear();
    if (wanted.attributes && (info_.hasUv || info_.hasColours))
        makeAttributes(plan_, chunk, extras_.uvs, extras_.colours);
    if (wanted.lines)
        makeLines(plan_, chunk, extras_.lines);
    if (!weld_)
        return {chunk.firstVertex, vertices,      extras_.uvs,
                triangles,         extras_.lines, extras_.colours};

    const std::uint64_t first = weld_->keptBefore(chunk.firstVertex);
    weld_->keep(vertices, chunk.firstVertex, extras_.vertices);
    weld_->shareNormals(extras_.vertices, first);
    weld_->keep<Vec2f>(std::vector(extras_.uvs), chunk.firstVertex, extras_.uvs);
    weld_->keep<Colour>(std::vector(extras_.colours), chunk.firstVertex, extras_.colours);
    extras_.triangles.assign(triangles.begin(), triangles.end());
    const auto renumber = [&](auto& elements) {
        for (auto& element : elements)
            for (std::uint32_t& index : element)
                index = weld_->indexOf(index);
    };
    renumber(extras_.triangles);
    renumber(extras_.lines);
    return {first,         extras_.vertices, extras_.uvs, extras_.triangles,
            extras_.lines, extras_.colours};
}

void PlannedMesh::readRanges(std::span<const Chunk> ranges, Wanted wanted,
                             const ChunkVisitor& visit) {
    const auto handOver = [&](const Chunk& chunk, std::span<const Vertex> vertices,
                              std::span<const Triangle> triangles) {
        const MeshChunk whole = complete(chunk, wanted, vertices, triangles);
        const auto needed = weld_ || !wanted.triangles ? std::vector<std::uint32_t>()
                                                       : stillNeededAfter(plan_, chunk);
        visit(chunk, whole, needed);
    };
    if (wanted.vertices || wanted.triangles)
        return evaluator_.stream(plan_, ranges, wanted, handOver);
    for (const Chunk& range : ranges)
        for (const Chunk& chunk : cut(plan_, range, {1 << 16}))
            handOver(chunk, {}, {});
}

void PlannedMesh::read(Wanted wanted, double share, const Handler& onChunk) {
    readRanges(std::array{wholeMesh(plan_)}, wanted,
               [&](const Chunk& chunk, const MeshChunk& made, auto needed) {
                   onChunk(made, needed);
                   progress_.report(
                       done_ + share * static_cast<double>(chunk.firstVertex + chunk.vertices) /
                                   static_cast<double>(plan_.info.vertices));
               });
    done_ += share;
}

void PlannedMesh::readParts(std::span<const PartRange> ranges, Wanted wanted,
                            const RangeHandler& onChunk) {
    std::vector<Chunk> before{{}}; // For each part, all of the mesh that comes before it.
    for (size_t k = 0; k < plan_.info.parts.size(); ++k)
        before.push_back({{},
                          {plan_.endsOfParts[k], 0},
                          0,
                          before[k].vertices + plan_.info.parts[k].vertices,
                          0,
                          before[k].triangles + plan_.info.parts[k].triangles});
    std::vector<Chunk> chunks;
    chunks.reserve(ranges.size());
    for (const auto& [first, end] : ranges)
        chunks.push_back(before[end].after(before[first]));
    size_t range = 0;
    readRanges(chunks, wanted, [&](const Chunk& chunk, const MeshChunk& made, auto needed) {
        progress_.poll();
        onChunk(range, made, needed);
        range += chunk.end == chunks[range].end ? 1U : 0U;
    });
}

void PlannedMesh::fill(Mesh& mesh) {
    mesh.info = info_;
    mesh.vertices.resize(info_.vertices);
    mesh.triangles.resize(info_.triangles);
    mesh.uvs.clear();
    mesh.colours.clear();
    mesh.lines.clear();
    if (!weld_) {
        evaluator_.fill(plan_, mesh.vertices, mesh.triangles, progress_);
        check(mesh.vertices, 0);
        done_ = 1;
    }
    const bool streamed = weld_.has_value();
    auto triangle = mesh.triangles.begin();
    read({.vertices = streamed, .attributes = true, .triangles = streamed, .lines = true},
         1 - done_, [&](const MeshChunk& chunk, auto) {
             std::ranges::copy(chunk.vertices,
                               std::span(mesh.vertices).subspan(chunk.firstVertex).begin());
             triangle = std::ranges::copy(chunk.triangles, triangle).out;
             mesh.uvs.insert(mesh.uvs.end(), chunk.uvs.begin(), chunk.uvs.end());
             mesh.colours.insert(mesh.colours.end(), chunk.colours.begin(), chunk.colours.end());
             mesh.lines.insert(mesh.lines.end(), chunk.lines.begin(), chunk.lines.end());
         });
}

} // namespace pqtess
