#include "realtime/stretches.hpp"

#include "shaders/include/realtime.h"
#include "topology/open_sides.hpp"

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

} // namespace

std::vector<Stretch> findStretches(const Model& model, const Topology& topology, SeamMode mode) {
    const auto [edges, sides] = openSidesOf(model, topology, mode);
    const std::vector<SewnPiece> pieces = sew(edges, topology.resolution);
    std::vector<bool> touched(edges.size());
    for (const SewnPiece& piece : pieces)
        touched[piece.edge] = touched[piece.edge] || piece.partner;

    using Start = std::pair<std::uint32_t, std::uint32_t>;
    std::map<Start, std::pair<Stretch, std::optional<Start>>> found;
    const auto stretchOn = [&](const SewnPiece& piece, double a, double b) {
        return Stretch{4 * sides[piece.edge].patch + sides[piece.edge].side, markOf(std::min(a, b)),
                       markOf(std::max(a, b)), gpu::none, piece.against};
    };
    // What is shorter than a mark is dropped, and leaves its partner open.
    const auto add = [&](const Stretch& own, const Stretch& other) {
        if (own.from < own.to)
            found[{own.side, own.from}] = {own, other.from < other.to
                                                    ? std::optional(Start{other.side, other.from})
                                                    : std::nullopt};
    };
    for (size_t k = 0; k < pieces.size(); ++k) {
        const SewnPiece& piece = pieces[k];
        if (touched[piece.edge] && !piece.partner)
            add(stretchOn(piece, piece.from, piece.to), {});
        if (!piece.partner || *piece.partner < k)
            continue;
        const SewnPiece& partner = pieces[*piece.partner];
        std::vector<Match> matches{{piece.from, piece.against ? partner.to : partner.from}};
        followEvenly(edges[piece.edge].path, edges[partner.edge].path,
                     {piece.to, piece.against ? partner.from : partner.to}, mostStretchHalvings,
                     matches);
        for (size_t step = 1; step < matches.size(); ++step) {
            const Stretch first = stretchOn(piece, matches[step - 1].x, matches[step].x);
            const Stretch second = stretchOn(partner, matches[step - 1].y, matches[step].y);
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
