// A loop may go out along one edge and come back along another that float32 cannot tell from it.
// Boolean operations leave such spikes, and whole faces that are nothing more. No triangle fits
// between the two edges, so they become one, which their other faces then share.
//
//            b                      b
//     o======>======o    to   o-----------o      between the faces a and b
//     o======<======o               a
//            a
//
// The same goes for a spike that is narrower than the gap between its edges and its surface. The
// tip of a cusp is cut off, and so becomes a spike, if it stays too narrow for long, or if inexact
// edges have changed places there.

#include "brep/spikes.hpp"

#include "brep/contacts.hpp"
#include "support/parallel.hpp"

namespace pqtess {
namespace {

/// Of the body's diagonal: a wider spike is a feature whatever the gaps,
constexpr double widestSpike = 1e-4;
/// and the narrow tip of a cusp is too short to get a sample unless it is longer than this.
constexpr double shortestTip = 1.0 / 400;
/// Of the angle between two edges, above which they make no cusp.
constexpr double cuspSine = 0.05;

/// An edge that no other face has may be a seam, whose sides are far apart in the parameters.
bool leadsToOtherFace(const Edge& edge) {
    return edge.uses.size() == 2 && edge.uses[0].face != edge.uses[1].face &&
           std::ranges::none_of(edge.uses, &Use::isWholeSide);
}

double distanceTo(const Path& path, const Vec3& point) {
    return glm::distance(point, path.at(path.nearest(point)));
}

/// The most that a measure gives for some points of a path, or any value beyond `enough`.
template <class Measure>
double mostAlong(const Path& path, double enough, const Measure& measure) {
    constexpr size_t stepsInSpan = 8;
    double most = 0;
    for (size_t k = 0; k < stepsInSpan * path.spans.size() && most <= enough; ++k)
        most = std::max(most, measure(path.at((static_cast<double>(k) + 0.5) / stepsInSpan)));
    return most;
}

/// Of a spike. Nothing if the second use does not lead back along the first.
std::optional<double> widthOf(const Complex& complex, const Use& out, const Use& back) {
    const Edge &first = complex.edges[out.edge], &second = complex.edges[back.edge];
    const SeamTolerances& tolerances = complex.tolerancesOf(complex.faces[out.face]);
    const double reach = selfContactReach(tolerances),
                 widest = reach + widestSpike * tolerances.size;
    if (glm::distance(out.reversed ? first.path.back() : first.path.front(),
                      back.reversed ? second.path.front() : second.path.back()) > widest ||
        !leadsToOtherFace(first) || !leadsToOtherFace(second))
        return std::nullopt;
    // Closed edges have the same ends whichever way they run.
    const Vec3 onward = first.path.at(first.path.end() / 4);
    if (glm::distance(first.path.front(), first.path.back()) <= widest &&
        (2 * second.path.nearest(onward) < second.path.end()) == (out.reversed == back.reversed))
        return std::nullopt;
    const auto offSurface = [&](const Vec3& point) {
        return complex.faces[out.face].chart->invert(point, {}, reach / 64, reach).distance;
    };
    double width = 0, gap = 0;
    for (const auto& [one, other] :
         {std::pair(&first.path, &second.path), {&second.path, &first.path}})
        width = std::max(width, mostAlong(*one, widest, [other = other](const Vec3& point) {
                             return distanceTo(*other, point);
                         }));
    if (width > reach && width <= widest)
        gap = std::max(mostAlong(first.path, widest, offSurface),
                       mostAlong(second.path, widest, offSurface));
    return width <= reach + 2 * gap ? std::optional(width) : std::nullopt;
}

/// Where the tip of a cusp between two uses ends, if that is to go, and ends well within both.
void cutTip(const Complex& complex, const Use& out, const Use& back, std::vector<EdgeCut>& cuts) {
    const Edge &first = complex.edges[out.edge], &second = complex.edges[back.edge];
    const auto legFromTip = [](const Path& path, bool isAtStart) {
        const Polygon& span = isAtStart ? path.spans.front() : path.spans.back();
        return isAtStart ? project(span[1]) - project(span[0])
                         : project(span.end()[-2]) - project(span.back());
    };
    const Vec3 a = legFromTip(first.path, out.reversed),
               b = legFromTip(second.path, !back.reversed);
    if (glm::length(glm::cross(a, b)) >= cuspSine * glm::dot(a, b) || !leadsToOtherFace(first) ||
        !leadsToOtherFace(second))
        return;
    const SeamTolerances& tolerances = complex.tolerancesOf(first);
    const auto placeAt = [&](double share) {
        return first.path.end() * (out.reversed ? share : 1 - share);
    };
    // From the tip on, the ways from points of the first edge to the second.
    std::vector<std::pair<double, Vec3>> ways;
    for (double share = 0x1p-11; share < 0.9; share *= share < 0.02 ? 2 : 1.4) {
        const Vec3 point = first.path.at(placeAt(share));
        ways.emplace_back(placeAt(share), second.path.at(second.path.nearest(point)) - point);
        if (glm::length(ways.back().second) > widestSpike * tolerances.size)
            break;
    }
    const Vec3 tip = first.path.at(placeAt(0)), across = glm::normalize(ways.back().second);
    std::optional<double> end;
    for (size_t k = 0; k + 1 < ways.size(); ++k) {
        const auto& [place, way] = ways[k];
        if (glm::dot(way, across) < -tolerances.resolution / 8)
            end = ways[k + 1].first;
        else if (glm::length(way) < tolerances.resolution / 2 &&
                 glm::distance(first.path.at(place), tip) > shortestTip * tolerances.size)
            end = place;
    }
    if (!end)
        return;
    const Vec3 point = first.path.at(*end);
    if (glm::distance(point, back.reversed ? second.path.front() : second.path.back()) >
        0.1 * glm::distance(point, tip))
        cuts.insert(cuts.end(), {{out.edge, *end}, {back.edge, second.path.nearest(point)}});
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

std::vector<EdgeCut> cutsAtCusps(const Complex& complex) {
    return gatherInParallel<EdgeCut>(complex.faces.size(), [&](size_t index, auto& cuts) {
        const ComplexFace& face = complex.faces[index];
        for (const std::vector<Use>& loop : face.loops)
            for (size_t k = 0; k < loop.size() && loop.size() > 1 && face.chart; ++k)
                cutTip(complex, loop[k], loop[(k + 1) % loop.size()], cuts);
    });
}

bool closeSpikes(Complex& complex) {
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
    return any;
}

} // namespace pqtess
