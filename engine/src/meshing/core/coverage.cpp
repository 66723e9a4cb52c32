// Each wall is clipped to the rows that it passes, and takes the columns that it spans there. A run
// that no wall touches is wholly inside the face or wholly outside, and so is any run that overlaps
// it in the next row. So only a few need a walk through the triangulation.

#include "meshing/core/coverage.hpp"

#include <algorithm>

namespace pqtess {
namespace {

using Index = Triangulation::Index;

/// The least interval around some others. If the axis is closed, that leaves out their widest gap.
Vec2 hullOf(std::vector<Vec2>& intervals, bool closed) {
    Vec2 hull(HUGE_VAL, -HUGE_VAL);
    for (Vec2& interval : intervals) {
        interval -= closed ? std::floor(interval.x) : 0;
        hull = {std::min(hull.x, interval.x), std::max(hull.y, interval.y)};
    }
    if (!closed)
        return glm::clamp(hull, 0.0, 1.0);
    std::ranges::sort(intervals, {}, [](const Vec2& interval) { return interval.x; });
    double reached = hull.y - 1;
    hull = {0, 1};
    for (const Vec2& interval : intervals) {
        if (reached + 1 - interval.x < hull.y - hull.x)
            hull = {interval.x, reached + 1};
        reached = std::max(reached, interval.y);
    }
    return hull;
}

/// Where the cells of one direction start and end, once they are grown by the clearance.
class Reaches {
public:
    Reaches(const std::vector<double>& line, double clearance) {
        for (size_t k = 1; k < line.size(); ++k) {
            const double room = clearance * (line[k] - line[k - 1]);
            starts.push_back(line[k - 1] - room);
            ends.push_back(std::max(line[k] + room, k > 1 ? ends.back() : line[k]));
        }
        for (size_t k = starts.size() - 1; k-- > 0;)
            starts[k] = std::min(starts[k], starts[k + 1]);
    }

    bool meets(double low, double high) const { return low < ends.back() && high > starts[0]; }
    /// The first cell that an interval meets, and the one after the last.
    std::pair<std::uint32_t, std::uint32_t> cellsMeeting(double low, double high) const {
        return {
            static_cast<std::uint32_t>(std::ranges::upper_bound(ends, low) - ends.begin()),
            static_cast<std::uint32_t>(std::ranges::lower_bound(starts, high) - starts.begin())};
    }

    std::vector<double> starts, ends;
};

void addTouched(const Vec2& a, const Vec2& b, const Reaches& columns, const Reaches& rows,
                Runs& touched) {
    const auto [first, end] = rows.cellsMeeting(std::min(a.y, b.y), std::max(a.y, b.y));
    for (std::uint32_t row = first; row < end; ++row) {
        const Vec2 shares =
            a.y == b.y ? Vec2(0, 1)
                       : glm::clamp((Vec2(rows.starts[row], rows.ends[row]) - a.y) / (b.y - a.y),
                                    0.0, 1.0);
        const Vec2 us = a.x + shares * (b.x - a.x);
        const auto [from, to] = columns.cellsMeeting(std::min(us.x, us.y), std::max(us.x, us.y));
        touched.push_back({row, from, to});
    }
}

} // namespace

Coverage::Coverage(const Chart& chart, const Domain& domain) : chart_(chart), domain_(domain) {
    const Triangulation& mesh = domain.mesh;
    std::array<std::vector<Vec2>, 2> intervals;
    for (Index triangle = 0; triangle < mesh.triangles(); ++triangle) {
        if (domain.inside[triangle] == 0)
            continue;
        Vec2 low(HUGE_VAL), high(-HUGE_VAL);
        for (Index k = 0, h = mesh.firstEdge(triangle); k < 3; ++k, h = mesh.next(h)) {
            const auto [a, b] = domain.endsOf(h);
            low = glm::min(low, glm::min(a, b));
            high = glm::max(high, glm::max(a, b));
            if (mesh.isFixed(h))
                walls_.push_back({a, b});
        }
        intervals[0].emplace_back(low.x, high.x);
        intervals[1].emplace_back(low.y, high.y);
    }
    for (const int along : {0, 1}) {
        const Vec2 hull = hullOf(intervals[static_cast<size_t>(along)], chart.axis(along).closed);
        box_[0][along] = hull.x;
        box_[1][along] = hull.y;
    }
}

Runs Coverage::touched(const GridLines& lines, double clearance) const {
    const Reaches columns(lines[0], clearance), rows(lines[1], clearance);
    // Walls and lines both start on the first turn, give or take one.
    const glm::ivec2 most = 2 * glm::ivec2(chart_.axis(0).closed, chart_.axis(1).closed);
    Runs touched;
    for (const auto& [a, b] : walls_) {
        const Vec2 low = glm::min(a, b), high = glm::max(a, b);
        for (int j = -most.y; j <= most.y; ++j)
            for (int i = -most.x; i <= most.x && rows.meets(low.y + j, high.y + j); ++i)
                if (columns.meets(low.x + i, high.x + i))
                    addTouched(a + Vec2(i, j), b + Vec2(i, j), columns, rows, touched);
    }
    return united(std::move(touched));
}

Runs Coverage::inside(const GridLines& lines, const Runs& touched) const {
    Runs all;
    for (std::uint32_t row = 0; row + 1 < lines[1].size(); ++row)
        all.push_back({row, 0, static_cast<std::uint32_t>(lines[0].size() - 1)});
    const Runs clear = without(all, touched);
    Runs inside;
    std::vector<bool> isInside(clear.size());
    Index near = domain_.mesh.outgoing(0);
    for (size_t k = 0, below = 0; k < clear.size(); ++k) {
        const auto [row, from, to] = clear[k];
        while (std::pair(clear[below].row + 1, clear[below].to) <= std::pair(row, from))
            ++below;
        const Vec2 middle(lines[0][from] + lines[0][from + 1], lines[1][row] + lines[1][row + 1]);
        isInside[k] = clear[below].row + 1 == row && clear[below].from < to
                          ? static_cast<bool>(isInside[below])
                          : domain_.contains(middle / 2.0, near);
        if (isInside[k])
            inside.push_back(clear[k]);
    }
    return inside;
}

} // namespace pqtess
