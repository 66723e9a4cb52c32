// A regular face of a cage is exactly a bicubic. Any other is quartered, and each quartering leaves
// exact patches around a smaller irregular rest. That rest can be capped by bicubics at any depth,
// and the cap meets the exact patches along exact curves. Caps that touch share curves that are not
// exact, so they form an island that must stop at one depth. Each island goes down until it is near
// enough to the limit surface, which is taken from two levels deeper.

#include "cage/isolation.hpp"

#include "geometry/chart.hpp"
#include "support/fail.hpp"
#include "support/parallel.hpp"

#include <map>
#include <numeric>

namespace pqtess {
namespace {

constexpr double defaultShare = 1.0 / 5000;
/// The gap may be a fifth of the tolerance.
constexpr double gapShare = 0.2;
/// For peaks between the samples, and for the reference's own error.
constexpr double missSafety = 1.3;
constexpr int referenceLevels = 2;

/// It stops at the first sample that is over `enough`.
double missOf(const LimitPatch& patch, const LimitPatches& reference, double enough) {
    const Chart chart(Net{3, 3, patch.homogeneous()}, {});
    // The error peaks beside an irregular corner.
    constexpr std::array places{0.25, 0.75, 0.06, 0.94, 0.5};
    double miss = 0;
    for (const double u : places)
        for (const double v : places)
            if (miss <= enough)
                miss = std::max(
                    miss, missSafety *
                              chart
                                  .descend(reference.pointAt(patch.ptex,
                                                             patch.from + patch.size * Vec2(u, v)),
                                           {u, v}, enough / 8)
                                  .distance);
    return miss;
}

/// For each cap, the least index of those that it is connected to through corners.
std::vector<size_t> islandsOf(std::span<const LimitPatch> caps, const Bounds& box) {
    std::vector<size_t> leader(caps.size());
    std::iota(leader.begin(), leader.end(), 0);
    const auto find = [&](size_t k) {
        while (leader[k] != k)
            k = leader[k] = leader[leader[k]];
        return k;
    };
    // Far above rounding and far below a patch. The odd offset keeps round coordinates off the
    // cells' walls.
    const double cell = 1e-8 * box.diagonal(), offset = 0.381966;
    std::map<std::array<double, 3>, size_t> firstAt;
    for (size_t k = 0; k < caps.size(); ++k) {
        for (const size_t corner : {0U, 3U, 12U, 15U}) {
            const Vec3 key = glm::floor((caps[k].points[corner] - box.min) / cell + offset);
            const size_t own = find(k),
                         other = find(
                             firstAt.emplace(std::array{key.x, key.y, key.z}, k).first->second);
            leader[std::max(own, other)] = std::min(own, other);
        }
    }
    for (size_t k = 0; k < caps.size(); ++k)
        leader[k] = find(k);
    return leader;
}

/// Appends the patches of a table that tile a square.
void appendTiles(const LimitPatches& table, int ptex, const Vec2& from, double size,
                 std::vector<LimitPatch>& tiles) {
    if (table.sizeAt(ptex, from + size / 2) >= size) {
        std::ranges::copy(table.at(ptex, from + size / 2), std::back_inserter(tiles));
        return;
    }
    for (const Vec2 quarter : {Vec2(0, 0), Vec2(1, 0), Vec2(0, 1), Vec2(1, 1)})
        appendTiles(table, ptex, from + quarter * size / 2.0, size / 2, tiles);
}

} // namespace

std::vector<PtexFace> ptexFacesOf(const Cage& cage) {
    std::vector<PtexFace> all;
    for (size_t face = 0; face < cage.faces.size(); ++face)
        for (size_t k = 0, count = cage.faces[face].vertices.size(); k < (count == 4 ? 1 : count);
             ++k)
            all.push_back({face, k});
    return all;
}

Isolation isolate(const Cage& cage, std::optional<double> tolerance) {
    std::map<int, LimitPatches> tables;
    const auto tableAt = [&](int depth) -> const LimitPatches& {
        return tables.try_emplace(depth, cage, depth).first->second;
    };

    std::vector<LimitPatch> done, open;
    for (int ptex = 0, count = static_cast<int>(ptexFacesOf(cage).size()); ptex < count; ++ptex)
        appendTiles(tableAt(1), ptex, Vec2(0), 1, open);
    Bounds box = emptyBox; // Of points on the surface, so it is no larger than the model's.
    for (const LimitPatch& patch : open)
        for (const size_t corner : {0U, 3U, 12U, 15U})
            include(box, patch.points[corner]);
    if (box.diagonal() == 0)
        fail(ErrorKind::Input, "the limit surface of the cage is a single point");
    const double allowed = gapShare * tolerance.value_or(defaultShare * box.diagonal());

    Isolation result{{}, 0, tableAt(1).nonManifoldVertices()};
    for (int depth = 1;; ++depth) {
        std::vector<LimitPatch> caps;
        const LimitPatches& reference =
            tableAt(std::min(depth + referenceLevels, LimitPatches::deepest));
        // Beside a crease that is still semi-sharp a patch is regular too, but a deeper table
        // divides it.
        for (const LimitPatch& patch : std::exchange(open, {}))
            (patch.kind == LimitPatch::Regular &&
                     reference.sizeAt(patch.ptex, patch.from + patch.size / 2.0) == patch.size.x
                 ? done
                 : caps)
                .push_back(patch);
        if (caps.empty())
            break;
        if (depth == LimitPatches::deepest)
            fail(ErrorKind::Limit,
                 "{} levels of subdivision do not bring this cage within {:.2g} of its limit; use "
                 "a coarser tolerance",
                 depth, allowed);
        std::vector<double> misses(caps.size()), ofIsland(caps.size());
        parallelFor(caps.size(), [&](size_t k) {
            // A cap would not meet the sides of strips, so they keep their island from stopping.
            misses[k] =
                caps[k].kind == LimitPatch::Strip ? HUGE_VAL : missOf(caps[k], reference, allowed);
        });
        const std::vector<size_t> islands = islandsOf(caps, box);
        for (size_t k = 0; k < caps.size(); ++k)
            ofIsland[islands[k]] = std::max(ofIsland[islands[k]], misses[k]);
        for (size_t k = 0; k < caps.size(); ++k) {
            if (caps[k].kind == LimitPatch::Strip) {
                done.push_back(caps[k]);
            } else if (ofIsland[islands[k]] > allowed) {
                appendTiles(tableAt(depth + 1), caps[k].ptex, caps[k].from, caps[k].size.x, open);
            } else {
                done.push_back(caps[k]);
                result.gap = std::max(result.gap, misses[k]);
            }
        }
        tables.erase(depth);
    }
    std::ranges::stable_sort(done, {}, &LimitPatch::ptex);
    result.patches = std::move(done);
    return result;
}

} // namespace pqtess
