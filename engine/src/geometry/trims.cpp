#include "geometry/trims.hpp"

#include "geometry/box.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// A loop as a polygon, fine enough to tell its inside.
struct Ring {
    std::vector<Vec2> points;
    Bounds box = emptyBox;
    double area = 0; ///< Twice the signed one.

    explicit Ring(const TrimLoop& loop) {
        for (const Path& path : loop) {
            for (const Polygon& span : path.spans) {
                const size_t steps = span.size() == 2 ? 2 : 8 * span.size();
                for (size_t k = 0; k < steps; ++k)
                    points.emplace_back(
                        path.at(static_cast<double>(&span - path.spans.data()) +
                                static_cast<double>(k) / static_cast<double>(steps)));
            }
        }
        for (size_t k = 0; k < points.size(); ++k) {
            include(box, Vec3(points[k], 0));
            area += cross(points[k] - points[0], points[(k + 1) % points.size()] - points[0]);
        }
    }

    bool contains(const Vec2& point) const {
        bool inside = false;
        for (size_t k = 0; k < points.size() && (k > 0 || distanceTo(box, Vec3(point, 0)) == 0);
             ++k) {
            const Vec2 a = points[k] - point, b = points[(k + 1) % points.size()] - point;
            inside = inside != ((a.y > 0) != (b.y > 0) && (cross(a, b) > 0) == (b.y > 0));
        }
        return inside;
    }

    /// By a vote, since loops may touch.
    bool surrounds(const Ring& other) const {
        constexpr size_t voters = 7;
        size_t votes = 0;
        for (size_t k = 0;
             k < voters && std::abs(other.area) < std::abs(area) && !other.points.empty(); ++k)
            votes += contains(other.points[k * other.points.size() / voters]) ? 1U : 0U;
        return 2 * votes > voters;
    }
};

} // namespace

void reverse(TrimLoop& loop) {
    std::ranges::reverse(loop);
    for (Path& path : loop)
        path = path.reversed();
}

TrimLoop boxLoop(const Vec2& low, const Vec2& high) {
    const std::array<Vec3, 4> corners{
        {{low, 0}, {high.x, low.y, 0}, {high, 0}, {low.x, high.y, 0}}};
    TrimLoop loop;
    for (size_t k = 0; k < 4; ++k)
        loop.push_back(straightPath(corners[k], corners[(k + 1) % 4]));
    return loop;
}

Loop loopOf(const TrimLoop& trims) {
    Loop loop;
    for (const Path& trim : trims)
        loop.push_back({.trim = splineOf(trim)});
    return loop;
}

std::optional<std::vector<TrimLoop>> ownTrimsOf(const Face& face) {
    std::vector<TrimLoop> loops;
    for (const Loop& loop : face.loops) {
        loops.emplace_back();
        for (const EdgeUse& use : loop) {
            if (use.edge || !use.trim)
                return std::nullopt;
            loops.back().push_back(pathOf(*use.trim));
        }
    }
    return loops;
}

std::vector<LoopNesting> nestingOf(std::span<const TrimLoop> loops) {
    const std::vector<Ring> rings(loops.begin(), loops.end());
    std::vector<LoopNesting> nesting;
    for (const Ring& ring : rings) {
        std::optional<size_t> smallest;
        bool isHole = false;
        for (size_t k = 0; k < rings.size(); ++k) {
            if (!rings[k].surrounds(ring))
                continue;
            isHole = !isHole;
            if (!smallest || std::abs(rings[k].area) < std::abs(rings[*smallest].area))
                smallest = k;
        }
        nesting.push_back({isHole ? smallest : std::nullopt, isHole == (ring.area > 0)});
    }
    return nesting;
}

} // namespace pqtess
