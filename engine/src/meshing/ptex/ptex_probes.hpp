#pragma once

// The first guess at a ptex face's lines, from its curvature at some probes.
//
// The lines of each direction crowd where any probe on them bends most. That leaves only their two
// counts, and those are the least at which every probe's cell is expected to pass.

#include "meshing/ptex/ptex_mesh.hpp"
#include "meshing/ptex/ptex_proof.hpp"

namespace pqtess {

template <class Point>
class PtexProbes {
public:
    PtexProbes(const PtexSurface<Point>& surface, const Inset& inset, double distance)
        : surface_(surface), from_(inset.from), to_(inset.to) {
        for (const PtexPiece<Point>& piece : surface.pieces)
            if (piece.overlaps(from_, to_))
                probe(piece, distance - piece.gap);
    }

    void addTo(PtexWishes& wishes) {
        Vec3 mean(1e-9);
        for (const Probe& probe : probes_)
            mean += probe.norms * ((probe.to.x - probe.from.x) * (probe.to.y - probe.from.y));
        // Twist is shared between the directions as the cells' sides are.
        const double aspect = std::sqrt((mean[0] + mean[1] / 8) / (mean[2] + mean[1] / 8));
        const auto shapeOf = [&](const Probe& probe, int axis) {
            const Vec2 twist = 0.5 * probe.norms[1] * Vec2(aspect, 1 / aspect);
            return std::sqrt(probe.norms[2 * axis] + twist[axis] + leastShare * mean[2 * axis]);
        };
        std::array<std::vector<Wish>, 2> shares;
        Vec2 totals;
        for (const int axis : {0, 1}) {
            std::vector<Wish>& own = shares[static_cast<size_t>(axis)];
            for (const Probe& probe : probes_)
                own.push_back({probe.from[axis], probe.to[axis], shapeOf(probe, axis)});
            const Density density(own);
            totals[axis] = density.total();
            for (Probe& probe : probes_)
                probe.cell[axis] = totals[axis] / density.at(0.5 * (probe.from + probe.to)[axis]);
            own.clear();
            for (size_t k = 0; k < density.values.size(); ++k)
                own.push_back(
                    {density.knots[k], density.knots[k + 1], density.values[k] / totals[axis]});
        }
        const Vec2 even = totals * std::sqrt(loadAt(totals)), counts = wholeCounts(even);
        for (size_t axis = 0; axis < 2; ++axis)
            for (const auto& [from, to, share] : shares[axis])
                wishes.lines[axis].push_back({from, to, share * counts[static_cast<int>(axis)]});

        for (const Probe& probe : probes_) {
            for (size_t side = 0; side < 4; ++side) {
                if (probe.onSides[side] < 0)
                    continue;
                const auto axis = static_cast<int>(side % 2);
                const auto [from, to] =
                    std::minmax({alongSide(side, probe.from), alongSide(side, probe.to)});
                // Half way between what the probe needs and what the lines have, so that they
                // align.
                const double inside =
                    std::min(even[axis], counts[axis]) *
                    glm::mix(shapeOf(probe, axis) / totals[axis], 1 / probe.cell[axis], 0.5);
                wishes.sides[side].push_back(
                    {from, to, std::max(std::sqrt(probe.onSides[side]), inside)});
            }
        }
    }

private:
    /// Of the budget. With more there would be fewer triangles, but far more of them would need
    /// their control points for a proof, or a further round.
    static constexpr double fineAim = 0.8, coarseAim = 0.7;
    static constexpr double slideShare =
        0.1; ///< What is left of a slide in a cell as large as its piece.
    static constexpr double leastShare =
        0.05; ///< Of the mean bend, so that no stretch is left bare.

    /// Bends are in units at which a cell of size 1 would just pass.
    struct Probe {
        Vec2 from, to;
        std::array<Point, 3> bends; ///< By uu, uv and vv, without what only slides.
        Vec3 norms;
        Vec3 slides; ///< What that is expected to leave all the same.
        std::array<double, 4>
            onSides; ///< The bend of each side of the face that it is on; else -1.
        Vec2 cell;   ///< Times the counts.
    };

    void probe(const PtexPiece<Point>& piece, double distance) {
        constexpr double mostProbes =
            12; // A direction. The bends of a cubic vary little between so many.
        const Vec2 size = piece.to - piece.from;
        const Vec2 segments = size * glm::sqrt(Vec2(piece.second[0] + piece.second[1],
                                                    piece.second[2] + piece.second[1]) /
                                               (8 * distance));
        // Where cells are many the probes are nearly right, and where they are few they miss peaks.
        const double coarseness = 1 / std::max(glm::length(segments), 1.0);
        const double unit = 1 / (8 * distance * glm::mix(fineAim, coarseAim, coarseness));
        const glm::ivec2 counts(glm::clamp(glm::ceil(0.5 * segments), 1.0, mostProbes));
        const auto corner = [&](int i, int j) {
            return piece.from + size * (Vec2(i, j) / Vec2(counts));
        };
        for (int i = 0; i < counts.x; ++i) {
            for (int j = 0; j < counts.y; ++j) {
                Probe& probe = probes_.emplace_back(
                    Probe{corner(i, j), corner(i + 1, j + 1), {}, {}, {}, {}, {}});
                const Vec2 middle = 0.5 * (probe.from + probe.to);
                const Tangents<Point> tangents = piece.tangentsAt(middle);
                const std::array<Point, 3> bends = piece.bendsAt(middle);
                for (size_t k = 0; k < 3; ++k) {
                    const Point slide = tangents.moveBy(tangents.stepFor(bends[k]));
                    probe.bends[k] = unit * (bends[k] - slide);
                    probe.slides[static_cast<int>(k)] =
                        slideShare * coarseness * unit * normOf(slide);
                    probe.norms[static_cast<int>(k)] =
                        normOf(probe.bends[k]) + probe.slides[static_cast<int>(k)];
                }
                const std::array isOnSide{probe.from.y <= from_.y, probe.to.x >= to_.x,
                                          probe.to.y >= to_.y, probe.from.x <= from_.x};
                for (size_t side = 0; side < 4; ++side)
                    probe.onSides[side] = isOnSide[side] ? unit * bendOfSide(side, middle) : -1;
            }
        }
    }

    double bendOfSide(size_t side, const Vec2& near) const {
        const Vec2 at = placeOnSide(side, alongSide(side, near));
        const PtexPiece<Point>& piece = surface_.pieceAt(at);
        const Tangents<Point> tangents = piece.tangentsAt(at);
        const Point bend = piece.bendsAt(at)[side % 2 * 2];
        return normOf(bend - tangents.moveBy(tangents.stepFor(bend, static_cast<int>(side % 2))));
    }

    /// Of the worst cell, cut along its better diagonal.
    double loadAt(const Vec2& counts) const {
        double most = 0;
        for (const Probe& probe : probes_) {
            const Vec2 h = probe.cell / counts;
            const Vec3 areas(h.x * h.x, 2 * h.x * h.y, h.y * h.y);
            const Point sum = areas[0] * probe.bends[0] + areas[2] * probe.bends[2],
                        twist = areas[1] * probe.bends[1];
            const double diagonal = std::sqrt(
                std::max(dot(sum, sum) + dot(twist, twist) - 2 * std::abs(dot(sum, twist)), 0.0));
            most = std::max(most, peakOfSags(areas[0] * probe.norms[0], areas[2] * probe.norms[2],
                                             diagonal + glm::dot(areas, probe.slides)));
        }
        return most;
    }

    /// The direction with fewer loses most by rounding, so it is rounded both ways, and the other
    /// makes up for that.
    Vec2 wholeCounts(const Vec2& even) const {
        constexpr int mostTries = 4;
        const int few = even.x < even.y ? 0 : 1;
        Vec2 best = glm::max(glm::ceil(even), 1.0);
        for (const double rounded : {best[few], best[few] - 1}) {
            Vec2 counts;
            counts[few] = rounded;
            counts[1 - few] = std::max(std::floor(even.x * even.y / std::max(rounded, 1.0)), 1.0);
            for (int tries = 0;
                 tries < mostTries && rounded > 0 && counts.x * counts.y < best.x * best.y;
                 ++tries) {
                const double load = loadAt(counts);
                if (load <= 1)
                    best = counts;
                counts[1 - few] = std::ceil(counts[1 - few] * std::sqrt(std::max(load, 1.0)));
            }
        }
        return best;
    }

    const PtexSurface<Point>& surface_;
    Vec2 from_, to_;
    std::vector<Probe> probes_;
};

} // namespace pqtess
