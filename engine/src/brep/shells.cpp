// Each face is two members of a union-find: itself as it is, and turned over. An edge joins the
// states of its two faces that agree. That gives the shells and their orientations at once.

#include "brep/shells.hpp"

#include "support/disjoint_sets.hpp"

namespace pqtess {
namespace {

/// The uses of one edge that count: how many, and the face and sense of the first two.
struct Sides {
    size_t count = 0;
    std::array<std::uint32_t, 2> faces{};
    std::array<bool, 2> senses{};

    Sides(std::span<const Use> uses, const SenseOfUse& senseOf) {
        for (const Use& use : uses) {
            if (const std::optional<bool> sense = senseOf(use); sense && count++ < 2) {
                faces[count - 1] = use.face;
                senses[count - 1] = *sense;
            }
        }
    }
};

} // namespace

void EdgeCounts::add(std::span<const Use> uses, const SenseOfUse& senseOf) {
    const Sides sides(uses, senseOf);
    open += sides.count == 1 ? 1U : 0U;
    shared += sides.count > 1 ? 1U : 0U;
    manySided += sides.count > 2 ? 1U : 0U;
    inconsistent += sides.count == 2 && sides.senses[0] == sides.senses[1] ? 1U : 0U;
}

std::vector<ShellMember> findShells(const Complex& complex, const SenseOfUse& senseOf) {
    std::vector<ShellMember> members(complex.faces.size());
    DisjointSets states(2 * members.size());
    for (const Edge& edge : complex.edges) {
        const Sides sides(edge.uses, senseOf);
        for (const Use& use : edge.uses)
            members[use.face].isClosed &= sides.count % 2 == 0 || !senseOf(use);
        const std::uint32_t a = 2 * sides.faces[0];
        const std::uint32_t b = 2 * sides.faces[1] + (sides.senses[0] == sides.senses[1] ? 1 : 0);
        // A Moebius band keeps one edge that disagrees.
        if (sides.count == 2 && states.root(a) != states.root(b ^ 1)) {
            states.join(a, b);
            states.join(a ^ 1, b ^ 1);
        }
    }
    std::vector<std::int64_t> votes(members.size());
    for (std::uint32_t face = 0; face < members.size(); ++face) {
        const std::uint32_t shell = members[face].shell = states.root(2 * face) / 2;
        votes[shell] += states.root(2 * face) % 2 == 0 ? 1 : -1;
        members[shell].isClosed &= members[face].isClosed;
    }
    for (std::uint32_t face = 0; face < members.size(); ++face) {
        ShellMember& member = members[face];
        member.disagrees = (states.root(2 * face) % 2 == 1) != (votes[member.shell] < 0);
        member.isClosed = members[member.shell].isClosed;
    }
    return members;
}

} // namespace pqtess
