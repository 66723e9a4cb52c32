#pragma once

// The distance between a triangle and a ptex face.
//
// The unit square is shared out among the triangles. If each share of the surface is near its
// triangle, and its borders are near that triangle's sides, then it also passes over all of the
// triangle, and the bound holds both ways. Sliding along the surface then costs nothing.
//
// But a straight line of parameters may bow sideways, over the next triangle. So an edge inside the
// face can have a *shift* of the parameters, which a triangle blends as a quadratic. That is a
// continuous map of the square which keeps its sides, so the shares still cover it.
//
//     shifted surface = surface + slides + drift
//
// A *slide* is a shift times the tangents at the edge's middle, so the first two terms are a
// polynomial on each piece. The *drift* is what the tangents change on the way. A small triangle is
// proven by its six samples and a bound on third derivatives, and any other by control points.

#include "certify/error_budget.hpp"
#include "meshing/ptex/triangle_hull.hpp"

namespace pqtess {

template <class Point>
struct PtexNode {
    Vec2 uv;
    Point at;
    Vec3 normal; ///< Zero where the tangents give none.
    std::uint32_t index;
};

template <class Point>
struct PtexChord {
    Vec2 shift{0};
    Point slide{};
    double miss = 0; ///< From the edge, at its middle and after the shift.
    double load =
        0; ///< The most that it uses of any limit. That grows as the square of its length.
};

/// The largest value of 4 (a xy + b yz + c zx) on a triangle, for factors that are not negative.
inline double peakOfSags(double a, double b, double c) {
    const double most = std::max({a, b, c});
    return 2 * most >= a + b + c
               ? most
               : 4 * a * b * c / (2 * (a * b + b * c + c * a) - a * a - b * b - c * c);
}

template <class Point>
class PtexProof {
public:
    using Node = PtexNode<Point>;
    using Chord = PtexChord<Point>;
    /// Chord k is from node k to the next.
    struct Facet {
        std::array<const Node*, 3> nodes;
        std::array<const Chord*, 3> chords;
    };

    PtexProof(const PtexSurface<Point>& surface, const ErrorBudget& budget)
        : surface_(surface), budget_(budget) {}

    Node nodeAt(const Vec2& uv, std::uint32_t index) const {
        constexpr double leastSine = 1e-3; // Between tangents whose normal is trusted.
        const Tangents<Point> tangents = surface_.pieceAt(uv).tangentsAt(uv);
        const Vec3 &u = positionOf(tangents.u), &v = positionOf(tangents.v),
                   crossed = glm::cross(u, v);
        const double squared = glm::dot(crossed, crossed);
        const bool isWeak = squared <= leastSine * leastSine * glm::dot(u, u) * glm::dot(v, v);
        return {uv, tangents.at, isWeak ? Vec3(0) : crossed * (1 / std::sqrt(squared)), index};
    }

    /// It is the same from either end.
    Chord chordOf(const Node& a, const Node& b) const {
        const Vec2 middle = 0.5 * (a.uv + b.uv), room = 0.5 * glm::min(middle, 1.0 - middle);
        const PtexPiece<Point>& piece = surface_.pieceAt(middle);
        const Tangents<Point> tangents = piece.tangentsAt(middle);
        const Point edge = b.at - a.at, back = 0.5 * (a.at + b.at) - tangents.at;
        const double inverse = 1 / (dot(edge, edge) + 1e-300);
        // A quadratic stays on its edge for as long as its middle is in the inner half.
        const auto across = [&](const Point& move) {
            return move - std::clamp(dot(move, edge) * inverse, -0.25, 0.25) * edge;
        };
        Chord chord;
        Point miss = across(back);
        if (const double kept = keptSideways * budget_.distance;
            room.x > 0 && room.y > 0 && dot(miss, miss) > kept * kept) {
            const Vec2 step = tangents.stepFor(miss);
            if (const double sideways = normOf(tangents.moveBy(step)); sideways > kept) {
                chord.shift = glm::clamp((1 - kept / sideways) * step, -room, room);
                chord.slide = tangents.moveBy(chord.shift);
                miss = across(back - chord.slide);
            }
        }
        chord.miss = normOf(miss);
        chord.load = chord.miss / (budget_.distance - piece.gap);
        if (budget_.limitsEdges()) {
            const double length = glm::distance(positionOf(a.at), positionOf(b.at));
            const double share =
                std::max(length / budget_.longestEdge,
                         budget_.turnShare(angleBetween(a.normal, b.normal), length));
            chord.load = std::max(chord.load, share * share);
        }
        return chord;
    }

    /// The share of the budget that its samples alone use.
    double estimate(const Facet& facet) const {
        const auto& [a, b, c] = facet.chords;
        return std::max(
            {a->load, b->load, c->load, peakOfSags(a->miss, b->miss, c->miss) / budget_.distance});
    }

    /// 1 if the distance is proven. Else it is a guess at the share of the budget.
    double prove(const Facet& facet) const {
        const auto& [a, b, c] = facet.nodes;
        const auto& [ab, bc, ca] = facet.chords;
        const Share share{{a->uv, b->uv, c->uv}, {ab->shift, bc->shift, ca->shift}, {0, 1, 2}};
        const Surroundings near = surroundingsOf(share);
        // Pieces meet with equal second derivatives, but for caps.
        if ((near.pieces.size() == 1 || near.gap == 0) &&
            peakOfSags(ab->miss, bc->miss, ca->miss) +
                    remainderOf(near.third, near.high - near.low) + near.drift + near.gap <=
                budget_.distance)
            return 1;
        constexpr double leastFailure = 1.01;
        const double bound = boundOf(share, near, FlatTriangle<Point>(a->at, b->at, c->at), 0);
        return bound <= budget_.distance ? 1 : std::max(bound / budget_.distance, leastFailure);
    }

private:
    /// The peaks over a triangle of 4 x y times the distance from that side's middle, and of the
    /// error of a quadratic for a third derivative of 1. Distances are in shares of its extent.
    static constexpr double driftFactor = 0.2, remainderFactor = 0.034;
    /// Of the budget. Beside the height so much hardly counts, and is not worth a drift. It is also
    /// why finer triangles always pass in the end.
    static constexpr double keptSideways = 0.3;
    /// Control points overshoot by a fifth of the sag at first, and by far less after each.
    static constexpr int mostBisections = 5;
    /// Each leaves an eighth of the drift.
    static constexpr int mostQuarterings = 3;
    /// Of the budget. Below the first quartering cannot help, and above the second only that can.
    static constexpr double leastDrift = 0.03, hopelessDrift = 0.5;

    /// A curved triangle of the parameters.
    struct Share {
        std::array<Vec2, 3> corners;
        std::array<Vec2, 3> shifts;  ///< Of the middle of each side.
        std::array<size_t, 3> sides; ///< That of the facet which each lies on, or 3.

        Vec2 middleOf(size_t k) const { return 0.5 * (corners[k] + corners[(k + 1) % 3]); }
    };

    struct Surroundings {
        Vec2 low, high;                           ///< Of its corners.
        std::span<const PtexPiece<Point>> pieces; ///< Any that it may reach are among these.
        double gap = 0, drift = 0;
        Vec4 third{0};
    };

    Surroundings surroundingsOf(const Share& share) const {
        const auto& [a, b, c] = share.corners;
        const Vec2 low = glm::min(a, glm::min(b, c)), high = glm::max(a, glm::max(b, c));
        Vec2 shifts(0), longest(0);
        for (const Vec2& shift : share.shifts) {
            shifts += glm::abs(shift);
            longest = glm::max(longest, glm::abs(shift));
        }
        const Vec2 reach = glm::min(shifts, 4.0 / 3 * longest), from = glm::max(low - reach, 0.0),
                   to = glm::min(high + reach, 1.0);
        const PtexPiece<Point>& first = surface_.pieceAt(0.5 * (low + high));
        Surroundings near{low, high,
                          first.holds(from, to) ? std::span(&first, 1) : surface_.pieces};
        Vec3 second(0);
        Vec2 swing(
            0); // How far each tangent can change in all, which is less where a piece is thin.
        for (const PtexPiece<Point>& piece : near.pieces) {
            if (!piece.overlaps(from, to))
                continue;
            second = glm::max(second, piece.second);
            swing += changeOver(piece.second, glm::min(to, piece.to) - glm::max(from, piece.from));
            near.third = glm::max(near.third, piece.third);
            near.gap = std::max(near.gap, piece.gap);
        }
        near.drift = std::min(driftFactor * glm::dot(shifts, changeOver(second, high - low)) +
                                  0.5 * glm::dot(reach, changeOver(second, reach)),
                              glm::dot(reach, swing));
        return near;
    }

    /// It is only as tight as the budget needs, and stops once that is passed.
    double boundOf(const Share& share, const Surroundings& near, const FlatTriangle<Point>& flat,
                   int depth) const {
        const double taken = near.gap + near.drift;
        const bool mayQuarter =
            depth < mostQuarterings && near.drift > leastDrift * budget_.distance;
        double most = 0;
        if (!mayQuarter || near.drift < hopelessDrift * budget_.distance) {
            std::array<Point, 3> slides{};
            for (size_t k = 0; k < 3; ++k)
                if (share.shifts[k] != Vec2(0))
                    slides[k] = surface_.pieceAt(share.middleOf(k))
                                    .tangentsAt(share.middleOf(k))
                                    .moveBy(share.shifts[k]);
            const double room = budget_.distance - taken;
            for (const PtexPiece<Point>& piece : near.pieces) {
                if (most > room || !piece.overlaps(near.low, near.high))
                    continue;
                const Clipped part =
                    clipped({{share.corners[0], share.corners[1], share.corners[2]}, 3}, piece);
                for (size_t k = 2; k < part.count && most <= room; ++k)
                    most = std::max(most,
                                    boundOn(piece, share, slides, flat,
                                            {part.corners[0], part.corners[k - 1], part.corners[k]},
                                            room, 0));
            }
            if (most <= room || !mayQuarter || most + near.gap - near.drift > budget_.distance)
                return most + taken;
        }
        Share inner{{}, {}, {3, 3, 3}};
        for (size_t k = 0; k < 3; ++k) {
            inner.corners[k] = share.middleOf(k) + share.shifts[k];
            inner.shifts[k] = 0.25 * share.shifts[(k + 2) % 3];
        }
        most = boundOf(inner, surroundingsOf(inner), flat, depth + 1);
        for (size_t k = 0, last = 2; k < 3 && most <= budget_.distance; last = k++) {
            const Share outer{
                {share.corners[k], inner.corners[k], inner.corners[last]},
                {0.25 * share.shifts[k], inner.shifts[last], 0.25 * share.shifts[last]},
                {share.sides[k], 3, share.sides[last]}};
            most = std::max(most, boundOf(outer, surroundingsOf(outer), flat, depth + 1));
        }
        return most;
    }

    static Vec2 changeOver(const Vec3& second, const Vec2& extent) {
        return {second[0] * extent.x + second[1] * extent.y,
                second[1] * extent.x + second[2] * extent.y};
    }

    static double remainderOf(const Vec4& third, const Vec2& h) {
        return remainderFactor * (h.x * h.x * (third[0] * h.x + 3 * third[1] * h.y) +
                                  h.y * h.y * (3 * third[2] * h.x + third[3] * h.y));
    }

    struct Clipped {
        std::array<Vec2, 8> corners;
        size_t count;
    };

    static Clipped clipped(Clipped polygon, const PtexPiece<Point>& piece) {
        for (int side = 0; side < 4; ++side) {
            const auto depthOf = [&](const Vec2& uv) {
                return side < 2 ? (uv - piece.from)[side] : (piece.to - uv)[side - 2];
            };
            if (std::all_of(polygon.corners.data(), polygon.corners.data() + polygon.count,
                            [&](const Vec2& uv) { return depthOf(uv) >= 0; }))
                continue;
            const Clipped old = polygon;
            polygon.count = 0;
            for (size_t k = 0, last = old.count - 1; k < old.count; last = k++) {
                const double before = depthOf(old.corners[last]), now = depthOf(old.corners[k]);
                if (before * now < 0)
                    polygon.corners.at(polygon.count++) =
                        glm::mix(old.corners[last], old.corners[k], before / (before - now));
                if (now >= 0)
                    polygon.corners.at(polygon.count++) = old.corners[k];
            }
        }
        return polygon;
    }

    /// Of the surface with the slides, over a part of a share that lies in one piece.
    static double boundOn(const PtexPiece<Point>& piece, const Share& share,
                          const std::array<Point, 3>& slides, const FlatTriangle<Point>& flat,
                          const std::array<Vec2, 3>& part, double room, int depth) {
        const Vec2 first = share.corners[1] - share.corners[0],
                   second = share.corners[2] - share.corners[0];
        glm::dmat3 weights; // For each corner of the share, at those of the part.
        for (int k = 0; k < 3; ++k) {
            const Vec2 at =
                (part[static_cast<size_t>(k)] - share.corners[0]) * (1 / cross(first, second));
            weights[1][k] = cross(at, second);
            weights[2][k] = cross(first, at);
            weights[0][k] = 1 - weights[1][k] - weights[2][k];
        }
        Sextic<Point> surface(piece, part, flat.origin());
        const auto linear = [&](int k) {
            return weights[k % 3] - Vec3(0, weights[k % 3][0], weights[k % 3][0]);
        };
        std::array<size_t, 3> onSides{3, 3,
                                      3}; // The side of the facet that each of the part is on.
        for (int k = 0; k < 3; ++k) {
            if (share.shifts[static_cast<size_t>(k)] != Vec2(0))
                surface.add(4.0 * slides[static_cast<size_t>(k)], linear(k), linear(k + 1));
            constexpr double rounding = 1e-7;
            for (int side = 0; side < 3; ++side)
                if (const Vec3& opposite = weights[(k + 2) % 3];
                    opposite[side] + opposite[(side + 1) % 3] < rounding)
                    onSides[static_cast<size_t>(side)] = share.sides[static_cast<size_t>(k)];
        }
        surface.turnIntoControlPoints();

        constexpr size_t degree = Sextic<Point>::degree;
        double most = 0;
        std::array<size_t, 3> worst{};
        for (size_t j = 0; j <= degree; ++j) {
            for (size_t k = 0; j + k <= degree; ++k) {
                const size_t side =
                    std::min({k == 0 ? onSides[0] : 3, j + k == degree ? onSides[1] : 3,
                              j == 0 ? onSides[2] : 3});
                if (const double squared = flat.squaredDistance(surface.terms[j][k], side);
                    squared > most) {
                    most = squared;
                    worst = {degree - j - k, j, k};
                }
            }
        }
        most = std::sqrt(most);
        if (most <= room || depth == mostBisections || std::ranges::max(worst) == degree)
            return most;
        // The side that the worst is nearest to.
        const auto apex = static_cast<size_t>(std::ranges::min_element(worst) - worst.begin());
        const Vec2 &from = part[(apex + 1) % 3], &to = part[(apex + 2) % 3],
                   middle = 0.5 * (from + to);
        most = boundOn(piece, share, slides, flat, {part[apex], from, middle}, room, depth + 1);
        return most > room ? most
                           : std::max(most, boundOn(piece, share, slides, flat,
                                                    {part[apex], middle, to}, room, depth + 1));
    }

    const PtexSurface<Point>& surface_;
    const ErrorBudget& budget_;
};

} // namespace pqtess
