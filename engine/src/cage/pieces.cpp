// A regular quad is exactly a bicubic, and one beside a single crease a few strips. Any other is
// quartered, which leaves those round a smaller irregular rest, until that may be capped.

#include "cage/pieces.hpp"

#include "support/invariant.hpp"

namespace pqtess {
namespace {

/// Whether a crease that will fade runs straight through a ring along this spoke, and nothing else
/// keeps the ring from being regular.
bool isOnPlainCrease(const Ring& ring, size_t spoke) {
    return !ring.isSettled && ring.isOfQuads && ring.isClosed && ring.spokes.size() == 4 &&
           ring.sharpness == 0 && ring[spoke].sharpness == ring[(spoke + 2) % 4].sharpness &&
           ring[spoke + 1].sharpness == 0 && ring.before(spoke).sharpness == 0;
}

/// The corner at which the side starts that lies on such a crease, if the other two are regular.
std::optional<size_t> creasedSideOf(const Quad& quad) {
    for (size_t k = 0; k < 4; ++k) {
        const Corner &from = quad[k], &to = quad[(k + 1) % 4];
        if (isOnPlainCrease(*from.ring, from.wedge) && isOnPlainCrease(*to.ring, to.wedge + 1) &&
            quad[(k + 2) % 4].ring->isRegular && quad[(k + 3) % 4].ring->isRegular)
            return k;
    }
    return std::nullopt;
}

using Row = glm::dmat4x3; ///< Four points.

/// From four rows of a uniform cubic B-spline to the Bezier rows of their span.
std::array<Row, 4> bezierOf(const Row& a, const Row& b, const Row& c, const Row& d) {
    return {(a + 4.0 * b + c) * (1.0 / 6), (2.0 * b + c) * (1.0 / 3), (b + 2.0 * c) * (1.0 / 3),
            (b + 4.0 * c + d) * (1.0 / 6)};
}

/// Along the crease the surface is one cubic, and only the section across it needs subdividing.
/// Each step makes the far half exact and lowers the sharpness by 1. The halves of the whole steps
/// do not feel that the crease will fade, so together they are one strip.
void addStrips(const Quad& quad, size_t side, const PiecePlace& place, std::vector<Piece>& pieces) {
    const int across = side % 2 == 0 ? 1 : 0;
    const bool atEnd = side == 1 || side == 2;
    const auto indexOf = [&](int row, int along) {
        const int step = atEnd ? 3 - row : row;
        return static_cast<size_t>(across == 1 ? 4 * along + step : 4 * step + along);
    };
    // The net's inner rows do not depend on the crease, and give two rows of the B-spline. Its far
    // row gives the third, and the rings have the one beyond the crease.
    const Bicubic net = netOf(quad);
    const auto rowOf = [&](int row) {
        return Row(net[indexOf(row, 0)], net[indexOf(row, 1)], net[indexOf(row, 2)],
                   net[indexOf(row, 3)]);
    };
    const Corner &from = quad[side], &to = quad[(side + 1) % 4];
    const Spoke &back = (*from.ring)[(from.wedge + 2) % 4], &out = from.ring->before(from.wedge),
                &on = (*to.ring)[(to.wedge + 2) % 4];
    std::array<Vec3, 4> beyond{back.diagonal, out.end, out.diagonal, on.diagonal};
    if (side >= 2)
        std::ranges::reverse(beyond);
    const auto& [p, q, r, s] = beyond;
    Row a((p + 4.0 * q + r) / 6.0, (2.0 * q + r) / 3.0, (q + 2.0 * r) / 3.0,
          (q + 4.0 * r + s) / 6.0),
        b = 2.0 * rowOf(1) - rowOf(2), c = 2.0 * rowOf(2) - rowOf(1),
        d = 6.0 * rowOf(3) - 4.0 * c - b;

    const auto add = [&](const std::array<Row, 4>& bezier, double near, double far) {
        Piece& strip = pieces.emplace_back(Piece{place, {}});
        strip.place.from[across] += place.size[across] * (atEnd ? 1 - far : near);
        strip.place.size[across] *= far - near;
        for (int k = 0; k < 16; ++k)
            strip.net[indexOf(k / 4, k % 4)] = bezier[static_cast<size_t>(k / 4)][k % 4];
    };
    const double sharpness = (*from.ring)[from.wedge].sharpness;
    const std::array<Row, 4> ifSharp = bezierOf(2.0 * b - c, b, c, d);
    double width = 1;
    for (int step = 0; step < sharpness; ++step, width /= 2) {
        const double share = std::min(sharpness - step, 1.0);
        const Row last = (c + d) * 0.5;
        std::tie(a, b, c, d) =
            std::tuple((a + b) * 0.5, share * b + (1 - share) / 8 * (a + 6.0 * b + c),
                       (b + c) * 0.5, (b + 6.0 * c + d) * 0.125);
        if (share < 1)
            add(bezierOf(b, c, d, last), width / 2, width);
    }
    if (const double bend = std::ldexp(1, -static_cast<int>(sharpness)); bend < 1)
        add(restrictedTo(ifSharp, bend, 1), bend, 1);
    add(bezierOf(a, b, c, d), 0, width);
}

void addPieces(Rings& rings, const Quad& quad, PiecePlace place, std::vector<Piece>& pieces) {
    if (std::ranges::all_of(quad, [](const Corner& at) {
            return at.ring->isRegular || (at.ring->isSettled && at.ring->levelsLeft <= 0);
        })) {
        for (const Corner& corner : quad)
            place.gap = std::max(place.gap, corner.ring->isRegular ? 0 : corner.ring->gap);
        pieces.push_back({place, netOf(quad)});
    } else if (const std::optional<size_t> side = creasedSideOf(quad)) {
        addStrips(quad, *side, place, pieces);
    } else {
        const std::span<const Quad> children = rings.split(quad);
        const Vec2 half = 0.5 * place.size;
        for (size_t k = 0; k < 4; ++k)
            addPieces(rings, rotated(children[k], k),
                      {place.from + half * placeOfCorner(k), half, place.ptex, 0}, pieces);
    }
}

} // namespace

std::vector<Piece> piecesOf(const ControlMesh& mesh, const Isolation& caps, std::uint32_t face) {
    const Topology& topology = mesh.topology;
    Rings rings(mesh);
    const auto tell = [](Ring& ring, const Cap& cap, int level) {
        ring.levelsLeft = cap.level - level;
        ring.gap = cap.gap;
    };
    const std::span<const Corner> corners = rings.cornersOf(face);
    for (std::uint32_t k = 0; k < corners.size(); ++k)
        tell(*corners[k].ring, caps[topology[topology.starts[face] + k].fan], 0);
    std::vector<Piece> pieces;
    if (corners.size() == 4) {
        addPieces(rings, {corners[0], corners[1], corners[2], corners[3]}, {Vec2(0), Vec2(1), 0, 0},
                  pieces);
        return pieces;
    }
    const std::span<const Quad> quads = rings.split(corners);
    tell(*quads[0][2].ring, caps[topology.size() + face], 1);
    for (std::uint32_t k = 0; k < quads.size(); ++k)
        addPieces(rings, quads[k], {Vec2(0), Vec2(1), k, 0}, pieces);
    return pieces;
}

Vec3 pointOn(std::span<const Piece> pieces, const Vec2& at) {
    const auto piece =
        std::ranges::find_if(pieces, [&](const Piece& one) { return one.place.holds(at); });
    PQTESS_ASSERT(piece != pieces.end());
    return frameOfBicubic(piece->net, (at - piece->place.from) / piece->place.size).position;
}

} // namespace pqtess
