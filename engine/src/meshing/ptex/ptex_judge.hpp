#pragma once

// Decides on each triangle of a ptex face. One that fails wishes for finer lines where it is, in
// the directions that are to blame. Once any has failed, the face will be walked again, and the
// rest are only estimated.

#include "meshing/ptex/ptex_mesh.hpp"
#include "meshing/ptex/ptex_proof.hpp"

#include <bit>

namespace pqtess {

struct PtexOutline {
    std::array<SideSamples, 4> sides;
    /// Whether the border runs straight through a corner, or another face has both sides there.
    /// A triangle of that corner and its two neighbours would be null, or be made twice.
    std::array<bool, 4> isStraight;
};

/// How a round takes a failure.
struct Patience {
    double margin;   ///< A factor on the lines that are wished for.
    bool withShapes; ///< Whether a triangle that faces backwards wishes, or is counted;
    bool withProofs; ///< and one that is not proven.
};

template <class Point>
class PtexJudge {
public:
    using Node = PtexNode<Point>;
    using Facet = typename PtexProof<Point>::Facet;

    PtexJudge(const PtexProof<Point>& proof, const ErrorBudget& budget, const PtexOutline& outline,
              const Patience& patience, std::optional<size_t> ladder, PtexMesh& mesh)
        : proof_(proof), budget_(budget), outline_(outline), patience_(patience), ladder_(ladder),
          mesh_(mesh) {
        size_t ring = 0;
        for (const SideSamples& side : outline.sides)
            ring += side.segments();
        provesWholeRim_ = ring > longRing;
    }

    bool faces(const std::array<const Node*, 3>& nodes) const { return cornersAgainst(nodes) == 0; }

    /// `sides` has a bit for each that the facet depends on.
    void judge(const Facet& facet, unsigned sides) {
        double load = proof_.estimate(facet);
        if (load <= 1 && (!hasFailed_ || (sides != 0 && provesWholeRim_)))
            load = proof_.prove(facet);
        if (!(load <= 1)) {
            const auto& [a, b, c] = facet.chords;
            if (patience_.withProofs)
                return wishFor(facet, load, sharesOfBlame(facet, {a->load, b->load, c->load}, load),
                               sides);
            ++flaws_.unproven;
        }
        // One corner alone may be on a tip or a bend that is narrower than the tolerance.
        if (cornersAgainst(facet.nodes) > 1 && !findLeaderAmong(sides))
            mendShape(facet, sides);
    }

    bool hasFailed() const { return hasFailed_; }
    /// Those since the last call.
    PtexFlaws takeFlaws() { return std::exchange(flaws_, {}); }

    PtexWishes takeWishes() {
        passWishesToLeaders();
        const auto asksNothing = [](const auto& lists) {
            return std::ranges::all_of(lists, [](const auto& list) { return list.empty(); });
        };
        PQTESS_ASSERT(hasFailed_ != (asksNothing(wishes_.lines) && asksNothing(wishes_.sides)));
        return std::move(wishes_);
    }

private:
    static constexpr double leastBlame = 0.5; ///< Lines in a direction with less would gain little.
    static constexpr double farTurn = 1;      ///< Between unit normals, which is 60 degrees.
    /// Such a rim is proven in full, since each further round may have to walk a large grid.
    static constexpr size_t longRing = 32;

    /// The corners at which it does not face the way of the surface; all, if it is null in float32.
    std::ptrdiff_t cornersAgainst(const std::array<const Node*, 3>& nodes) const {
        const Vec3 ab = positionOf(nodes[1]->at) - positionOf(nodes[0]->at),
                   ac = positionOf(nodes[2]->at) - positionOf(nodes[0]->at),
                   area = glm::cross(ab, ac);
        const double squared = glm::dot(area, area);
        if (squared <=
            budget_.resolution * budget_.resolution * std::max(glm::dot(ab, ab), glm::dot(ac, ac)))
            return 3;
        return std::ranges::count_if(nodes, [&](const Node* node) {
            const double along = glm::dot(area, node->normal);
            return along * std::abs(along) <= leastFacing * leastFacing * squared &&
                   node->normal != Vec3(0);
        });
    }

    void mendShape(const Facet& facet, unsigned sides) {
        constexpr double loadOfMalformed = 2;
        // Finer lines cannot mend what is smaller than the tolerance, and would make it null.
        const auto& [a, b, c] = facet.nodes;
        const double twiceArea = glm::length(glm::cross(positionOf(b->at) - positionOf(a->at),
                                                        positionOf(c->at) - positionOf(a->at)));
        if (!patience_.withShapes || twiceArea <= budget_.distance * budget_.distance) {
            ++flaws_.malformed;
            return;
        }
        // Where the normal turns far, that is to blame. Else it is a sliver, and is to be shorter.
        std::array<double, 3> turns{}, lengths{};
        for (size_t k = 0; k < 3; ++k) {
            turns[k] = glm::distance(facet.nodes[k]->normal, facet.nodes[(k + 1) % 3]->normal);
            lengths[k] = normOf(facet.nodes[k]->at - facet.nodes[(k + 1) % 3]->at);
        }
        wishFor(facet, loadOfMalformed,
                sharesOfBlame(facet, std::ranges::max(turns) > farTurn ? turns : lengths, 0),
                sides);
    }

    void passWishesToLeaders() {
        for (size_t axis = 0; axis < 2; ++axis)
            if (const std::optional<size_t> side = mesh_.leaders[axis])
                for (const auto& [from, to, density] : std::exchange(wishes_.lines[axis], {}))
                    wishes_.sides[*side].push_back(*side < 2 ? Wish{from, to, density}
                                                             : Wish{1 - to, 1 - from, density});
    }

    /// The side must then be at least as fine as the lines were.
    bool findLeaderAmong(unsigned sides) {
        if (ladder_ || !std::has_single_bit(sides))
            return false;
        const auto side = static_cast<size_t>(std::countr_zero(sides)), axis = side % 2;
        if (!mesh_.leaders[axis]) {
            mesh_.leaders[axis] = static_cast<std::uint8_t>(side);
            std::ranges::copy(mesh_.lines[axis].asWishes(),
                              std::back_inserter(wishes_.lines[axis]));
            newLeaders_ |= sides;
            hasFailed_ = true;
        }
        return (newLeaders_ & sides) != 0;
    }

    /// Each direction has that of the chord which is most along it, and half of what those two do
    /// not explain. The greater is 1.
    static Vec2 sharesOfBlame(const Facet& facet, const std::array<double, 3>& ofChords,
                              double load) {
        Vec2 own(0);
        for (const int axis : {0, 1}) {
            double least = HUGE_VAL;
            for (size_t k = 0; k < 3; ++k) {
                const Vec2 extent = glm::abs(facet.nodes[k]->uv - facet.nodes[(k + 1) % 3]->uv);
                if (extent[1 - axis] < least * extent[axis] ||
                    (least == HUGE_VAL && extent[axis] > 0)) {
                    least = extent[1 - axis] / extent[axis];
                    own[axis] = ofChords[k];
                }
            }
        }
        own += 0.5 * std::max(load - own.x - own.y, 0.0);
        return own / std::max(own.x, own.y);
    }

    void wishFor(const Facet& facet, double load, const Vec2& blame, unsigned sides) {
        hasFailed_ = true;
        const auto& [a, b, c] = facet.nodes;
        const Vec2 low = glm::min(a->uv, glm::min(b->uv, c->uv)),
                   high = glm::max(a->uv, glm::max(b->uv, c->uv));
        for (size_t axis = 0; axis < 2; ++axis) {
            const auto k = static_cast<int>(axis);
            if (blame[k] < leastBlame)
                continue;
            const auto spanOn = [&](size_t side) {
                return std::minmax({alongSide(side, low), alongSide(side, high)});
            };
            double widest = ladder_ == axis ? 0 : mesh_.lines[axis].widestIn(low[k], high[k]);
            for (const size_t side : {axis, axis + 2})
                if ((sides >> side & 1) != 0)
                    widest = std::max(widest, outline_.sides[side].widestIn(spanOn(side).first,
                                                                            spanOn(side).second));
            const double density = patience_.margin * std::sqrt(load) / widest;
            if (density * mesh_.lines[axis].widestIn(low[k], high[k]) > 1)
                wishes_.lines[axis].push_back({low[k], high[k], density});
            for (const size_t side : {axis, axis + 2})
                if (const auto [from, to] = spanOn(side);
                    (sides >> side & 1) != 0 &&
                    density * outline_.sides[side].widestIn(from, to) > 1)
                    wishes_.sides[side].push_back({from, to, density});
        }
    }

    const PtexProof<Point>& proof_;
    const ErrorBudget& budget_;
    const PtexOutline& outline_;
    const Patience& patience_;
    std::optional<size_t> ladder_; ///< The axis along which the face is a single strip.
    PtexMesh& mesh_;
    bool provesWholeRim_ = false, hasFailed_ = false;
    unsigned newLeaders_ = 0; ///< A bit for each side.
    PtexFlaws flaws_;
    PtexWishes wishes_;
};

} // namespace pqtess
