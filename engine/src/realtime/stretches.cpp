#include "realtime/stretches.hpp"

#include "shaders/include/realtime.h"

#include <algorithm>
#include <map>

namespace pqtess {
namespace {

/// Of a side: how far a vertex may slide along it before its triangles notice.
constexpr double mostSlip = 1e-3;
constexpr int mostStretchHalvings = 6;

/// Parameters of one point on two sides.
using Match = Vec2;

/// Appends matches up to `to`, between which the two parameters are in proportion.
void followEvenly(const Path& a, const Path& b, const Match& to, int halvings,
                  std::vector<Match>& matches) {
    const Match from = matches.back();
    const auto matchAt = [&](double share) {
        const double t = std::lerp(from.x, to.x, share);
        return Match(t, b.nearest(a.at(t), std::min(from.y, to.y), std::max(from.y, to.y)));
    };
    const auto slips = [&](double share) {
        return std::abs(matchAt(share).y - std::lerp(from.y, to.y, share)) > mostSlip;
    };
    if (halvings == 0 || !(slips(0.25) || slips(0.5) || slips(0.75)))
        return matches.push_back(to);
    followEvenly(a, b, matchAt(0.5), halvings - 1, matches);
    followEvenly(a, b, to, halvings - 1, matches);
}

std::uint32_t markOf(double t) {
    return static_cast<std::uint32_t>(std::lround(t * gpu::wholeMarks));
}

/// The part of a side that one use covers.
struct SidePart {
    Use use;
    Path side;
    double from, to;
};

/// By edge, for the sides that are not whole.
std::map<std::uint32_t, std::vector<SidePart>> sidePartsOf(const Complex& complex) {
    std::map<std::uint32_t, std::vector<SidePart>> parts;
    for (const ComplexFace& face : complex.faces) {
        for (std::uint8_t side = 0; side < 4 && !face.loops.empty(); ++side) {
            std::vector<Use> uses;
            std::ranges::copy_if(face.loops[0], std::back_inserter(uses), [&](const Use& use) {
                return use.side == side && !use.isWholeSide;
            });
            if (uses.empty())
                continue;
            if (runsBackwards(side))
                std::ranges::reverse(uses);
            const Path path{{sideOf(classicalNet(*face.net, Vec3(0)), side)}};
            double from = 0;
            for (const Use& use : uses) {
                const Path& edge = complex.edges[use.edge].path;
                const double to =
                    &use == &uses.back()
                        ? 1
                        : path.nearest(use.isAgainstSide() ? edge.front() : edge.back(), from, 1);
                parts[use.edge].push_back({use, path, std::exchange(from, to), to});
            }
        }
    }
    return parts;
}

} // namespace

std::vector<Stretch> findStretches(const Complex& complex) {
    using Start = std::pair<std::uint32_t, std::uint32_t>;
    std::map<Start, std::pair<Stretch, std::optional<Start>>> found;
    const auto stretchOn = [&](const SidePart& part, double a, double b, bool against) {
        const auto [from, to] = std::minmax(a, b);
        const auto cornerAt = [&](bool last) {
            return complex.edges[part.use.edge].corners[last != part.use.isAgainstSide() ? 1 : 0];
        };
        return Stretch{4 * part.use.face + part.use.side,
                       markOf(from),
                       markOf(to),
                       gpu::none,
                       against,
                       {from == part.from ? cornerAt(false) : gpu::none,
                        to == part.to ? cornerAt(true) : gpu::none}};
    };
    // What is shorter than a mark is dropped, and leaves its partner open.
    const auto add = [&](const Stretch& own, const Stretch& other) {
        if (own.from < own.to)
            found[{own.side, own.from}] = {own, other.from < other.to
                                                    ? std::optional(Start{other.side, other.from})
                                                    : std::nullopt};
    };
    for (const auto& [edge, parts] : sidePartsOf(complex)) {
        const SidePart &a = parts.front(), &b = parts.back();
        if (parts.size() == 1) {
            add(stretchOn(a, a.from, a.to, false), {});
            continue;
        }
        const bool against = a.use.isAgainstSide() != b.use.isAgainstSide();
        std::vector<Match> matches{{a.from, against ? b.to : b.from}};
        followEvenly(a.side, b.side, {a.to, against ? b.from : b.to}, mostStretchHalvings, matches);
        for (size_t step = 1; step < matches.size(); ++step) {
            const Stretch first = stretchOn(a, matches[step - 1].x, matches[step].x, against);
            const Stretch second = stretchOn(b, matches[step - 1].y, matches[step].y, against);
            add(first, second);
            add(second, first);
        }
    }

    std::vector<Start> starts;
    std::ranges::transform(found, std::back_inserter(starts),
                           [](const auto& entry) { return entry.first; });
    std::vector<Stretch> stretches;
    for (const auto& [start, entry] : found) {
        stretches.push_back(entry.first);
        if (entry.second)
            stretches.back().partner = static_cast<std::uint32_t>(
                std::ranges::lower_bound(starts, *entry.second) - starts.begin());
    }
    return stretches;
}

} // namespace pqtess
