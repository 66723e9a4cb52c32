// The rules are OpenSubdiv's, with its default for creases: each level lowers a sharpness by 1, and
// the last fraction of it blends the sharp rule with the smooth one.

#include "cage/ring.hpp"

#include <numbers>

namespace pqtess {
namespace {

/// That which holds once every sharpness is lower by so much.
VertexRule ruleOf(const Ring& ring, float lowered) {
    const auto sharp = std::ranges::count_if(
        ring.spokes, [&](const Spoke& spoke) { return spoke.sharpness > lowered; });
    return ring.sharpness > lowered || sharp > 2 ? VertexRule::Corner
           : sharp == 2                          ? VertexRule::Crease
                                                 : VertexRule::Smooth;
}

Vec3 sumOfSharpEnds(const Ring& ring, float lowered) {
    Vec3 sum(0);
    for (const Spoke& spoke : ring.spokes)
        if (spoke.sharpness > lowered)
            sum += spoke.end;
    return sum;
}

/// Whether the sharp spokes leave sectors of the sizes that a B-spline has.
bool hasRegularSectors(const Ring& ring) {
    if (ring.rule == VertexRule::Smooth)
        return ring.spokes.size() == 4 &&
               std::ranges::all_of(ring.spokes, [](const Spoke& s) { return s.sharpness == 0; });
    if (ring.rule == VertexRule::Corner)
        return std::ranges::all_of(ring.spokes, [](const Spoke& s) { return s.sharpness > 0; });
    return ring.wedges() == (ring.isClosed ? 4 : 2) &&
           (ring[0].sharpness > 0) == (ring[2].sharpness > 0);
}

/// The masks are the left eigenvectors of subdivision. A cap's sides leave along the tangents, so
/// far that a side passes half way where the limit does: at `shrink` of its length.
void findTangents(Ring& ring) {
    const auto n = static_cast<double>(ring.spokes.size());
    const double step = 2 * std::numbers::pi / n, cosine = std::cos(step);
    const double ofEnds = 1 + cosine + std::sqrt((1 + cosine) * (9 + cosine));
    const double shrink = (ofEnds + 4) / 16;
    const double reach = (8 * shrink - 4 - std::log2(shrink)) / 3;
    const double scale = reach / (n * (ofEnds / 2 + (4 * shrink - 1) * (1 + cosine)));
    const Vec2 turn(cosine, std::sin(step));
    Vec2 phase(scale, 0);
    ring.tangents = {};
    for (const Spoke& spoke : ring.spokes) {
        const Vec2 next(phase.x * turn.x - phase.y * turn.y, phase.x * turn.y + phase.y * turn.x);
        for (const int k : {0, 1})
            ring.tangents[static_cast<size_t>(k)] +=
                ofEnds * phase[k] * (spoke.end - ring.centre) +
                (phase[k] + next[k]) * (spoke.diagonal - ring.centre);
        phase = next;
    }
}

bool hasTangents(const Ring& ring) {
    return ring.rule == VertexRule::Smooth && !ring.isRegular && ring.spokes.size() > 2;
}

void classify(Ring& ring) {
    const auto lasts = [](float sharpness) {
        return sharpness == 0 || sharpness == infinitelySharp;
    };
    ring.rule = ruleOf(ring, 0);
    ring.isSettled = ring.isOfQuads && lasts(ring.sharpness) &&
                     std::ranges::all_of(ring.spokes, lasts, &Spoke::sharpness);
    ring.isRegular = ring.isSettled && hasRegularSectors(ring);
    ring.limit = ring.centre;
    if (ring.rule == VertexRule::Crease) {
        ring.limit = (sumOfSharpEnds(ring, 0) + 4.0 * ring.centre) / 6.0;
    } else if (ring.rule == VertexRule::Smooth) {
        const auto n = static_cast<double>(ring.spokes.size());
        Vec3 sum = n * n * ring.centre;
        for (const Spoke& spoke : ring.spokes)
            sum += 4.0 * spoke.end + spoke.diagonal;
        ring.limit = sum * (1 / (n * (n + 5)));
    }
    if (hasTangents(ring) && ring.isSettled)
        findTangents(ring);
}

/// The mean of the sharpnesses that end at this level.
double weightOfSharpRule(const Ring& ring) {
    double sum = 0, count = 0;
    const auto add = [&](float sharpness) {
        sum += sharpness <= 1 ? sharpness : 0;
        count += sharpness > 0 && sharpness <= 1 ? 1 : 0;
    };
    add(ring.sharpness);
    for (const Spoke& spoke : ring.spokes)
        add(spoke.sharpness);
    return sum / count;
}

/// `finer` has the face points.
Vec3 vertexPoint(const Ring& ring, std::span<const Spoke> finer) {
    const auto by = [&](VertexRule rule, float lowered) {
        if (rule != VertexRule::Smooth)
            return rule == VertexRule::Corner
                       ? ring.centre
                       : (sumOfSharpEnds(ring, lowered) + 6.0 * ring.centre) / 8.0;
        const auto n = static_cast<double>(finer.size());
        Vec3 sum = n * (n - 2) * ring.centre;
        for (size_t k = 0; k < finer.size(); ++k)
            sum += ring[k].end + finer[k].diagonal;
        return sum * (1 / (n * n));
    };
    const VertexRule later = ring.isSettled ? ring.rule : ruleOf(ring, 1);
    return later == ring.rule ? by(ring.rule, 0)
                              : glm::mix(by(later, 1), by(ring.rule, 0), weightOfSharpRule(ring));
}

/// The four Bezier points of a net that are at one corner.
struct Block {
    Vec3 corner;
    std::array<Vec3, 2> sides; ///< On the two spokes of the wedge.
    Vec3 inner;
};

/// These are the rules of a B-spline, with the sides of an irregular vertex moved into its tangent
/// plane. The inner point goes along with them.
Block blockOf(const Corner& corner) {
    const Ring& ring = *corner.ring;
    const auto innerOf = [&](const Spoke& first, const Spoke& second) {
        return (4.0 * ring.centre + 2.0 * (first.end + second.end) + first.diagonal) * (1.0 / 9);
    };
    Block block{ring.limit, {}, innerOf(ring[corner.wedge], ring[corner.wedge + 1])};
    Vec3 moved(0);
    for (size_t side = 0; side < 2; ++side) {
        const size_t k = (corner.wedge + side) % ring.spokes.size();
        Vec3& point = block.sides[side];
        if (ring[k].sharpness > 0 && ring.rule != VertexRule::Smooth) {
            point = (2.0 * ring.centre + ring[k].end) * (1.0 / 3);
            continue;
        }
        point = 0.5 * (innerOf(ring.before(k), ring[k]) + innerOf(ring[k], ring[k + 1]));
        if (hasTangents(ring)) {
            const double angle = 2 * std::numbers::pi * static_cast<double>(k) /
                                 static_cast<double>(ring.spokes.size());
            const Vec3 inPlane = ring.limit + std::cos(angle) * ring.tangents[0] +
                                 std::sin(angle) * ring.tangents[1];
            moved += inPlane - std::exchange(point, inPlane);
        }
    }
    block.inner += 0.5 * moved;
    return block;
}

} // namespace

ControlMesh::ControlMesh(const Topology& links, std::span<const Vec3> values)
    : topology(links), points(values), centroids(links.faces(), Vec3(0)) {
    for (const HalfEdge& half : topology.halfEdges)
        centroids[half.face] +=
            points[half.vertex] / static_cast<double>(topology.sidesOf(half.face));
}

Ring* Rings::keep(const Ring& ring) {
    Ring* kept = std::pmr::polymorphic_allocator<>(&arena_).new_object<Ring>(ring);
    classify(*kept);
    return kept;
}

Ring* Rings::around(std::uint32_t h) {
    const Topology& topology = mesh_.topology;
    const std::uint32_t first = topology[h].fan;
    const auto pointOf = [&](std::uint32_t at) { return mesh_.points[topology[at].vertex]; };
    Ring ring{pointOf(h), {}, topology[h].vertexSharpness, topology[first].twin != gpu::none};
    for (std::uint32_t at = h; at != gpu::none; at = topology.turn(at))
        h = at;
    ring.spokes = allocate<Spoke>(topology[h].wedge + (ring.isClosed ? 1 : 2));
    for (std::uint32_t at = first; at != gpu::none; at = topology.turn(at)) {
        const std::uint32_t next = topology.next(at), face = topology[at].face;
        const bool isQuad = topology.sidesOf(face) == 4;
        ring.isOfQuads = ring.isOfQuads && isQuad;
        ring.spokes[topology[at].wedge] = {pointOf(next),
                                           isQuad
                                               ? pointOf(topology.next(next))
                                               : 4.0 * mesh_.centroids[face] - ring.centre -
                                                     pointOf(next) - pointOf(topology.previous(at)),
                                           topology[at].sharpness};
    }
    if (!ring.isClosed)
        ring.spokes.back() = {pointOf(topology.previous(h)), ring.centre, infinitelySharp};
    return keep(ring);
}

Ring* Rings::finer(Ring* ring) {
    if (ring->finer != nullptr)
        return ring->finer;
    const Ring& old = *ring;
    const std::span<Spoke> spokes = allocate<Spoke>(old.spokes.size());
    for (size_t k = 0; k < spokes.size(); ++k)
        spokes[k].diagonal = 0.25 * (old.centre + old[k].end + old[k + 1].end + old[k].diagonal);
    for (size_t k = 0, before = spokes.size() - 1; k < spokes.size(); before = k++) {
        const Vec3 middle = 0.5 * (old.centre + old[k].end);
        const double smooth = 1 - std::min(double{old[k].sharpness}, 1.0);
        spokes[k].end = middle + smooth * (0.25 * (spokes[before].diagonal + spokes[k].diagonal) -
                                           0.5 * middle);
        spokes[k].sharpness = std::max(old[k].sharpness - 1, 0.F);
    }
    ring->finer = keep({vertexPoint(old, spokes), spokes, std::max(old.sharpness - 1, 0.F),
                        old.isClosed, true, old.levelsLeft - 1, old.gap});
    return ring->finer;
}

/// Its spokes lead to `to`, into the face, to `from`, and out of the face. Past a sharp edge
/// nothing matters, so there it is left open.
Ring* Rings::ringOnEdge(const Corner& from, const Corner& to) {
    const Ring &a = *finer(from.ring), &b = *finer(to.ring);
    const Spoke& along = a[from.wedge];
    const bool isClosed = along.sharpness != infinitelySharp;
    const std::span<Spoke> spokes = allocate<Spoke>(isClosed ? 4 : 3);
    spokes[0] = {b.centre, b[to.wedge].end, along.sharpness};
    spokes[1] = {along.diagonal, a[from.wedge + 1].end, 0};
    spokes[2] = {a.centre, a.before(from.wedge).end, along.sharpness};
    if (isClosed)
        spokes[3] = {a.before(from.wedge).diagonal, b[to.wedge + 2].end, 0};
    return keep({along.end, spokes, 0, isClosed});
}

std::span<Quad> Rings::split(std::span<const Corner> face) {
    const size_t count = face.size();
    const std::span<Quad> children = allocate<Quad>(count);
    const std::span<Spoke> spokes = allocate<Spoke>(count);
    for (size_t k = 0; k < count; ++k) {
        const size_t next = k + 1 == count ? 0 : k + 1;
        Ring* onEdge = ringOnEdge(face[k], face[next]);
        children[k][0] = {face[k].ring->finer, face[k].wedge};
        children[k][1] = {onEdge, 1};
        children[next][3] = {onEdge, 0};
        spokes[k] = {onEdge->centre, face[next].ring->finer->centre, 0};
    }
    Ring* middle = keep({(*face[0].ring->finer)[face[0].wedge].diagonal, spokes});
    for (size_t k = 0; k < count; ++k)
        children[k][2] = {middle, static_cast<std::uint32_t>((k == 0 ? count : k) - 1)};
    return children;
}

std::span<Corner> Rings::cornersOf(std::uint32_t face, std::uint32_t at, Ring* known) {
    const Topology& topology = mesh_.topology;
    const std::span<Corner> corners = allocate<Corner>(topology.sidesOf(face));
    for (const std::uint32_t h : topology.loopOf(face))
        corners[h - topology.starts[face]] = {h == at ? known : around(h), topology[h].wedge};
    return corners;
}

Bicubic netOf(const Quad& quad) {
    // For each corner, the places of its block in the net.
    constexpr std::array<std::array<size_t, 4>, 4> places{
        {{0, 4, 1, 5}, {12, 13, 8, 9}, {15, 11, 14, 10}, {3, 2, 7, 6}}};
    Bicubic net;
    for (size_t k = 0; k < 4; ++k) {
        const Block block = blockOf(quad[k]);
        net[places[k][0]] = block.corner;
        net[places[k][1]] = block.sides[0];
        net[places[k][2]] = block.sides[1];
        net[places[k][3]] = block.inner;
    }
    return net;
}

} // namespace pqtess
