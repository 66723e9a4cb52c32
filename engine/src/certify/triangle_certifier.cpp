#include "certify/triangle_certifier.hpp"

#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

namespace pqtess {
namespace {

// These are shares of the limit. None affects the proof: only how soon it succeeds or gives up.
constexpr double settledRemainder = 0.3;    // Sliding of this size adds 4% to a distance.
constexpr double negligibleRemainder = 0.2; // Tighter bounds would seldom settle another edge.
constexpr double negligibleSliding = 0.04;
constexpr double mostQuadratic = 0.985; // Beyond it, bisection would take too long to decide.
constexpr double hopelessSag = 1.2;
/// For one triangle. A flat one over 100 x 100 spans takes a few for each span.
constexpr int mostPieces = 1 << 17;
constexpr int mostDepth = 90; // Weights a million apart take 20 halvings in each direction.

double bezierPeak(double start, double middle, double end) {
    return middle > std::max(start, end)
               ? (middle * middle - start * end) / (2 * middle - start - end)
               : std::max(start, end);
}

/// The Bezier coefficient that bounds the error between two sites.
double coefficientOf(const Site& a, const EdgeFit& fit, const Site& b) {
    return glm::length(2.0 * fit.residual - (a.error + b.error) * 0.5);
}

} // namespace

double bezierTrianglePeak(const Vec3& corners, const Vec3& edges) {
    double peak = 0;
    for (int k = 0; k < 3; ++k)
        peak = std::max(peak, bezierPeak(corners[k], edges[k], corners[(k + 1) % 3]));
    // Inside, the form x'Ax is stationary at x = adj(A) 1, scaled to sum to 1.
    const glm::dmat3 form(corners.x, edges.x, edges.z, edges.x, corners.y, edges.y, edges.z,
                          edges.y, corners.z);
    const Vec3 x = glm::cross(form[1] - form[0], form[2] - form[0]);
    const double sum = x.x + x.y + x.z;
    const bool inside = x.x * sum > 0 && x.y * sum > 0 && x.z * sum > 0;
    return inside ? std::max(peak, glm::dot(x, form * x) / (sum * sum)) : peak;
}

size_t TriangleCertifier::piecesUsed() const {
    return static_cast<size_t>(mostPieces - piecesLeft_);
}

void TriangleCertifier::enterRegion(const Vec2& inside) {
    for (const int along : {0, 1}) {
        const bool closed = chart_.axis(along).closed;
        const std::vector<double>& creases = bounds_.creases(along);
        const double turns = closed ? std::floor(inside[along]) : 0;
        const auto next = std::ranges::upper_bound(creases, inside[along] - turns);
        const double before = !closed ? 0 : creases.empty() ? -HUGE_VAL : creases.back() - 1;
        const double after = !closed ? 1 : creases.empty() ? HUGE_VAL : creases.front() + 1;
        region_.low[along] = turns + (next == creases.begin() ? before : next[-1]);
        region_.high[along] = turns + (next == creases.end() ? after : *next);
    }
}

Arc TriangleCertifier::fitArc(const Site& a, const Site& b) {
    const Vec2 middle = (a.uv + b.uv) * 0.5, span = glm::abs(b.uv - a.uv);
    const TangentFrame frame = chart_.at(middle);
    const LocalBounds local =
        bounds_.over({glm::min(a.uv, b.uv), glm::max(a.uv, b.uv)}, negligibleRemainder * limit_);
    const Vec3 sag = frame.position - (a.flat + b.flat) * 0.5;
    // The parabola stays in the region, and on its border if it lies there.
    const Vec2 room =
        glm::clamp(glm::min(middle - region_.low, region_.high - middle) / 2.0, 0.0, 0.25);
    if (a.cellCorner.sharesSideWith(b.cellCorner)) {
        const Vec2 shift = shiftOnGrid(frame, sag, room);
        return {shiftedFit(frame, sag, span, shift), shift, 0, true, false};
    }
    // Only what the ends do not have already, so that the shift vanishes with the length.
    const Vec2 shift =
        leastSquaresShift(frame, sag - (a.error + b.error) * 0.5, span, local.inSpans, room);
    const bool settled = restOnEdge(local, span, glm::abs(shift)) <= settledRemainder * limit_;
    Arc arc{shiftedFit(frame, sag, span, shift), shift, restOnEdge(local, span, Vec2(0)), settled,
            false};
    if (arc.fit.error > limit_ * (1 - settledRemainder)) {
        const Vec3 normal = normalOrZero(frame);
        const Vec3 bulge = arc.fit.residual - (a.error + b.error) * 0.5;
        arc.settled = arc.settled && glm::length(bulge - normal * glm::dot(bulge, normal)) <=
                                         settledRemainder * limit_ / 2;
        const Vec3 chord = b.flat - a.flat;
        const bool centred = std::abs(glm::dot(sag, chord)) < 0.15 * glm::dot(chord, chord);
        arc.hopeless =
            centred && std::abs(glm::dot(sag, normal)) > hopelessSag * limit_ &&
            glm::length(arc.fit.residual) >
                0.7 * glm::length(sag - chord * (glm::dot(sag, chord) / glm::dot(chord, chord)));
    }
    return arc;
}

/// Half of a parabola is a parabola with a quarter of the shift.
Arc TriangleCertifier::halfOf(const Arc& settled, const Site& a, const Site& b) const {
    const TangentFrame frame = chart_.at((a.uv + b.uv) * 0.5);
    const Vec2 shift = settled.shift / 4.0;
    return {
        shiftedFit(frame, frame.position - (a.flat + b.flat) * 0.5, glm::abs(b.uv - a.uv), shift),
        shift, 0, true, false};
}

Site TriangleCertifier::middleOf(const Site& a, const Site& b, const Arc& arc) const {
    Site site{(a.uv + b.uv) * 0.5, (a.flat + b.flat) * 0.5};
    if (arc.settled) {
        site.uv += arc.shift;
        site.error = chart_.at(site.uv).position - site.flat;
        return site;
    }
    // The flat point slides along its edge first, which takes up any unevenness of speed.
    const Vec3 chord = b.flat - a.flat;
    TangentFrame frame = chart_.at(site.uv);
    site.flat += chord * std::clamp(glm::dot(frame.position - site.flat, chord) /
                                        (glm::dot(chord, chord) + 1e-300),
                                    -0.5, 0.5);
    site.error = frame.position - site.flat;
    const Site unslid = site;
    const glm::bvec2 free =
        glm::lessThan(region_.low, site.uv) && glm::lessThan(site.uv, region_.high);
    constexpr int mostSteps = 12;
    double reach = 1;
    for (int step = 0; step < mostSteps; ++step) {
        const Vec2 shift =
            reach * leastSquaresShift(frame, site.error, Vec2(0), {}, Vec2(free) * 0.25);
        const Vec2 next = glm::clamp(site.uv + shift, region_.low, region_.high);
        if (glm::length(frame.du * (next.x - site.uv.x) + frame.dv * (next.y - site.uv.y)) <
            negligibleSliding * limit_)
            break;
        const TangentFrame there = chart_.at(next);
        const bool gains = glm::distance(there.position, site.flat) < glm::length(site.error);
        reach = gains ? 1 : reach / 4;
        if (gains) {
            frame = there;
            site = {next, site.flat, there.position - site.flat};
        }
    }
    // Across a strip that is thinner than the limit, a long slide gains next to nothing, and it can
    // keep the halves from ever getting shorter.
    const bool isLong = glm::distance(site.uv, unslid.uv) > glm::distance(a.uv, b.uv) / 4;
    const double gain = glm::dot(unslid.error, unslid.error) - glm::dot(site.error, site.error);
    return isLong && gain < std::pow(settledRemainder * limit_, 2) ? unslid : site;
}

Arc& TriangleCertifier::arcBetween(const Site& a, const Site& b) {
    return memory_.between(a, b, [&] { return fitArc(a, b); });
}

Bisection& TriangleCertifier::bisect(const Site& a, const Site& b, Arc& arc) {
    if (!arc.bisection) {
        const Site middle = middleOf(a, b, arc);
        const auto half = [&](const Site& from, const Site& to) {
            return arc.settled ? halfOf(arc, from, to) : fitArc(from, to);
        };
        arc.bisection = &memory_.add({a, middle, {half(a, middle), half(middle, b)}});
    }
    return *arc.bisection;
}

bool TriangleCertifier::certifyPiece(const std::array<const Site*, 3>& corners, const Arcs& arcs,
                                     int depth) {
    if (arcs[0]->hopeless || arcs[1]->hopeless || arcs[2]->hopeless || depth > mostDepth ||
        --piecesLeft_ < 0)
        return false;
    size_t worst = 0;
    if (!arcs[0]->settled || !arcs[1]->settled || !arcs[2]->settled) {
        const auto unrestOf = [&](size_t k) { return arcs[k]->settled ? -1 : arcs[k]->roughness; };
        for (size_t k = 1; k < 3; ++k)
            worst = unrestOf(k) <= unrestOf(worst) ? worst : k;
        return certifyHalves(corners, arcs, worst, depth);
    }

    const auto& [a, b, c] = corners;
    const double quadratic = bezierTrianglePeak(
        {glm::length(a->error), glm::length(b->error), glm::length(c->error)},
        {coefficientOf(*a, arcs[0]->fit, *b), coefficientOf(*b, arcs[1]->fit, *c),
         coefficientOf(*c, arcs[2]->fit, *a)});
    if (!(quadratic <= (mostQuadratic + settledRemainder * (depth < 2 ? 0.1 : 0.04)) * limit_))
        return false;
    const Vec2 low = glm::min(glm::min(a->uv, b->uv), c->uv);
    const Vec2 high = glm::max(glm::max(a->uv, b->uv), c->uv);
    const std::array shifts{glm::abs(arcs[0]->shift), glm::abs(arcs[1]->shift),
                            glm::abs(arcs[2]->shift)};
    const Vec2 reach = glm::max(glm::max(shifts[0], shifts[1]), shifts[2]) * (4.0 / 3);
    const LocalBounds local =
        bounds_.over({glm::max(low - reach, region_.low), glm::min(high + reach, region_.high)},
                     std::max(limit_ - quadratic, 0.0) / 2);
    const double rest = TriangleExtents({a->uv, b->uv, c->uv}).restOf(local, shifts);
    if (quadratic + rest <= limit_) {
        proven_ = std::max(proven_, quadratic + rest);
        return true;
    }
    if (quadratic > mostQuadratic * limit_ + rest / 8)
        return false;

    // Bisect the edge with the largest remainder.
    double largest = -1;
    for (size_t k = 0; k < 3; ++k) {
        const EdgeFit& fit = arcs[k]->fit;
        const double size =
            restOnEdge(local, Vec2(fit.spanU, fit.spanV) + 0.1 * (high - low), Vec2(0));
        if (size > largest)
            std::tie(worst, largest) = std::tie(k, size);
    }
    return certifyHalves(corners, arcs, worst, depth);
}

bool TriangleCertifier::certifyHalves(const std::array<const Site*, 3>& corners, const Arcs& arcs,
                                      size_t k, int depth) {
    const Site &a = *corners[k], &b = *corners[(k + 1) % 3], &apex = *corners[(k + 2) % 3];
    Bisection& bisection = bisect(a, b, *arcs[k]);
    const Site& middle = bisection.middle;
    if (!(glm::length(middle.error) <= mostQuadratic * limit_))
        return false;
    Arc &first = bisection.halfAt(a), &second = bisection.halfAt(b);
    if (first.hopeless || second.hopeless)
        return false;
    Arc across = fitArc(middle, apex);
    return certifyPiece({&a, &middle, &apex}, {&first, &across, arcs[(k + 2) % 3]}, depth + 1) &&
           certifyPiece({&middle, &b, &apex}, {&second, arcs[(k + 1) % 3], &across}, depth + 1);
}

Verdict TriangleCertifier::certifyInRegion(const std::array<Site, 3>& corners) {
    memory_.tidy();
    const Arcs arcs{&arcBetween(corners[0], corners[1]), &arcBetween(corners[1], corners[2]),
                    &arcBetween(corners[2], corners[0])};
    Verdict verdict;
    for (size_t k = 1; k < 3; ++k)
        verdict.worstEdge =
            arcs[k]->fit.error > arcs[verdict.worstEdge]->fit.error ? k : verdict.worstEdge;
    proven_ = 0;
    piecesLeft_ = mostPieces;
    verdict.passes = certifyPiece({&corners[0], &corners[1], &corners[2]}, arcs, 0);
    verdict.distance =
        verdict.passes ? proven_
                       : quadraticPeak(arcs[0]->fit.error, arcs[1]->fit.error, arcs[2]->fit.error);
    return verdict;
}

Verdict TriangleCertifier::certify(const std::array<Site, 3>& corners) {
    enterRegion((corners[0].uv + corners[1].uv + corners[2].uv) / 3.0);
    return certifyInRegion(corners);
}

Verdict TriangleCertifier::certifyAtPole(std::array<Site, 3> corners, int axis) {
    std::array poles{corners[0], corners[0]};
    for (size_t k = 0; k < 2; ++k) {
        poles[k].uv[1 - axis] = corners[k + 1].uv[1 - axis];
        poles[k].error = chart_.at(poles[k].uv).position - poles[k].flat;
    }
    enterRegion((poles[0].uv + corners[1].uv + corners[2].uv) / 3.0);
    // The second half is flat on the last edge. The diagonal is no edge of the mesh.
    Verdict verdict = certifyInRegion({poles[0], corners[1], corners[2]});
    if (verdict.passes) {
        const Verdict second = certifyInRegion({poles[0], corners[2], poles[1]});
        verdict = {second.passes, std::max(verdict.distance, second.distance)};
    }
    const std::array errors{arcBetween(poles[0], corners[1]).fit.error,
                            arcBetween(corners[1], corners[2]).fit.error,
                            arcBetween(corners[2], poles[1]).fit.error};
    verdict.worstEdge = static_cast<size_t>(std::ranges::max_element(errors) - errors.begin());
    verdict.distance = verdict.passes ? verdict.distance : errors[verdict.worstEdge];
    return verdict;
}

double TriangleCertifier::estimateChord(const Site& a, const Site& b, Arc& arc, int depth) {
    if (arc.settled || arc.hopeless || depth > mostDepth || --piecesLeft_ < 0)
        return bezierPeak(glm::length(a.error), coefficientOf(a, arc.fit, b), glm::length(b.error));
    Bisection& bisection = bisect(a, b, arc);
    const Site& middle = bisection.middle;
    double distance = glm::length(middle.error);
    if (distance <= limit_)
        distance = estimateChord(a, middle, bisection.halfAt(a), depth + 1);
    return distance <= limit_
               ? std::max(distance, estimateChord(middle, b, bisection.halfAt(b), depth + 1))
               : distance;
}

double TriangleCertifier::chordDistance(const Site& a, const Site& b) {
    enterRegion((a.uv + b.uv) * 0.5);
    piecesLeft_ = mostPieces;
    memory_.tidy();
    return estimateChord(a, b, arcBetween(a, b), 0);
}

} // namespace pqtess
