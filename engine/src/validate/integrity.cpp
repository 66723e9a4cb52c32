#include "validate/integrity.hpp"

#include "support/parallel.hpp"

#include <atomic>

namespace pqtess {

std::uint64_t SeamCheck::cracksIn(const Plan& plan, const Chunk& chunk,
                                  std::span<const Vertex> vertices) {
    std::uint64_t cracks = 0;
    for (const auto& [job, curve, item] : jobsOf(plan, chunk).edges) {
        if ((job.flags & gpu::edgeIsCurve) != 0)
            continue;
        const auto seam = static_cast<std::uint64_t>(curve - plan.surface.seams.data());
        for (std::uint32_t k = job.first; k < job.first + job.count; ++k) {
            if (gpu::vertexOf(job.run, k) == gpu::none)
                continue;
            const Vec3f& position = vertices[chunk.vertexAt(gpu::vertexOf(job.run, k))].position;
            const Tick tick = gpu::tickOnCurve(job, plan.ticks[job.run.ticks + k]);
            const Vec3f right =
                tick == 0 || tick == gpu::wholeTicks
                    ? Vec3f((tick == 0 ? curve->start : curve->end) - plan.info.origin)
                    : seen_.try_emplace(seam * gpu::wholeTicks + tick, position).first->second;
            cracks += position == right ? 0U : 1U;
        }
    }
    return cracks;
}

std::uint64_t FacingCheck::backwardIn(const Plan& plan, const Chunk& chunk,
                                      std::span<const Vertex> vertices,
                                      std::span<const Triangle> triangles) {
    // Null for an index that is out of place, which the comparison of indices counts.
    const auto find = [&](std::uint32_t index) -> const Vertex* {
        if (chunk.vertexAt(index) < vertices.size())
            return &vertices[chunk.vertexAt(index)];
        const auto found = earlier_.find(index);
        return found == earlier_.end() ? nullptr : &found->second;
    };
    std::atomic<std::uint64_t> backward = 0;
    parallelFor(triangles.size(), [&](size_t k) {
        const Vertex *a = find(triangles[k][0]), *b = find(triangles[k][1]),
                     *c = find(triangles[k][2]);
        if (!a || !b || !c)
            return;
        const Vec3 front = glm::cross(Vec3(b->position) - Vec3(a->position),
                                      Vec3(c->position) - Vec3(a->position));
        const auto opposes = [&](const Vertex* corner) {
            return glm::dot(front, Vec3(corner->normal)) < 0;
        };
        if (opposes(a) && opposes(b) && opposes(c))
            ++backward;
    });
    std::unordered_map<std::uint32_t, Vertex> needed;
    for (const std::uint32_t index : stillNeededAfter(plan, chunk))
        if (const Vertex* vertex = find(index))
            needed.emplace(index, *vertex);
    earlier_ = std::move(needed);
    return backward;
}

} // namespace pqtess
