#include "mesh/weld.hpp"

#include "support/parallel.hpp"

#include <glm/trigonometric.hpp>
#include <tbb/parallel_sort.h>

#include <algorithm>

namespace pqtess {
namespace {

struct Candidate {
    /// Equal for vertices that may merge: a seam and a tick or `none` and a corner, then the uv.
    std::array<std::uint32_t, 4> site;
    std::uint32_t vertex;
    Vec3f normal;

    auto key() const { return std::tie(site, vertex); }
};

std::vector<Candidate> candidatesOf(const Plan& plan, size_t item) {
    const SurfacePatch& patch = plan.surface.patches[item];
    const Sampler sampler(patch);
    std::vector<Candidate> candidates;
    for (unsigned side = 0; side < 4; ++side) {
        const SideLink& link = patch.sides[side];
        if (link.seam == gpu::none)
            continue;
        const gpu::EdgeJob job = gpu::edgeJob(plan.patches[item], side, link.reversed);
        for (std::uint32_t k = 0; k < job.count; ++k) {
            const Tick own = plan.ticks[job.run.ticks + k];
            const Tick tick = gpu::tickOnCurve(job, own);
            const Tick across = (side & 1U) * gpu::wholeTicks;
            Candidate candidate{{link.seam, tick, 0, 0},
                                gpu::vertexOf(job.run, k),
                                Vec3f(sampler.normalOnSide(side, parameterOf(own)))};
            if (tick == 0 || tick == gpu::wholeTicks)
                candidate.site = {
                    gpu::none, plan.surface.seams[link.seam].corners[tick / gpu::wholeTicks], 0, 0};
            if (plan.info.hasUv)
                std::tie(candidate.site[2], candidate.site[3]) =
                    side < 2 ? std::pair(own, across) : std::pair(across, own);
            if (candidate.vertex != gpu::none)
                candidates.push_back(candidate);
        }
    }
    return candidates;
}

std::vector<Candidate> sortedCandidates(const Plan& plan) {
    std::vector<std::vector<Candidate>> byPatch(plan.patches.size());
    parallelFor(byPatch.size(), [&](size_t item) { byPatch[item] = candidatesOf(plan, item); });
    std::vector<Candidate> all;
    for (std::vector<Candidate>& some : byPatch)
        std::ranges::copy(std::exchange(some, {}), std::back_inserter(all));
    tbb::parallel_sort(all,
                       [](const Candidate& a, const Candidate& b) { return a.key() < b.key(); });
    return all;
}

struct Cluster {
    const Candidate* leader;
    Vec3 sum;
};

} // namespace

Weld::Weld(const Plan& plan, double creaseDegrees) : blocks_(plan.info.vertices / 64 + 1) {
    const double crease = glm::radians(creaseDegrees) + 1e-4; // Limit normals are not exact.
    const std::vector<Candidate> candidates = sortedCandidates(plan);
    std::vector<std::pair<std::uint32_t, std::uint32_t>> merges;
    std::vector<Cluster> clusters;
    for (size_t k = 0; k < candidates.size(); ++k) {
        const Candidate& candidate = candidates[k];
        const auto near = std::ranges::find_if(clusters, [&](const Cluster& cluster) {
            return angleBetween(cluster.leader->normal, candidate.normal) <= crease;
        });
        if (near == clusters.end()) {
            clusters.push_back({&candidate, candidate.normal});
        } else {
            near->sum += candidate.normal;
            merges.emplace_back(candidate.vertex, near->leader->vertex);
        }
        if (k + 1 < candidates.size() && candidates[k + 1].site == candidate.site)
            continue;
        for (const auto& [leader, sum] : clusters)
            if (sum != Vec3(leader->normal) && glm::length(sum) > 1e-3)
                normals_.emplace_back(leader->vertex, glm::normalize(plan.flip ? -sum : sum));
        clusters.clear();
    }

    tbb::parallel_sort(merges);
    for (const auto& [vertex, target] : merges) {
        blocks_[vertex / 64].merged |= std::uint64_t{1} << vertex % 64;
        targets_.push_back(target);
    }
    for (size_t k = 1; k < blocks_.size(); ++k)
        blocks_[k].before = blocks_[k - 1].before +
                            static_cast<std::uint64_t>(std::popcount(blocks_[k - 1].merged));
    for (auto& [vertex, normal] : normals_)
        vertex = indexOf(vertex);
    std::ranges::sort(normals_, {}, &std::pair<std::uint32_t, Vec3f>::first);
}

MeshInfo Weld::apply(MeshInfo info) const {
    std::uint64_t end = 0;
    for (MeshPart& part : info.parts) {
        const std::uint64_t start = std::exchange(end, end + part.vertices);
        part.vertices = keptBefore(end) - keptBefore(start);
    }
    info.vertices = keptBefore(info.vertices);
    info.welded = true;
    return info;
}

void Weld::shareNormals(std::span<Vertex> kept, std::uint64_t firstKept) const {
    for (auto entry = std::ranges::lower_bound(normals_, firstKept, {},
                                               &std::pair<std::uint32_t, Vec3f>::first);
         entry != normals_.end() && entry->first < firstKept + kept.size(); ++entry)
        kept[entry->first - firstKept].normal = entry->second;
}

} // namespace pqtess
