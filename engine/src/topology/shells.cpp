// Each face is two members of a union-find: itself as it is, and turned over. An edge joins the
// states of its two faces that agree. That gives the shells and their orientations at once.

#include "topology/shells.hpp"

#include "support/disjoint_sets.hpp"

#include <tbb/parallel_sort.h>

namespace pqtess {

std::vector<Incidence> incidencesOf(const Model& model, const JoinedModel& joined) {
    std::vector<Incidence> all;
    const size_t patches = model.patches.size();
    for (std::uint32_t k = 0; k < joined.complex.faces.size(); ++k) {
        const ComplexFace& face = joined.complex.faces[k];
        const bool backwards = k >= patches && face.onLeft == model.faces[k - patches].reversed;
        for (const std::vector<Use>& loop : face.loops)
            for (const Use& use : loop)
                all.push_back({use.edge, k, use.reversed != backwards});
    }
    auto nextOpen = static_cast<std::uint32_t>(joined.topology.groups());
    for (std::uint32_t k = 0; joined.complex.faces.empty() && k < patches; ++k) {
        const SurfacePatch& patch = joined.surface.patches[k];
        for (std::uint8_t side = 0; side < 4 && !patch.degenerate; ++side)
            if (const SideLink& link = patch.sides[side]; !link.pole)
                all.push_back({link.seam == gpu::none ? nextOpen++ : link.seam, k,
                               senseOf({k, side, link.reversed})});
    }
    return all;
}

template <class Visit>
void Shells::forEachEdge(const Visit& visit) const {
    for (size_t first = 0, end = 0; first < incidences_.size(); first = end) {
        while (end < incidences_.size() && incidences_[end].edge == incidences_[first].edge)
            ++end;
        visit(std::span(incidences_).subspan(first, end - first));
    }
}

Shells::Shells(std::vector<Incidence> incidences, size_t faces)
    : incidences_(std::move(incidences)), shells_(faces), open_(faces), disagrees_(faces) {
    tbb::parallel_sort(incidences_);
    DisjointSets states(2 * faces);
    forEachEdge([&](std::span<const Incidence> sides) {
        if (sides.size() != 2)
            return;
        const std::uint32_t a = 2 * sides[0].face;
        const std::uint32_t b =
            2 * sides[1].face + (sides[0].backwards == sides[1].backwards ? 1 : 0);
        // A Moebius band keeps one edge that disagrees.
        if (states.root(a) != states.root(b ^ 1)) {
            states.join(a, b);
            states.join(a ^ 1, b ^ 1);
        }
    });
    std::vector<std::int64_t> votes(faces);
    for (std::uint32_t face = 0; face < faces; ++face) {
        shells_[face] = states.root(2 * face) / 2;
        votes[shells_[face]] += states.root(2 * face) % 2 == 0 ? 1 : -1;
    }
    for (std::uint32_t face = 0; face < faces; ++face)
        disagrees_[face] = (states.root(2 * face) % 2 == 1) != (votes[shells_[face]] < 0);
    forEachEdge([&](std::span<const Incidence> sides) {
        for (const Incidence& side : sides)
            open_[shells_[side.face]] = open_[shells_[side.face]] || sides.size() % 2 == 1;
    });
}

EdgeCounts Shells::count(const std::vector<bool>& turned) const {
    EdgeCounts counts;
    forEachEdge([&](std::span<const Incidence> sides) {
        const auto sense = [&](size_t k) { return sides[k].backwards != turned[sides[k].face]; };
        ++(sides.size() == 1 ? counts.open : counts.shared);
        counts.manySided += sides.size() > 2 ? 1U : 0U;
        counts.inconsistent += sides.size() == 2 && sense(0) == sense(1) ? 1U : 0U;
    });
    return counts;
}

} // namespace pqtess
