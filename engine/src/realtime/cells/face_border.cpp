// The border of the coarse mesh is linked into cycles with the face on their left. A cycle
// that winds round the chart is a chain by itself. In any other, each edge is classed by the way
// that it mostly runs, and the classes must come in the order east, north, west, south. Lengths are
// taken in the mesher's metric, so that on a cylinder only a ruling counts as running along it.

#include "realtime/cells/face_border.hpp"

#include "meshing/metric.hpp"

#include <algorithm>
#include <map>

namespace pqtess {
namespace {

/// Of a turn: joints of a band's two chains that are this near count as abreast.
constexpr double abreastTurn = 2e-3;

/// Of the chart. A chord that rises less could not be told from its neighbours by its share.
constexpr double leastRise = 1e-9;
/// An edge at about 45 degrees counts as running along the face's longer axis. The cuts across that
/// axis then stay on lines of the chart, where they would otherwise all lean with the edge.
constexpr double slantBias = 1.5;

/// A chord of an edge.
struct Link {
    std::array<ChartPoint, 2> ends;
    EdgePiece piece;
    std::array<bool, 2> endsEdge;
    std::array<bool, 2> atPole;

    Link reversed() const {
        return {{ends[1], ends[0]},
                piece.reversed(),
                {endsEdge[1], endsEdge[0]},
                {atPole[1], atPole[0]}};
    }
    Vec2 step() const { return ends[1].uv - ends[0].uv; }
};
using Links = std::vector<Link>;

Links reversed(Links links) {
    std::ranges::reverse(links);
    std::ranges::transform(links, links.begin(), &Link::reversed);
    return links;
}

/// Moves each link by whole turns to where the one before it ends.
void unwrap(const Chart& chart, Links& links) {
    for (size_t k = 1; k < links.size(); ++k) {
        const Vec2 start = links[k].ends[0].uv;
        const Vec2 turns = glm::round(chart.nearestTurn(start, links[k - 1].ends[1].uv) - start);
        for (ChartPoint& end : links[k].ends)
            end.uv += turns;
    }
}

/// None if two of them touch. One that has a pole starts there, since it has no turn to follow.
std::optional<std::vector<Links>> cyclesOf(const CoarseMesh& mesh) {
    const Chart& chart = mesh.chart();
    std::map<std::uint32_t, std::pair<Link, std::uint32_t>> leaving;
    for (std::uint32_t triangle = 0; triangle < mesh.triangles().size(); ++triangle) {
        for (size_t k = 0; k < 3; ++k) {
            if (mesh.side(triangle, k).triangles.size() == 2 &&
                !mesh.side(triangle, k).piece.exists())
                continue;
            const CoarseMesh::Corner &from = mesh.triangles()[triangle].corners[k],
                                     &to = mesh.triangles()[triangle].corners[(k + 1) % 3];
            const EdgePiece piece = mesh.pieceBetween(from, to);
            const auto [start, end] = inOneTurn(chart, std::array{from.uv, to.uv});
            const auto endsEdge = [&](double t) { return t == 0 || t == piece.path->end(); };
            const auto isAtPole = [&](const Vec2& uv) {
                return isFreeAlong(chart, uv, 0) || isFreeAlong(chart, uv, 1);
            };
            if (!piece.exists() || leaving.contains(from.vertex))
                return std::nullopt;
            leaving[from.vertex] = {
                {{{{mesh.pointOf(from).position, start}, {mesh.pointOf(to).position, end}}},
                 piece,
                 {endsEdge(piece.range.x), endsEdge(piece.range.y)},
                 {isAtPole(start), isAtPole(end)}},
                to.vertex};
        }
    }
    std::vector<Links> cycles;
    while (!leaving.empty()) {
        Links& cycle = cycles.emplace_back();
        const std::uint32_t first = leaving.begin()->first;
        std::uint32_t vertex = first;
        while (const auto next = leaving.extract(vertex)) {
            cycle.push_back(next.mapped().first);
            vertex = next.mapped().second;
        }
        if (vertex != first)
            return std::nullopt;
        const auto rank = [](const Link& link) {
            return std::pair(link.atPole[0], link.endsEdge[0]);
        };
        std::ranges::rotate(cycle, std::ranges::max_element(cycle, {}, rank));
        unwrap(chart, cycle);
    }
    return cycles;
}

Vec2 windingOf(const Links& cycle) {
    return cycle[0].atPole[0] ? Vec2(0) : glm::round(cycle.back().ends[1].uv - cycle[0].ends[0].uv);
}

std::optional<Chain> chainOf(const Chart& chart, int axis, const Links& links) {
    std::vector<ChainPoint> points;
    double arriving = 0;
    for (const Link& link : links) {
        if (!(link.step()[axis] > leastRise))
            return std::nullopt;
        const bool isJoint =
            link.endsEdge[0] || points.empty() || points.back().ahead.edge != link.piece.edge;
        points.push_back(
            {link.ends[0], link.piece, std::exchange(arriving, link.piece.range.y), isJoint});
    }
    points.push_back({links.back().ends[1], {}, arriving});
    return Chain(chart, axis, std::move(points));
}

Chain pointChain(const Chart& chart, int axis, const ChartPoint& from, const Vec2& to) {
    return {chart, axis, {{from}, {{from.position, to}}}};
}

/// Has a rising cycle start at this coordinate, or at a joint that is next to it.
bool startAt(const Chart& chart, int axis, double coordinate, Links& cycle) {
    const auto aheadOf = [&](const Link& link) {
        return glm::fract(coordinate - link.ends[0].uv[axis]);
    };
    auto first = std::ranges::find_if(cycle, [&](const Link& link) {
        return link.endsEdge[0] && std::min(aheadOf(link), 1 - aheadOf(link)) < abreastTurn;
    });
    if (first == cycle.end()) {
        const auto cut = std::ranges::min_element(cycle, {}, aheadOf);
        const std::optional<Chain> own = chainOf(chart, axis, {*cut});
        if (!own)
            return false;
        const double share = aheadOf(*cut) / cut->step()[axis];
        first = share < 0.5 ? cut : std::next(cut);
        if (std::min(share, 1 - share) * cut->step()[axis] > footShare) {
            const ChainPoint middle = own->at(share);
            Link second = *cut;
            cut->ends[1] = second.ends[0] = middle;
            cut->piece.range.y = second.piece.range.x = middle.arriving;
            second.endsEdge[0] = false;
            first = cycle.insert(std::next(cut), second);
        }
    }
    std::ranges::rotate(cycle, first);
    unwrap(chart, cycle);
    return true;
}

/// Between two cycles that wind opposite ways, or between one and a pole.
std::optional<FaceBorder> borderOfBand(const Chart& chart, std::vector<Links> cycles) {
    const int axis = windingOf(cycles[0]).x != 0 ? 0 : 1;
    Vec2 turn(0);
    turn[axis] = 1;
    std::array<Links, 2> rising; // The low one, and the high one.
    for (Links& cycle : cycles) {
        const bool rises = windingOf(cycle) == turn;
        Links& slot = rising[rises == (axis == 0) ? 0 : 1];
        if (glm::abs(windingOf(cycle)) != turn || !slot.empty())
            return std::nullopt;
        slot = rises ? std::move(cycle) : reversed(std::move(cycle));
    }
    const size_t own = rising[0].empty() ? 1 : 0;
    const Vec2 start = rising[own][0].ends[0].uv;
    std::array<std::optional<Chain>, 2> chains;
    chains[own] = chainOf(chart, axis, rising[own]);
    if (Links& other = rising[1 - own]; other.empty()) {
        Vec2 pole = start;
        pole[1 - axis] = static_cast<double>(1 - own);
        if (chart.axis(1 - axis).poles[1 - own])
            chains[1 - own] = pointChain(chart, axis, {chart.at(pole).position, pole}, pole + turn);
    } else if (startAt(chart, axis, start[axis], other)) {
        // It goes to the turn that is abreast of the low one, and less than a turn above it.
        const Vec2 first = other[0].ends[0].uv;
        const Vec2 turns = chart.nearestTurn(first, start + 0.5 * (1.0 - turn)) - first;
        for (Link& link : other)
            for (ChartPoint& end : link.ends)
                end.uv += glm::round(turns);
        chains[1] = chainOf(chart, axis, other);
    }
    if (!chains[0] || !chains[1])
        return std::nullopt;
    FaceBorder border;
    border[static_cast<size_t>(axis)] = std::array{*chains[0], *chains[1]};
    return border;
}

/// A face without edges is a band from pole to pole, or goes round both ways.
std::optional<FaceBorder> borderOfWhole(const Chart& chart) {
    FaceBorder border;
    if (chart.axis(0).closed && chart.axis(1).closed)
        return border;
    const int axis = chart.axis(0).closed ? 0 : 1;
    if (!chart.axis(axis).closed || chart.axis(1 - axis).poles != std::array{true, true})
        return std::nullopt;
    Vec2 turn(0);
    turn[axis] = 1;
    const auto poleAt = [&](const Vec2& uv) {
        return pointChain(chart, axis, {chart.at(uv).position, uv}, uv + turn);
    };
    border[static_cast<size_t>(axis)] = std::array{poleAt(Vec2(0)), poleAt(1.0 - turn)};
    return border;
}

/// How far an edge runs along each axis, in the mesher's metric.
Vec2 runOf(const Chart& chart, std::span<const Link> edge, double tolerance) {
    Vec2 run(0);
    for (const Link& link : edge) {
        const SecondOrder point = chart.secondOrderAt(link.ends[0].uv + 0.5 * link.step());
        const Metric metric =
            metricOf(point, normalOrZero(point.frame), {tolerance}, chart.box().diagonal(), true);
        run += glm::sqrt(Vec2(metric.e, metric.g)) * link.step();
    }
    return run;
}

/// The edges of a cycle, each with 0 to 3 for east, north, west and south.
std::vector<std::pair<size_t, std::span<const Link>>>
headingsOf(const Chart& chart, const Links& cycle, double tolerance) {
    std::vector<std::pair<size_t, std::span<const Link>>> edges;
    std::vector<Vec2> runs;
    Vec2 total(0);
    for (auto first = cycle.begin(), end = first; first != cycle.end(); first = end) {
        end =
            std::find_if(first + 1, cycle.end(), [](const Link& link) { return link.endsEdge[0]; });
        total += glm::abs(runs.emplace_back(
            runOf(chart, edges.emplace_back(0, std::span(first, end)).second, tolerance)));
    }
    const double bias = total.x > total.y ? slantBias : 1 / slantBias;
    for (size_t k = 0; k < runs.size(); ++k)
        edges[k].first = bias * std::abs(runs[k].x) >= std::abs(runs[k].y)
                             ? (runs[k].x > 0 ? 0 : 2)
                             : (runs[k].y > 0 ? 1 : 3);
    return edges;
}

std::optional<FaceBorder> borderOfDisc(const Chart& chart, const Links& cycle, double tolerance) {
    auto edges = headingsOf(chart, cycle, tolerance);
    const auto turn = std::ranges::adjacent_find(edges, std::not_equal_to(),
                                                 [](const auto& edge) { return edge.first; });
    if (turn == edges.end())
        return std::nullopt;
    std::ranges::rotate(edges, turn + 1);
    std::array<Links, 4> sides;
    size_t turned = 0;
    for (size_t k = 0; k < edges.size(); ++k) {
        const auto& [heading, links] = edges[k];
        const size_t step = (edges[(k + 1) % edges.size()].first + 4 - heading) % 4;
        turned += step;
        if (step == 3 || turned > 4)
            return std::nullopt;
        sides[heading].insert(sides[heading].end(), links.begin(), links.end());
    }

    std::array<std::optional<Chain>, 4> chains;
    for (size_t k = 0; k < 4; ++k) {
        const int axis = static_cast<int>(k % 2);
        if (!sides[k].empty()) {
            chains[k] = chainOf(chart, axis, k < 2 ? sides[k] : reversed(sides[k]));
        } else {
            const ChartPoint &before = sides[(k + 3) % 4].back().ends[1],
                             &after = sides[(k + 1) % 4][0].ends[0];
            chains[k] =
                pointChain(chart, axis, k < 2 ? before : after, (k < 2 ? after : before).uv);
        }
        if (!chains[k])
            return std::nullopt;
    }
    return FaceBorder{std::array{*chains[0], *chains[2]}, std::array{*chains[3], *chains[1]}};
}

} // namespace

Chain::Chain(const Chart& chart, int axis, std::vector<ChainPoint> points)
    : chart_(&chart), axis_(axis), points_(std::move(points)) {
    const double start = points_[0].uv[axis], rise = points_.back().uv[axis] - start;
    for (const ChainPoint& point : points_)
        shares_.push_back(isPoint() ? static_cast<double>(shares_.size())
                                    : (point.uv[axis] - start) / rise);
}

std::vector<double> Chain::joints(bool all) const {
    std::vector<double> shares;
    for (size_t k = 1; k < points_.size(); ++k)
        if (all || points_[k].isJoint)
            shares.push_back(shares_[k]);
    return shares;
}

/// So opposite chains are cut on the same line of the chart.
ChainPoint Chain::at(double share) const {
    const auto k = static_cast<size_t>(std::upper_bound(shares_.begin() + 1, shares_.end(), share) -
                                       shares_.begin()) -
                   1;
    if (shares_[k] == share)
        return points_[k];
    const ChainPoint &from = points_[k], &to = points_[k + 1];
    ChainPoint point = from;
    point.uv = glm::mix(from.uv, to.uv, (share - shares_[k]) / (shares_[k + 1] - shares_[k]));
    if (isPoint())
        return point;
    const auto [found, t] = pointAbreast(*chart_, from.ahead, {from, to}, axis_, point.uv[axis_]);
    point = {found, {from.ahead.path, from.ahead.edge, {t, to.arriving}}, t};
    return point;
}

std::optional<FaceBorder> borderOf(const CoarseMesh& mesh, double tolerance) {
    std::optional<std::vector<Links>> cycles = cyclesOf(mesh);
    if (!cycles)
        return std::nullopt;
    if (cycles->empty())
        return borderOfWhole(mesh.chart());
    if (windingOf(cycles->front()) != Vec2(0))
        return borderOfBand(mesh.chart(), *std::move(cycles));
    return cycles->size() == 1 ? borderOfDisc(mesh.chart(), cycles->front(), tolerance)
                               : std::nullopt;
}

} // namespace pqtess
