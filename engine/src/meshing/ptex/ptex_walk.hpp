#pragma once

// Triangulates a ptex face between its lines and the samples of its sides, and has each triangle
// judged on the way.

#include "meshing/ptex/ptex_judge.hpp"

namespace pqtess {

/// Brings a face's lines up to date with its sides, and sizes its grid. Returns the axis along
/// which it is a single strip, if it needs no grid.
inline std::optional<size_t> layOutGrid(const PtexOutline& outline, PtexMesh& mesh) {
    for (size_t axis = 0; axis < 2; ++axis) {
        const std::optional<size_t> side = mesh.leaders[axis];
        if (!side)
            continue;
        const SideSamples& samples = outline.sides[*side];
        std::vector<double> lines;
        for (size_t k = 1; k < samples.segments(); ++k)
            lines.push_back(*side < 2 ? samples[k] : 1 - samples[samples.segments() - k]);
        if (mesh.lines[axis].assign(lines))
            mesh.ofGrid.reset();
    }
    const auto isOneWide = [&](size_t axis) {
        return mesh.lines[axis].segments() == 1 && outline.sides[axis].segments() == 1 &&
               outline.sides[axis + 2].segments() == 1;
    };
    mesh.grid = glm::uvec2(0);
    if (outline.isStraight == std::array<bool, 4>{} && (isOneWide(0) || isOneWide(1)))
        return isOneWide(1) ? 0 : 1;
    for (size_t axis = 0; axis < 2; ++axis)
        if (mesh.lines[axis].segments() == 1)
            mesh.grant(axis, {{0, 1, 2}});
    mesh.grid = glm::uvec2(mesh.lines[0].segments() - 1, mesh.lines[1].segments() - 1);
    return std::nullopt;
}

template <class Point>
class PtexWalk {
public:
    PtexWalk(const PtexSurface<Point>& surface, const ErrorBudget& budget,
             const PtexOutline& outline, const Patience& patience, PtexMesh& mesh)
        : proof_(surface, budget), outline_(outline), mesh_(mesh),
          ladder_(layOutGrid(outline, mesh)),
          judge_(proof_, budget, outline, patience, ladder_, mesh) {}

    /// The mesh is finished if it has no wishes.
    PtexWishes run() {
        mesh_.rim.clear();
        makeRing();
        if (ladder_) {
            std::vector<Node> opposite(sideOfRing(*ladder_ + 2).rbegin(),
                                       sideOfRing(*ladder_ + 2).rend());
            zip(sideOfRing(*ladder_), opposite, *ladder_, 5U << *ladder_);
        } else {
            walkRim();
        }
        mesh_.ofRim = judge_.takeFlaws();
        // Most failures are on the rim, and most of the work is in the grid.
        if (!judge_.hasFailed() && !mesh_.ofGrid) {
            walkGrid();
            mesh_.ofGrid = judge_.hasFailed() ? std::nullopt : std::optional(judge_.takeFlaws());
        }
        return judge_.takeWishes();
    }

private:
    using Proof = PtexProof<Point>;
    using Node = typename Proof::Node;
    using Chord = typename Proof::Chord;
    using Facet = typename Proof::Facet;

    static constexpr double worthRecutting = 0.8; ///< A load from which the proof may well fail.
    static constexpr double alikeSlants = 3;      ///< A greater ratio would leave a fan of slivers.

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
            const bool isFacing = judge_.faces(halves[0].nodes) && judge_.faces(halves[1].nodes);
            if ((!isFacing || std::max(proof_.estimate(halves[0]), proof_.estimate(halves[1])) >
                                  worthRecutting) &&
                isBetter(isCrossed_ ? proof_.chordOf(a, c) : proof_.chordOf(b, d),
                         isCrossed_ ? areFacing(a, b, c, d) : areFacing(b, c, d, a), diagonal,
                         isFacing)) {
                isCrossed_ = !isCrossed_;
                halves = cut(isCrossed_);
            }
            for (const Facet& half : halves)
                judge_.judge(half, 0);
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
            // The triangle behind it must not be a sliver.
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
        return judge_.faces({&a, &b, &c}) && judge_.faces({&a, &c, &d});
    }

    void add(const std::array<const Node*, 3>& nodes, const std::array<Chord, 3>& chords,
             unsigned sides) {
        mesh_.rim.push_back({nodes[0]->index, nodes[1]->index, nodes[2]->index});
        judge_.judge({nodes, {&chords[0], &chords[1], &chords[2]}}, sides);
    }

    Proof proof_;
    const PtexOutline& outline_;
    PtexMesh& mesh_;
    std::optional<size_t> ladder_;
    PtexJudge<Point> judge_;
    std::vector<Node> ring_;
    std::array<size_t, 5> corners_{}; ///< In the ring.
    bool isCrossed_ = false;
};

} // namespace pqtess
