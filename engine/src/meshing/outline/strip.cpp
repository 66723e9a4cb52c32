// A cylinder or a cone is straight along v, so its best triangles run from one edge right across to
// the other. Most such faces lie between two rails, along which u only rises: the two loops of a
// band, or the two ways from the least u of one loop to its greatest. The strip between them always
// steps on the rail whose next vertex comes first, so that no triangle spans more of a turn than a
// chord does. If all its triangles turn the same way, the rails do not cross.

#include "meshing/outline/strip.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// In u: what rounding may move the two ends of a ruling apart.
constexpr double rulingSlop = 1e-6;

struct RailPoint {
    std::uint32_t vertex;
    Vec2 uv; ///< Unrolled.
};
using Rail = std::vector<RailPoint>;

/// Each ends in its first vertex again. Empty if two segments leave one vertex, or none does.
std::vector<Rail> cyclesOf(const Outline& outline) {
    std::vector<const OutlineSegment*> leaving(outline.vertices.size());
    for (const OutlineSegment& segment : outline.segments)
        if (std::exchange(leaving[segment.from], &segment) ||
            outline.vertices[segment.from].pole >= 0)
            return {};
    std::vector<Rail> cycles;
    for (std::uint32_t first = 0; first < leaving.size(); ++first) {
        if (!leaving[first])
            continue;
        Rail& cycle = cycles.emplace_back();
        cycle.reserve(2 * leaving.size() + 1);
        cycle.push_back({first, outline.vertices[first].uv});
        for (Vec2 turns(0); const OutlineSegment* segment =
                                std::exchange(leaving[cycle.back().vertex], nullptr);) {
            turns += Vec2(segment->turns);
            cycle.push_back({segment->to, outline.vertices[segment->to].uv + turns});
        }
        if (cycle.back().vertex != first || cycles.size() > 2)
            return {};
    }
    return cycles;
}

double turnsOf(const Rail& cycle) {
    return std::round(cycle.back().uv.x - cycle.front().uv.x);
}

/// The same cycle, from another vertex on.
void startAt(Rail& cycle, Rail::const_iterator start) {
    const auto skipped = start - cycle.begin();
    const Vec2 turn(turnsOf(cycle), 0);
    for (std::ptrdiff_t k = 1; k <= skipped; ++k)
        cycle.push_back(
            {cycle[static_cast<size_t>(k)].vertex, cycle[static_cast<size_t>(k)].uv + turn});
    cycle.erase(cycle.begin(), cycle.begin() + skipped);
}

double uOf(const RailPoint& point) {
    return point.uv.x;
}

/// The rails of one loop. The first has both ends, and runs the way of the loop.
void partLoop(std::vector<Rail>& rails) {
    startAt(rails[0], std::ranges::min_element(rails[0], {}, uOf));
    const auto end = std::ranges::max_element(rails[0], {}, uOf) + 1;
    Rail back(rails[0].rbegin() + 1, std::make_reverse_iterator(end));
    rails[0].erase(end, rails[0].end());
    rails.push_back(std::move(back));
}

/// Makes both loops of a band rise, from vertices that are abreast.
void alignBand(std::vector<Rail>& rails) {
    for (Rail& rail : rails)
        if (turnsOf(rail) < 0)
            std::ranges::reverse(rail);
    const double start = rails[0][0].uv.x;
    startAt(rails[1], std::ranges::min_element(rails[1], {}, [&](const RailPoint& point) {
                return std::abs(point.uv.x - start - std::round(point.uv.x - start));
            }));
    const double turns = std::round(start - rails[1][0].uv.x);
    for (RailPoint& point : rails[1])
        point.uv.x += turns;
}

bool rises(const Rail& rail) {
    return !rail.empty() && rail.back().uv.x - rail[0].uv.x <= 1 + rulingSlop &&
           std::ranges::adjacent_find(
               rail, [](double a, double b) { return b < a - rulingSlop; }, uOf) == rail.end();
}

} // namespace

std::vector<Triangle> stripIn(Outline& outline) {
    std::vector<Rail> rails = cyclesOf(outline);
    const bool isLoop = rails.size() == 1 && turnsOf(rails[0]) == 0;
    if (!isLoop && (rails.size() != 2 || std::abs(turnsOf(rails[0]) * turnsOf(rails[1])) != 1))
        return {};
    const std::array wasRising{isLoop || turnsOf(rails[0]) > 0, !isLoop && turnsOf(rails[1]) > 0};
    isLoop ? partLoop(rails) : alignBand(rails);
    const Rail &a = rails[0], &b = rails[1];
    if (!rises(a) || !rises(b))
        return {};

    std::vector<Triangle> triangles;
    triangles.reserve(a.size() + b.size());
    std::array<size_t, 2> turning{}; // The triangles that turn right, and left.
    // The last vertex of a loop's first rail ends the other too, and so it comes last.
    for (size_t i = 0, j = 0; i + 1 < a.size() || j + 1 < b.size();) {
        const bool stepsOnA =
            j + 1 == b.size() || (i + (isLoop ? 2 : 1) < a.size() &&
                                  ((isLoop && i == 0) || a[i + 1].uv.x <= b[j + 1].uv.x));
        const RailPoint &first = a[i], &last = b[j], &next = stepsOnA ? a[++i] : b[++j];
        const double area = cross(next.uv - first.uv, last.uv - first.uv);
        triangles.push_back({first.vertex, next.vertex, last.vertex});
        turning[0] += area < 0 ? 1 : 0;
        turning[1] += area > 0 ? 1 : 0;
    }
    if (std::ranges::max(turning) < triangles.size())
        return {};
    const bool isALower = turning[1] > 0;
    for (Triangle& triangle : isALower ? std::span<Triangle>() : triangles)
        std::swap(triangle[1], triangle[2]);
    std::vector<bool> isOnA(outline.vertices.size());
    for (const RailPoint& point : a)
        isOnA[point.vertex] = true;
    for (OutlineSegment& segment : outline.segments)
        segment.hasFaceOnLeft =
            isLoop || isOnA[segment.from] ? wasRising[0] == isALower : wasRising[1] != isALower;
    return triangles;
}

} // namespace pqtess
