// Each shell is made to agree with most of its faces, and a closed one is then turned so that its
// volume is positive, or negative if it bounds a cavity.
#include "plan/orientation.hpp"

#include "support/parallel.hpp"

#include <algorithm>

namespace pqtess {
namespace {

SweptVolume volumeOf(const SurfacePatch& patch) {
    constexpr size_t steps = 6; // Only the sign of the sum matters.
    const Sampler sampler(patch);
    const Vec3 middle = middleOf(patch.net);
    std::array<std::array<Vec3, steps + 1>, steps + 1> grid;
    SweptVolume volume;
    for (size_t i = 0; i <= steps; ++i) {
        for (size_t j = 0; j <= steps; ++j) {
            grid[i][j] =
                middle +
                sampler.at(static_cast<double>(i) / steps, static_cast<double>(j) / steps).position;
            if (i > 0 && j > 0) {
                volume.add(grid[i - 1][j - 1], grid[i][j - 1], grid[i][j]);
                volume.add(grid[i - 1][j - 1], grid[i][j], grid[i - 1][j]);
            }
        }
    }
    return volume;
}

/// Loops may run either way, so only a face's mesh knows on which side of an edge it lies.
std::vector<Incidence> meshedIncidences(const Model& model, const JoinedModel& joined,
                                        std::span<const FaceMesh> meshes) {
    std::vector<Incidence> all = incidencesOf(model, joined);
    if (meshes.empty())
        return all;
    std::erase_if(
        all, [&](const Incidence& side) { return !joined.complex.faces[side.face].fault.empty(); });
    for (Incidence& side : all) {
        const auto found =
            std::ranges::equal_range(meshes[side.face].sides, side.edge, {}, &Incidence::edge);
        if (found.size() == 1 && side.face >= model.patches.size() &&
            std::ranges::count(joined.complex.edges[side.edge].faces, side.face) == 1)
            side.backwards =
                found[0].backwards != model.faces[side.face - model.patches.size()].reversed;
    }
    return all;
}

} // namespace

Orientation orient(const Model& model, const JoinedModel& joined, std::span<const FaceMesh> meshes,
                   const MeshOptions& options) {
    const size_t patches = model.patches.size(), items = patches + model.faces.size();
    const Shells shells(meshedIncidences(model, joined, meshes), items);
    const auto bodyOf = [&](size_t k) {
        return k < patches ? std::nullopt : model.faces[k - patches].body;
    };

    const auto isReversed = [&](size_t k) {
        return k >= patches && model.faces[k - patches].reversed;
    };
    const auto isWanted = [&](size_t k) {
        return options.orient ||
               (bodyOf(k) && (model.bodies[*bodyOf(k)].loose || model.bodies[*bodyOf(k)].solid));
    };

    std::vector<double> volumes(items);
    parallelFor(items, [&](size_t k) {
        const std::uint32_t shell = shells.shellOf(k);
        if (!isWanted(k) || !shells.isClosed(shell) ||
            (k < patches ? joined.surface.patches[k].degenerate : !joined.complex.faces[k].chart))
            return;
        const Vec3 near = shell < patches ? middleOf(joined.surface.patches[shell].net)
                                          : joined.complex.faces[shell].chart->box().centre();
        const bool listed = k >= patches || (!meshes.empty() && !meshes[k].triangles.empty());
        volumes[k] = (listed ? meshes[k].volume : volumeOf(joined.surface.patches[k])).from(near) *
                     (isReversed(k) != shells.disagrees(k) ? -1 : 1);
    });
    for (size_t k = 0; k < items; ++k)
        volumes[shells.shellOf(k)] += shells.shellOf(k) != k ? volumes[k] : 0;

    std::vector<bool> turned(items);
    for (size_t k = 0; k < items; ++k) {
        const std::uint32_t shell = shells.shellOf(k);
        const bool isCavity = shell >= patches && model.faces[shell - patches].inCavity;
        turned[k] = isWanted(k) &&
                    shells.disagrees(k) != (isCavity ? volumes[shell] > 0 : volumes[shell] < 0);
    }
    const EdgeCounts edges = shells.count(turned);
    for (size_t k = 0; k < items; ++k)
        turned[k] = (turned[k] != isReversed(k)) != options.flip;
    return {std::move(turned), edges};
}

} // namespace pqtess
