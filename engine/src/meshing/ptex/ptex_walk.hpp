#pragma once

// Triangulates a ptex face between its lines and the samples of its sides, and proves each triangle
// on the way. One that fails wishes for finer lines where it is, in the directions that are to
// blame. Once any has failed, the rest are only estimated.

#include "meshing/ptex/ptex_mesh.hpp"
#include "meshing/ptex/ptex_proof.hpp"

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
class PtexWalk {
public:
    PtexWalk(const PtexSurface<Point>& surface, const ErrorBudget& budget,
             const PtexOutline& outline, const Patience& patience, PtexMesh& mesh)
        : proof_(surface, budget), budget_(budget), outline_(outline), patience_(patience),
          mesh_(mesh) {}

    /// The mesh is finished if it has no wishes.
    PtexWishes run() {
        mesh_.rim.clear();
        chooseGrid();
        makeRing();
        if (ladder_) {
            std::vector<Node> opposite(sideOfRing(*ladder_ + 2).rbegin(),
                                       sideOfRing(*ladder_ + 2).rend());
            zip(sideOfRing(*ladder_), opposite, *ladder_, 5U << *ladder_);
        } else {
            walkRim();
        }
        mesh_.ofRim = std::exchange(flaws_, {});
        // Most failures are on the rim, and most of the work is in the grid.
        if (!hasFailed_ && !mesh_.ofGrid) {
            walkGrid();
            mesh_.ofGrid = hasFailed_ ? std::nullopt : std::optional(flaws_);
        }
        return std::move(wishes_);
    }

private:
    using Proof = PtexProof<Point>;
    using Node = Proof::Node;
    using Chord = Proof::Chord;
    using Facet = Proof::Facet;

    static constexpr double worthRecutting = 0.8; ///< A load from which the proof may well fail.
    static constexpr double alikeSlants = 3;      ///< A greater ratio would leave a fan of slivers.
    static constexpr double leastBlame = 0.5; ///< Lines in a direction with less would gain little.
    static constexpr double farTurn = 1;      ///< Between unit normals, which is 60 degrees.
    /// Such a rim is proven in full, since each further round may have to walk a large grid.
    static constexpr size_t longRing = 32;

    void chooseGrid() {
        for (size_t axis = 0; axis < 2 && outline_.isStraight == std::array<bool, 4>{}; ++axis)
            if (mesh_.lines[1 - axis].segments() == 1 && outline_.sides[1 - axis].segments() == 1 &&
                outline_.sides[3 - axis].segments() == 1 &&
                (!ladder_ ||
                 outline_.sides[axis].segments() + outline_.sides[axis + 2].segments() > 2))
                ladder_ = axis;
        for (size_t axis = 0; axis < 2; ++axis)
            if (!ladder_ && mesh_.lines[axis].segments() == 1)
                mesh_.grant(axis, {{0, 1, 2}});
        mesh_.grid = ladder_
                         ? glm::uvec2(0)
                         : glm::uvec2(mesh_.lines[0].segments() - 1, mesh_.lines[1].segments() - 1);
    }

    Node ringNodeAt(const Vec2& uv, std::uint32_t index) const {
        Node node = proof_.nodeAt(uv, index);
        if (mesh_.inset(uv) != uv)
            node.normal = proof_.nodeAt(mesh_.inset(uv), index).normal;
        return node;
    }

    /// With its first node again at the end.
    void makeRing() {
        const std::uint32_t first = mesh_.grid.x * mesh_.grid.y;
        for (size_t side = 0; side < 4; ++side) {
            for (size_t k = 0; k < outline_.sides[side].segments(); ++k)
                ring_.push_back(ringNodeAt(placeOnSide(side, outline_.sides[side][k]),
                                           first + static_cast<std::uint32_t>(ring_.size())));
            corners_[side + 1] = ring_.size();
        }
        ring_.push_back(ring_.front());
        mesh_.rim.reserve(ring_.size() + 2 * size_t{mesh_.grid.x + mesh_.grid.y});
    }

    std::span<const Node> sideOfRing(size_t side) const {
        return std::span(ring_).subspan(corners_[side], corners_[side + 1] - corners_[side] + 1);
    }

    Node gridNodeAt(const glm::uvec2& at) const {
        return proof_.nodeAt({mesh_.lines[0][at.x + 1], mesh_.lines[1][at.y + 1]},
                             at.y * mesh_.grid.x + at.x);
    }

    /// The side of the grid that is next to a side of the face, in the same direction.
    std::vector<Node> borderOf(size_t side) const {
        const auto axis = static_cast<int>(side % 2);
        const glm::uvec2 last = mesh_.grid - 1U;
        std::vector<Node> nodes;
        nodes.reserve(mesh_.grid[axis]);
        for (std::uint32_t k = 0; k <= last[axis]; ++k) {
            glm::uvec2 at = glm::uvec2(placeOfCorner(side)) * last;
            at[axis] = side < 2 ? k : last[axis] - k;
            nodes.push_back(gridNodeAt(at));
        }
        return nodes;
    }

    void walkGrid() {
        mesh_.cells.clear();
        std::vector<Node> below, row;
        std::vector<Chord> under, along;
        for (std::uint32_t j = 0; j < mesh_.grid.y && mesh_.grid.x > 1 && mesh_.grid.y > 1; ++j) {
            below.swap(row);
            under.swap(along);
            row.clear();
            along.clear();
            for (std::uint32_t i = 0; i < mesh_.grid.x; ++i)
                row.push_back(gridNodeAt({i, j}));
            for (std::uint32_t i = 1; i < mesh_.grid.x; ++i)
                along.push_back(proof_.chordOf(row[i - 1], row[i]));
            if (j > 0)
                walkCells(j - 1, below, row, under, along);
        }
    }

    /// A cell is cut as the one before it, unless that fails and the other way is better.
    void walkCells(std::uint32_t row, std::span<const Node> below, std::span<const Node> above,
                   std::span<const Chord> under, std::span<const Chord> over) {
        Chord left = proof_.chordOf(below[0], above[0]);
        for (std::uint32_t i = 0; i < under.size(); ++i) {
            const Node &a = below[i], &b = below[i + 1], &c = above[i + 1], &d = above[i];
            const Chord right = proof_.chordOf(b, c);
            Chord diagonal;
            const auto cut = [&](bool isCrossed) {
                diagonal = isCrossed ? proof_.chordOf(b, d) : proof_.chordOf(a, c);
                return isCrossed ? std::array{Facet{{&a, &b, &d}, {&under[i], &diagonal, &left}},
                                              Facet{{&b, &c, &d}, {&right, &over[i], &diagonal}}}
                                 : std::array{Facet{{&a, &b, &c}, {&under[i], &right, &diagonal}},
                                              Facet{{&a, &c, &d}, {&diagonal, &over[i], &left}}};
            };
            std::array<Facet, 2> halves = cut(isCrossed_);
            if (const double load =
                    std::max(proof_.estimate(halves[0]), proof_.estimate(halves[1]));
                load > worthRecutting || !faces(halves[0].nodes) || !faces(halves[1].nodes)) {
                if (isBetter(isCrossed_ ? proof_.chordOf(a, c) : proof_.chordOf(b, d),
                             isCrossed_ ? areFacing(a, b, c, d) : areFacing(b, c, d, a), diagonal,
                             faces(halves[0].nodes) && faces(halves[1].nodes))) {
                    isCrossed_ = !isCrossed_;
                    halves = cut(isCrossed_);
                }
            }
            for (const Facet& half : halves)
                judge(half, 0);
            if (i == 0 || mesh_.cells.back().isCrossed != isCrossed_)
                mesh_.cells.push_back({row, i, i, isCrossed_});
            ++mesh_.cells.back().to;
            left = right;
        }
    }

    /// A corner of the face is cut off, if that is better than joining it to the grid's corner.
    void walkRim() {
        const std::array border{borderOf(0), borderOf(1), borderOf(2), borderOf(3)};
        std::array<std::span<const Node>, 4> sides{sideOfRing(0), sideOfRing(1), sideOfRing(2),
                                                   sideOfRing(3)};
        for (size_t side = 0; side < 4; ++side) {
            std::span<const Node>&before = sides[(side + 3) % 4], &after = sides[side];
            if (outline_.isStraight[side] || before.size() < 2 || after.size() < 2)
                continue;
            const Node &last = before[before.size() - 2], &corner = after[0], &next = after[1],
                       &inner = border[side][0];
            if (cross(next.uv - last.uv, inner.uv - last.uv) <
                0.25 * cross(corner.uv - last.uv, next.uv - last.uv))
                continue;
            const Chord ear = proof_.chordOf(last, next);
            if (!isBetter(ear, areFacing(last, corner, next, inner), proof_.chordOf(corner, inner),
                          areFacing(corner, next, inner, last)))
                continue;
            const unsigned both = 1U << side | 1U << (side + 3) % 4;
            add({&last, &corner, &next},
                {proof_.chordOf(last, corner), proof_.chordOf(corner, next), ear}, both);
            add({&last, &next, &inner},
                {ear, proof_.chordOf(next, inner), proof_.chordOf(inner, last)}, both);
            before = before.first(before.size() - 1);
            after = after.subspan(1);
        }
        for (size_t side = 0; side < 4; ++side)
            zip(sides[side], border[side], side, 1U << side);
    }

    /// Each triangle takes a segment from the outer run, or from the inner one on its left: that
    /// which leaves the shorter rung, or the better one if they are much alike.
    void zip(std::span<const Node> outer, std::span<const Node> inner, size_t side,
             unsigned sides) {
        Chord rung = proof_.chordOf(outer[0], inner[0]);
        const auto slant = [&](const Node& a, const Node& b) {
            return std::abs(a.uv[static_cast<int>(side % 2)] - b.uv[static_cast<int>(side % 2)]);
        };
        for (size_t i = 0, j = 0; i + 1 < outer.size() || j + 1 < inner.size();) {
            bool takesOuter = j + 1 == inner.size();
            std::optional<Chord> next;
            if (i + 1 < outer.size() && j + 1 < inner.size()) {
                const Node &a = outer[i], &b = outer[i + 1], &c = inner[j + 1], &d = inner[j];
                const double ofOuter = slant(b, d), ofInner = slant(a, c);
                takesOuter = ofOuter < ofInner;
                if (std::max(ofOuter, ofInner) < alikeSlants * std::min(ofOuter, ofInner)) {
                    const Chord first = proof_.chordOf(b, d), second = proof_.chordOf(a, c);
                    takesOuter =
                        isBetter(first, areFacing(b, c, d, a), second, areFacing(a, b, c, d));
                    next = takesOuter ? first : second;
                }
            }
            const Node &apex = takesOuter ? outer[i + 1] : inner[j + 1],
                       &base = takesOuter ? outer[i] : inner[j];
            if (!next)
                next = proof_.chordOf(apex, takesOuter ? inner[j] : outer[i]);
            const Chord segment = proof_.chordOf(base, apex);
            add({&outer[i], &apex, &inner[j]},
                {takesOuter ? segment : *next, takesOuter ? *next : segment, rung}, sides);
            rung = *next;
            ++(takesOuter ? i : j);
        }
    }

    static bool isBetter(const Chord& one, bool isFacing, const Chord& other, bool isOtherFacing) {
        return isFacing != isOtherFacing ? isFacing : one.load < other.load;
    }

    /// The two halves of a quad that is cut from a to c.
    bool areFacing(const Node& a, const Node& b, const Node& c, const Node& d) const {
        return faces({&a, &b, &c}) && faces({&a, &c, &d});
    }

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
    bool faces(const std::array<const Node*, 3>& nodes) const { return cornersAgainst(nodes) == 0; }

    void add(const std::array<const Node*, 3>& nodes, const std::array<Chord, 3>& chords,
             unsigned sides) {
        mesh_.rim.push_back({nodes[0]->index, nodes[1]->index, nodes[2]->index});
        judge({nodes, {&chords[0], &chords[1], &chords[2]}}, sides);
    }

    /// `sides` has a bit for each that the facet depends on.
    void judge(const Facet& facet, unsigned sides) {
        constexpr double loadOfMalformed = 2;
        double load = proof_.estimate(facet);
        if (load <= 1 && (!hasFailed_ || (sides != 0 && ring_.size() > longRing)))
            load = proof_.prove(facet);
        if (!(load <= 1)) {
            if (patience_.withProofs)
                return wishFor(facet, load,
                               sharesOfBlame(facet,
                                             {facet.chords[0]->load, facet.chords[1]->load,
                                              facet.chords[2]->load},
                                             load),
                               sides);
            ++flaws_.unproven;
        }
        // One corner alone may be on a tip or a bend that is narrower than the tolerance.
        if (cornersAgainst(facet.nodes) <= 1)
            return;
        // Finer lines cannot mend what is smaller than the tolerance, and would make it null.
        const auto& [a, b, c] = facet.nodes;
        const double twiceArea = glm::length(glm::cross(positionOf(b->at) - positionOf(a->at),
                                                        positionOf(c->at) - positionOf(a->at)));
        // Where the normal turns far, that is to blame. Else it is a sliver, which is to be
        // shorter.
        std::array<double, 3> turns{}, lengths{};
        for (size_t k = 0; k < 3; ++k) {
            turns[k] = glm::distance(facet.nodes[k]->normal, facet.nodes[(k + 1) % 3]->normal);
            lengths[k] = normOf(facet.nodes[k]->at - facet.nodes[(k + 1) % 3]->at);
        }
        if (patience_.withShapes && twiceArea > budget_.distance * budget_.distance)
            return wishFor(
                facet, loadOfMalformed,
                sharesOfBlame(facet, std::ranges::max(turns) > farTurn ? turns : lengths, 0),
                sides);
        ++flaws_.malformed;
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

    Proof proof_;
    const ErrorBudget& budget_;
    const PtexOutline& outline_;
    const Patience& patience_;
    PtexMesh& mesh_;
    std::optional<size_t> ladder_; ///< The axis along which the face is a single strip.
    std::vector<Node> ring_;
    std::array<size_t, 5> corners_{}; ///< In the ring.
    PtexFlaws flaws_;
    bool isCrossed_ = false, hasFailed_ = false;
    PtexWishes wishes_;
};

} // namespace pqtess
