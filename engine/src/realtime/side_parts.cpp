// The device matches the sides of a seam by their parameters alone. So each side is first cut where
// its edges meet, and an edge between two patches is halved until both pass it at nearly even
// speeds.

#include "realtime/side_parts.hpp"

#include "realtime/words.hpp"
#include "support/fail.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// Of a side: how far a vertex may slide along it before its triangles notice.
constexpr double mostSlip = 1e-3;
constexpr int mostSeamHalvings = 6;

Path pathOfSide(const Complex& complex, std::uint32_t side) {
    return {{sideOf(classicalNet(*complex.faces[side / 4].net, Vec3(0)), side % 4)}};
}

std::uint32_t markOf(double t) {
    return static_cast<std::uint32_t>(std::lround(t * gpu::wholeMarks));
}

/// One for each edge of the side. Each is left a mark at least, so that none is lost.
void addParts(const Complex& complex, std::span<const Use> uses, std::vector<SidePart>& parts) {
    if (uses.size() > gpu::wholeMarks)
        fail(ErrorKind::Limit, "a side of {} meets over {} others, too many for real time",
             complex.faces[uses[0].face].source.label(), gpu::wholeMarks);
    const std::uint32_t side = 4 * uses[0].face + uses[0].side;
    const Path path = uses.size() > 1 ? pathOfSide(complex, side) : Path();
    std::uint32_t from = 0;
    for (std::uint32_t k = 0, left = countOf(uses) - 1; k < uses.size(); ++k, --left) {
        const Use& use = uses[runsBackwards(side % 4) ? left : k];
        const Edge& edge = complex.edges[use.edge];
        const Vec3& end = complex.corners[edge.corners[use.isAgainstSide() ? 0 : 1]];
        const std::uint32_t to =
            left == 0 ? gpu::wholeMarks
                      : std::clamp(markOf(path.nearest(end, double{1} * from / gpu::wholeMarks, 1)),
                                   from + 1, gpu::wholeMarks - left);
        parts.push_back(
            {side, std::exchange(from, to), to, use.isAgainstSide(), use.edge, edge.corners});
    }
}

class SeamHalver {
public:
    SeamHalver(const Complex& complex, const std::array<SidePart, 2>& pair, std::uint32_t& seams,
               std::vector<SidePart>& made)
        : paths_{pathOfSide(complex, pair[0].side), pathOfSide(complex, pair[1].side)},
          seams_(seams), made_(made) {
        follow(pair, mostSeamHalvings);
    }

private:
    /// In the direction of the edge.
    static double parameterAt(const SidePart& part, double share) {
        return std::lerp<double>(part.from, part.to, part.isAgainstEdge ? 1 - share : share) /
               gpu::wholeMarks;
    }

    void follow(std::array<SidePart, 2> pair, int halvings) {
        const auto abreastOf = [&](double share) {
            const auto [low, high] =
                std::minmax({parameterAt(pair[1], 0), parameterAt(pair[1], 1)});
            return paths_[1].nearest(paths_[0].at(parameterAt(pair[0], share)), low, high);
        };
        const auto slips = [&](double share) {
            return std::abs(abreastOf(share) - parameterAt(pair[1], share)) > mostSlip;
        };
        if (halvings == 0 || std::min(pair[0].to - pair[0].from, pair[1].to - pair[1].from) < 2 ||
            !(slips(0.25) || slips(0.5) || slips(0.75))) {
            pair[0].seam = pair[1].seam = seams_++;
            made_.insert(made_.end(), pair.begin(), pair.end());
            return;
        }
        const std::array middles{markOf(parameterAt(pair[0], 0.5)), markOf(abreastOf(0.5))};
        for (const bool isFirst : {true, false}) {
            std::array half = pair;
            for (size_t k = 0; k < 2; ++k) {
                (isFirst != pair[k].isAgainstEdge ? half[k].to : half[k].from) =
                    std::clamp(middles[k], pair[k].from + 1, pair[k].to - 1);
                half[k].corners[isFirst ? 1 : 0] = gpu::none;
            }
            follow(half, halvings - 1);
        }
    }

    std::array<Path, 2> paths_;
    std::uint32_t& seams_;
    std::vector<SidePart>& made_;
};

} // namespace

std::vector<SidePart> sidePartsOf(const Complex& complex) {
    std::vector<SidePart> parts, made;
    std::vector<Use> uses;
    for (const ComplexFace& face : complex.faces) {
        for (std::uint8_t side = 0; side < 4 && !face.loops.empty(); ++side) {
            uses.clear();
            std::ranges::copy_if(face.loops[0], std::back_inserter(uses),
                                 [&](const Use& use) { return use.side == side; });
            if (!uses.empty() && !joinsTwins(complex.edges[uses[0].edge]))
                addParts(complex, uses, parts);
        }
    }
    std::ranges::stable_sort(parts, {}, &SidePart::seam);
    std::uint32_t seams = countOf(complex.edges);
    for (auto part = parts.begin(); part != parts.end();) {
        // A cell has an even speed by construction.
        const std::vector<Use>& ring = complex.edges[part->seam].uses;
        if (ring.size() == 2 && !complex.faces[ring[0].face].cell &&
            !complex.faces[ring[1].face].cell)
            SeamHalver(complex, {part[0], part[1]}, seams, made);
        else
            made.insert(made.end(), part, part + std::ssize(ring));
        part += std::ssize(ring);
    }
    std::ranges::sort(made, {},
                      [](const SidePart& part) { return std::pair(part.side, part.from); });
    return made;
}

} // namespace pqtess
