// What the front does about a triangle that is null or faces backwards. It tries a flip, then asks
// for samples on the outline if it is in a thin strip, and then splits an edge. If none of that is
// worthwhile the triangle stays, and is counted.

#include "meshing/triangulated/front.hpp"

#include "geometry/bernstein.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Where a surface has no normal, no mesh faces its way. It counts as pinched once splitting for
/// the shape alone reaches this size in parameters, or has made most of the triangles.
constexpr double finestForShape = 0x1p-14;
constexpr size_t freeShapeSplits = 2000;
/// In budgets: on a pinched surface, shorter edges are not split for the shape.
constexpr double shortestAtPinch = 4;

/// Whether a side is so short that a triangle on it may be null wherever its apex lies.
bool hasNullSide(const Corners& corners, double resolution) {
    return std::ranges::any_of(std::array{0U, 1U, 2U}, [&](size_t k) {
        const SurfaceSample &a = *corners[k].sample, &b = *corners[(k + 1) % 3].sample;
        return std::min(glm::distance(a.position, b.position), glm::distance(a.placed, b.placed)) <
               2 * resolution;
    });
}

} // namespace

bool Front::isFlawed(Index h, const Corners& corners) const {
    return states_[mesh_[h].triangle] == State::Flawed || hasForbiddenChord(h) ||
           facesBackwards(corners);
}

bool Front::rescueByFlip(Index h, Flaw flaw) {
    if (!mesh_.canFlip(h) ||
        isForbidden(mesh_[mesh_.previous(h)].origin, mesh_[mesh_.previous(h ^ 1)].origin))
        return false;
    const Corners near = cornersOf(h);
    const Corner far = cornerAt(mesh_[mesh_.previous(h ^ 1)].origin, mesh_.apexBeyond(h));
    const std::array pair{withPoleAligned({far, near[2], near[0]}),
                          withPoleAligned({near[2], far, near[1]})};
    const auto passes = [&](const Corners& corners) {
        return inspector_.inspect(corners).flaw == Flaw::None;
    };
    const auto isWellFormed = [&](const Corners& corners) {
        return inspector_.inspectShape(corners).flaw == Flaw::None;
    };
    const bool forShape = flaw == Flaw::Null;
    if (forShape ? !std::ranges::all_of(pair, isWellFormed) : !std::ranges::all_of(pair, passes))
        return false;
    mesh_.flip(h);
    const bool staysOpen = forShape || hasForbiddenChord(h) || hasForbiddenChord(h ^ 1);
    states_[mesh_[h].triangle] = states_[mesh_[h ^ 1].triangle] =
        staysOpen ? State::Open : State::Accepted;
    for (const Index side : {h, h ^ 1})
        staysOpen ? reopen(side) : close(side, State::Accepted);
    return true;
}

/// Across a strip that is thinner than its chords sag, samples must be abreast of each other.
bool Front::splitThinStrip(Index h) {
    const Corners corners = cornersOf(h);
    for (size_t k = 0; k < 3; ++k) {
        if (!domain_.isBoundary(edgeOf(h, k)))
            continue;
        const OutlineSegment& segment = outline_.segments[mesh_.labelOf(edgeOf(h, k))];
        const Vec3 &from = corners[k].sample->placed, &to = corners[(k + 1) % 3].sample->placed,
                   &apex = corners[(k + 2) % 3].sample->placed;
        const double height = distanceToSegment(apex, from, to);
        const bool beside =
            std::min(glm::distance(apex, from), glm::distance(apex, to)) > 1.5 * height;
        const bool onOutline =
            domain_.vertices[mesh_[edgeOf(h, (k + 2) % 3)].origin].outline != gpu::none;
        if (segment.sag > task_.budget.resolution && height < 4 * segment.sag &&
            (onOutline && beside ? requestSplitBeside(task_, segment, apex, *splits_)
                                 : requestSplitInMiddle(task_, segment, *splits_)))
            return true;
    }
    return splitAcrossStrip(h);
}

/// The chord that is at fault may only end at a corner of the triangle: a long one, beside which
/// the other side of the strip has several samples.
bool Front::splitAcrossStrip(Index h) {
    const Corners corners = cornersOf(h);
    const auto isOnOutline = [&](size_t k) {
        return domain_.vertices[mesh_[edgeOf(h, k)].origin].outline != gpu::none;
    };
    bool asked = false;
    for (size_t k = 0; k < 3; ++k) {
        if (!isOnOutline(k))
            continue;
        Index leaving = edgeOf(h, k), arriving = mesh_.previous(leaving);
        while (!domain_.isBoundary(leaving) &&
               (leaving = mesh_.next(leaving ^ 1)) != edgeOf(h, k)) {
        }
        while (domain_.isBoundary(leaving) && !domain_.isBoundary(arriving))
            arriving = mesh_.previous(arriving ^ 1);
        for (const Index rim : {leaving, arriving})
            for (const size_t other : {(k + 1) % 3, (k + 2) % 3})
                if (domain_.isBoundary(rim) && isOnOutline(other))
                    asked =
                        requestSplitIfHugged(task_, outline_, outline_.segments[mesh_.labelOf(rim)],
                                             corners[other].sample->placed, *splits_) ||
                        asked;
    }
    return asked;
}

/// Three samples along a gentle curve make a sliver, and on a convex outline no flip avoids all of
/// those. A vertex beyond the long edge does, since the sliver's circumcircle takes in all near it.
/// On a null side it would only make the next null triangle, half as long, without end.
bool Front::insertBehind(Index h, size_t longest) {
    const Index edge = edgeOf(h, longest);
    const Corners corners = cornersOf(edge);
    const Metric metric = metricOf(corners, 0);
    const Vec2 step = corners[1].uv - corners[0].uv;
    const Vec2 uv = chart_.onTicks(corners[0].uv + 0.5 * (step - metric.turned(step)));
    if (mesh_.isFixed(edge) || chart_.clamped(uv) != uv ||
        hasNullSide(corners, task_.budget.resolution))
        return false;
    const auto where = mesh_.locate(edge, latticePointOf(uv), true);
    if (where.blocked || isCrowded(where, metric, metric.length(step) / 8, gpu::none))
        return false;
    insert(where, inspector_.sampleAt(uv));
    reopen(h);
    return true;
}

void Front::mendShape(Index h, const Finding& finding) {
    if (chart_.affine() && insertBehind(h, finding.edge))
        return;
    const Corners corners = cornersOf(h);
    const Corner &from = corners[finding.edge], &to = corners[(finding.edge + 1) % 3];
    const Vec3 &a = from.sample->position, &b = to.sample->position;
    const bool negligible =
        task_.isPinched() && (finding.flaw == Flaw::Null ||
                              glm::distance(a, b) < shortestAtPinch * task_.budget.distance);
    if (chart_.affine() || negligible || splitThinStrip(h))
        return close(h, State::Flawed);
    const Index blamed = edgeOf(h, finding.edge);
    const bool onBoundary = domain_.isBoundary(blamed);
    // A chord that is about to be cut spoils the triangles near it. Splitting those would only
    // crowd vertices against it, until that looked like a pinch.
    if (!onBoundary && !splits_->empty())
        return close(h, State::Flawed);
    const double bend = distanceToSegment(chart_.at((from.uv + to.uv) * 0.5).position, a, b);
    const bool worthwhile = glm::distance(from.uv, to.uv) > finestForShape &&
                            ++shapeSplits_ < freeShapeSplits + mesh_.triangles() / 4 &&
                            (finding.flaw == Flaw::Backward || bend > 2 * task_.budget.resolution);
    if (worthwhile && !onBoundary && splitEdge(blamed))
        return;
    if (!worthwhile || !onBoundary ||
        !requestSplitInMiddle(task_, outline_.segments[mesh_.labelOf(blamed)], *splits_))
        givenUp_ = givenUp_ || !task_.isPinched();
    close(h, State::Flawed);
}

} // namespace pqtess
