// A loop may go out along one edge and come back along another that float32 cannot tell from it.
// Boolean operations leave such spikes, and whole faces that are nothing more. No triangle fits
// between the two edges, so they become one, which their other faces then share.
//
//            b                      b
//     o======>======o    to   o-----------o      between the faces a and b
//     o======<======o               a
//            a

#include "brep/spikes.hpp"

#include "brep/contacts.hpp"

namespace pqtess {
namespace {

/// The farthest that some points of one path are from the other, or any distance beyond `reach`.
double distanceBetween(const Path& one, const Path& other, double reach) {
    const size_t steps = 8 * one.spans.size();
    double farthest = 0;
    for (size_t k = 0; k < steps && farthest <= reach; ++k) {
        const Vec3 point = one.at((static_cast<double>(k) + 0.5) / 8);
        farthest = std::max(farthest, glm::distance(point, other.at(other.nearest(point))));
    }
    return farthest;
}

/// Of a spike. Nothing if the second use does not lead back along the first.
std::optional<double> widthOf(const Complex& complex, const Use& out, const Use& back) {
    const Edge &first = complex.edges[out.edge], &second = complex.edges[back.edge];
    if (first.corners[out.reversed ? 1 : 0] != second.corners[back.reversed ? 0 : 1])
        return std::nullopt;
    // An edge that no other face has may be a seam, whose sides are far apart in the parameters.
    const auto leadsOn = [&](const Edge& edge) {
        return edge.uses.size() == 2 && edge.uses[0].face != edge.uses[1].face &&
               std::ranges::all_of(edge.uses, [](const Use& use) { return !use.isWholeSide; });
    };
    if (!leadsOn(first) || !leadsOn(second))
        return std::nullopt;
    // Closed edges have the same ends whichever way they run.
    const Vec3 onward = first.path.at(first.path.end() / 4);
    if (first.corners[0] == first.corners[1] &&
        (2 * second.path.nearest(onward) < second.path.end()) == (out.reversed == back.reversed))
        return std::nullopt;
    const double reach = selfContactReach(complex.tolerancesOf(first));
    const double width = std::max(distanceBetween(first.path, second.path, reach),
                                  distanceBetween(second.path, first.path, reach));
    return width <= reach ? std::optional(width) : std::nullopt;
}

/// The other face of `back` gets the edge of `out`.
void fuse(Complex& complex, const Use& out, const Use& back, double width) {
    const auto otherUse = [&](const Use& own) -> Use& {
        std::vector<Use>& uses = complex.edges[own.edge].uses;
        return uses[uses[0].face == own.face ? 1 : 0];
    };
    Use moved = otherUse(back);
    moved.edge = out.edge;
    moved.reversed = moved.reversed != (out.reversed == back.reversed);
    for (std::vector<Use>& loop : complex.faces[moved.face].loops)
        for (Use& use : loop)
            use = use.edge == back.edge ? moved : use;
    complex.faces[moved.face].sewnGap += width;
    complex.edges[out.edge].uses = {otherUse(out), moved};
    complex.edges[back.edge].uses.clear();
}

/// Returns whether it had any. Closing one may make neighbours of the uses on either side.
bool closeSpikesOf(std::vector<Use>& loop, Complex& complex) {
    const size_t given = loop.size();
    for (size_t k = 0; k < loop.size() && loop.size() > 1;) {
        const size_t next = (k + 1) % loop.size();
        const std::optional<double> width = widthOf(complex, loop[k], loop[next]);
        if (!width) {
            ++k;
            continue;
        }
        fuse(complex, loop[k], loop[next], *width);
        for (const size_t gone : {std::max(k, next), std::min(k, next)})
            loop.erase(loop.begin() + static_cast<std::ptrdiff_t>(gone));
        k -= std::min<size_t>(k, 2);
    }
    return loop.size() < given;
}

} // namespace

void closeSpikes(Complex& complex) {
    bool any = false;
    for (ComplexFace& face : complex.faces) {
        for (std::vector<Use>& loop : face.loops)
            any = (face.chart && closeSpikesOf(loop, complex)) || any;
        if (std::erase_if(face.loops, [](const auto& loop) { return loop.empty(); }) > 0 &&
            face.loops.empty())
            face.chart.reset();
    }
    if (any)
        complex.listUses();
}

} // namespace pqtess
