#include "mesh/weld.hpp"

#include "support/parallel.hpp"

#include <glm/trigonometric.hpp>
#include <tbb/parallel_sort.h>

#include <algorithm>
#include <map>

namespace pqtess {
namespace {

struct Candidate {
    /// Equal for vertices that may merge: a seam and a tick or `none` and a corner, then the uv.
    std::array<std::uint32_t, 4> site;
    std::uint32_t vertex;
    Vec3f normal;

    auto key() const { return std::tie(site, vertex); }
};

/// `normal` is that of du x dv.
Candidate candidateAt(const Plan& plan, const SurfacePatch& patch, std::uint32_t seam, Tick tick,
                      const Vec2f& uv, std::uint32_t vertex, const Vec3& normal) {
    const bool atCorner = tick == 0 || tick == gpu::wholeTicks;
    const auto bitsOf = [&](float t) {
        return plan.info.hasUv ? std::bit_cast<std::uint32_t>(t) : 0;
    };
    return {{atCorner ? gpu::none : seam,
             atCorner ? plan.surface.seams[seam].corners[tick / gpu::wholeTicks] : tick,
             bitsOf(uv.x), bitsOf(uv.y)},
            vertex,
            Vec3f(patch.flipped ? -normal : normal)};
}

std::vector<Candidate> listedCandidates(const Plan& plan, size_t item) {
    const TriangleList& listing = plan.lists[item];
    std::map<std::uint32_t, Sampler> samplers;
    std::vector<Candidate> candidates;
    for (std::uint32_t k = 0; k < listing.vertices.size(); ++k) {
        const auto& [net, seam, uv] = listing.vertices[k];
        if (seam == gpu::none)
            continue;
        const Tick* ticks = &plan.ticks[listing.ticks + 3 * k];
        const Sampler& sampler = samplers.try_emplace(net, plan.surface.patches[net]).first->second;
        const double u = parameterOf(ticks[0]), v = parameterOf(ticks[1]);
        candidates.push_back(candidateAt(
            plan, plan.surface.patches[net], seam, ticks[2], plan.textureOfListed(item, k),
            plan.firstListedVertex(item) + k, sampler.normalAt(sampler.at(u, v), u, v)));
    }
    return candidates;
}

std::vector<Candidate> candidatesOf(const Plan& plan, size_t item) {
    if (plan.layouts[item].u.segments == 0)
        return plan.listOf(item) ? listedCandidates(plan, item) : std::vector<Candidate>();
    const SurfacePatch& patch = plan.surface.patches[item];
    const Sampler sampler(patch);
    std::vector<Candidate> candidates;
    for (unsigned side = 0; side < 4; ++side) {
        const SideLink& link = patch.sides[side];
        if (link.seam == gpu::none)
            continue;
        const gpu::EdgeJob job = gpu::edgeJob(plan.layouts[item], side, link.reversed);
        for (std::uint32_t k = 0; k < job.count; ++k) {
            const Tick own = plan.ticks[job.run.ticks + k];
            const Vec2f uv =
                side < 2 ? Vec2f(parameterOf(own), side) : Vec2f(side - 2, parameterOf(own));
            if (const std::uint32_t vertex = gpu::vertexOf(job.run, k); vertex != gpu::none)
                candidates.push_back(candidateAt(plan, patch, link.seam, gpu::tickOnCurve(job, own),
                                                 plan.textureAt(item, uv), vertex,
                                                 sampler.normalOnSide(side, parameterOf(own))));
        }
    }
    return candidates;
}

std::vector<Candidate> sortedCandidates(const Plan& plan) {
    std::vector<std::vector<Candidate>> byPatch(plan.layouts.size());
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
    std::vector<std::array<std::uint32_t, 3>> kept;
    std::vector<Cluster> clusters;
    for (size_t k = 0; k < candidates.size(); ++k) {
        const Candidate& candidate = candidates[k];
        const auto near = std::ranges::find_if(clusters, [&](const Cluster& cluster) {
            return angleBetween(cluster.leader->normal, candidate.normal) <= crease;
        });
        if (near == clusters.end()) {
            clusters.push_back({&candidate, candidate.normal});
            kept.push_back({candidate.site[0], candidate.site[1], candidate.vertex});
        } else {
            near->sum += candidate.normal;
            merges.emplace_back(candidate.vertex, near->leader->vertex);
        }
        if (k + 1 < candidates.size() && candidates[k + 1].site == candidate.site)
            continue;
        for (const auto& [leader, sum] : clusters)
            if (sum != Vec3(leader->normal) && glm::length(sum) > 1e-3)
                normals_.emplace_back(leader->vertex, glm::normalize(sum));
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
    tbb::parallel_sort(kept);
    findTwins(kept);
}

/// Each entry is a site without its uv, and a vertex that stays there.
void Weld::findTwins(std::span<const std::array<std::uint32_t, 3>> kept) {
    for (size_t k = 1, leader = 0; k < kept.size(); ++k) {
        if (kept[k][0] == kept[leader][0] && kept[k][1] == kept[leader][1])
            twins_.push_back({indexOf(kept[k][2]), indexOf(kept[leader][2])});
        else
            leader = k;
    }
    std::ranges::sort(twins_);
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
