#include "topology/corners.hpp"

#include "support/disjoint_sets.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>

namespace pqtess {
namespace {

/// Union-find over patch corners, numbered 4 * patch + 2 * (v is 1) + (u is 1).
class Corners : public DisjointSets {
public:
    explicit Corners(size_t patches) : DisjointSets(4 * patches) {}

    /// The corner at the start (0) or end (1) of the edge's seam.
    std::uint32_t at(const PatchSide& edge, unsigned end) {
        const unsigned along = edge.reversed ? 1 - end : end;
        const unsigned across = edge.side & 1U;
        return root(4 * edge.patch + (edge.side < 2 ? 2 * across + along : 2 * along + across));
    }
};

/// The box around each set of corners. Its centre does not depend on the order of the patches.
std::vector<Bounds> spreads(const Surface& surface, Corners& corners) {
    std::vector<Bounds> boxes(4 * surface.patches.size());
    for (std::uint32_t corner = 0; corner < boxes.size(); ++corner) {
        const Net& net = surface.patches[corner / 4].net;
        const Vec3 point = project(net.at(corner % 2 * net.m, corner / 2 % 2 * net.n));
        const std::uint32_t root = corners.root(corner);
        Bounds& box = boxes[root];
        box = root == corner ? Bounds{point, point}
                             : Bounds{glm::min(box.min, point), glm::max(box.max, point)};
    }
    return boxes;
}

void requireSegments(Surface& surface, std::span<const PatchSide> edges, std::uint32_t segments) {
    for (const PatchSide& edge : edges) {
        std::uint32_t& fewest = surface.patches[edge.patch].fewestSegments[edge.side / 2];
        fewest = std::max(fewest, segments);
    }
}

void findFewestSegments(Surface& surface, const Topology& topology) {
    std::vector<std::pair<std::uint64_t, size_t>> byEnds;
    for (size_t seam = 0; seam < topology.groups(); ++seam) {
        const auto edges = topology.group(seam);
        if (edges.size() == 1 || surface.seams[seam].points.empty())
            continue;
        const auto [start, end] = surface.seams[seam].corners;
        byEnds.emplace_back(std::uint64_t{std::min(start, end)} << 32 | std::max(start, end), seam);
        if (start == end)
            requireSegments(surface, edges, 3);
    }
    tbb::parallel_sort(byEnds);
    for (size_t k = 1; k < byEnds.size(); ++k) {
        if (byEnds[k].first == byEnds[k - 1].first) {
            requireSegments(surface, topology.group(byEnds[k].second), 2);
            requireSegments(surface, topology.group(byEnds[k - 1].second), 2);
        }
    }
    for (SurfacePatch& patch : surface.patches) {
        const auto& sides = patch.sides;
        const bool hasPole =
            std::any_of(sides.begin(), sides.end(), [](const SideLink& s) { return s.pole; });
        for (size_t along = 0; along < 2; ++along) {
            const SideLink& first = sides[2 - 2 * along];
            const bool wraps = first.seam != gpu::none && first.seam == sides[3 - 2 * along].seam;
            patch.fewestSegments[along] = std::max(patch.fewestSegments[along], wraps     ? 3U
                                                                                : hasPole ? 2U
                                                                                          : 1U);
        }
    }
}

} // namespace

void joinCorners(Surface& surface, const Topology& topology) {
    Corners corners(surface.patches.size());
    for (size_t seam = 0; seam < topology.groups(); ++seam) {
        const auto edges = topology.group(seam);
        if (surface.seams[seam].points.empty())
            continue;
        if (edges.size() == 1)
            corners.join(corners.at(edges[0], 0), corners.at(edges[0], 1));
        for (const PatchSide& edge : edges.subspan(1))
            for (const unsigned end : {0U, 1U})
                corners.join(corners.at(edges[0], end), corners.at(edge, end));
    }
    const std::vector<Bounds> boxes = spreads(surface, corners);
    for (size_t seam = 0; seam < topology.groups(); ++seam) {
        SurfaceCurve& curve = surface.seams[seam];
        if (curve.points.empty())
            continue;
        curve.corners = {corners.at(topology.group(seam)[0], 0),
                         corners.at(topology.group(seam)[0], 1)};
        curve.start = boxes[curve.corners[0]].centre();
        curve.end = boxes[curve.corners[1]].centre();
        curve.points.front() = Vec4(curve.start, 1) * curve.points.front().w;
        curve.points.back() = Vec4(curve.end, 1) * curve.points.back().w;
    }
    findFewestSegments(surface, topology);
}

} // namespace pqtess
