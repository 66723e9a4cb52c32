#include "cdt/triangulation.hpp"

#include "support/invariant.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

namespace pqtess {

LatticePoint latticePointOf(const glm::dvec2& point) {
    return {static_cast<std::int32_t>(std::floor(point.x * latticeSize + 0.5)),
            static_cast<std::int32_t>(std::floor(point.y * latticeSize + 0.5))};
}

std::int64_t orientation(const LatticePoint& a, const LatticePoint& b, const LatticePoint& c) {
    if (a.w == 0)
        return b.w != 0 ? orientation(b, c, a) : c.w != 0 ? orientation(c, a, b) : 0;
    const std::int64_t x = a.x, y = a.y;
    return (b.x - b.w * x) * (c.y - c.w * y) - (b.y - b.w * y) * (c.x - c.w * x);
}

Triangulation::Triangulation(const LatticeShape& shape, const LatticePoint& seed, size_t expected)
    : closed_(shape.wraps[0], shape.wraps[1]) {
    reserve(expected);
    buildScaffold(shape, seed);
}

void Triangulation::reserve(size_t expected) {
    const size_t vertices = expected + 8; // With the scaffold and the poles.
    outgoing_.reserve(vertices);
    firstEdges_.reserve(2 * vertices);
    labels_.reserve(3 * vertices);
    halfEdges_.reserve(6 * vertices);
}

/// One cell, whose opposite sides are the same edge on a closed axis, and a triangle to each pole.
/// On a cylinder a pole takes the place of that end of the cell.
void Triangulation::buildScaffold(const LatticeShape& shape, const LatticePoint& seed) {
    constexpr std::int32_t margin = latticeSize / 8;
    std::array<glm::ivec2, 2> ranges;
    bool bordered = false;
    for (const int axis : {0, 1}) {
        glm::ivec2& range = ranges[static_cast<size_t>(axis)];
        const auto [low, high] = shape.poles[static_cast<size_t>(axis)];
        range = closed_[axis] ? glm::ivec2(seed[axis], seed[axis] + latticeSize)
                              : glm::ivec2(-margin, latticeSize + margin);
        if (closed_[1 - axis] && (low || high))
            range = glm::ivec2(low && high ? seed[axis] : low ? range.y : range.x);
        bordered = bordered || (!closed_[axis] && !(closed_[1 - axis] && low && high));
    }
    std::array<std::array<Corner, 2>, 2> cell{};
    for (size_t i = 0; i < 2; ++i) {
        for (size_t j = 0; j < 2; ++j) {
            const bool repeatsU = i == 1 && (closed_.x || ranges[0].x == ranges[0].y);
            const bool repeatsV = j == 1 && (closed_.y || ranges[1].x == ranges[1].y);
            cell[i][j] = {repeatsU   ? cell[0][j].vertex
                          : repeatsV ? cell[i][0].vertex
                                     : addVertex(),
                          {ranges[0][static_cast<int>(i)], ranges[1][static_cast<int>(j)]}};
        }
    }
    scaffoldVertices_ = bordered ? static_cast<Index>(vertices()) : 0;
    if (ranges[0].x != ranges[0].y && ranges[1].x != ranges[1].y) {
        addScaffoldTriangle({cell[0][0], cell[1][0], cell[1][1]});
        addScaffoldTriangle({cell[0][0], cell[1][1], cell[0][1]});
    }
    const std::array<std::array<Corner, 2>, 4> sides{{{cell[0][0], cell[0][1]},
                                                      {cell[1][1], cell[1][0]},
                                                      {cell[1][0], cell[0][0]},
                                                      {cell[0][1], cell[1][1]}}};
    const std::array<LatticePoint, 4> directions{{{-1, 0, 0}, {1, 0, 0}, {0, -1, 0}, {0, 1, 0}}};
    for (size_t side = 0; side < 4; ++side) {
        if (shape.poles[side / 2][side % 2]) {
            poles_[side] = addVertex();
            addScaffoldTriangle({sides[side][0], sides[side][1], {poles_[side], directions[side]}});
        }
    }
}

void Triangulation::addScaffoldTriangle(const std::array<Corner, 3>& corners) {
    const auto course = [](const Corner& from, const Corner& to) {
        const glm::ivec2 step =
            from.at.w * to.at.w * glm::ivec2(to.at.x - from.at.x, to.at.y - from.at.y);
        return std::array<std::int64_t, 4>{from.vertex, to.vertex, step.x, step.y};
    };
    std::array<Index, 3> sides{};
    for (size_t k = 0; k < 3; ++k) {
        // The far side of a new edge gets its ends, for the triangle that will claim it to find.
        const Corner &from = corners[k], &to = corners[(k + 1) % 3];
        Index h = 1;
        while (h < halfEdges_.size() && (halfEdges_[h].triangle != gpu::none ||
                                         course(cornerOf(h), cornerOf(h ^ 1)) != course(from, to)))
            h += 2;
        if (h >= halfEdges_.size()) {
            h = addEdge();
            halfEdges_[h] = {from.vertex, from.at};
            halfEdges_[h ^ 1] = {to.vertex, to.at};
        }
        sides[k] = h;
    }
    firstEdges_.push_back(gpu::none);
    setTriangle(static_cast<Index>(triangles() - 1), sides, corners);
    for (const Index h : sides)
        if (halfEdges_[h ^ 1].triangle == gpu::none)
            halfEdges_[h ^ 1].at = halfEdges_[next(h)].at; // That may have moved by a turn.
}

Triangulation::Index Triangulation::addVertex() {
    outgoing_.push_back(gpu::none);
    return static_cast<Index>(outgoing_.size() - 1);
}

Triangulation::Index Triangulation::addEdge() {
    halfEdges_.emplace_back();
    halfEdges_.emplace_back();
    labels_.push_back(gpu::none);
    return static_cast<Index>(halfEdges_.size() - 2);
}

void Triangulation::setTriangle(Index triangle, const std::array<Index, 3>& sides,
                                const std::array<Corner, 3>& corners) {
    for (size_t k = 0; k < 3; ++k) {
        halfEdges_[sides[k]] = {corners[k].vertex, corners[k].at, sides[(k + 1) % 3], triangle};
        outgoing_[corners[k].vertex] = sides[k];
    }
    // Keep the first finite corner on the first turn, so that coordinates never drift.
    const LatticePoint& finite = corners[0].at.w != 0   ? corners[0].at
                                 : corners[1].at.w != 0 ? corners[1].at
                                                        : corners[2].at;
    const glm::ivec2 turn = -(glm::ivec2(finite.x, finite.y) & -latticeSize) * glm::ivec2(closed_);
    for (size_t k = 0; k < 3 && turn != glm::ivec2(0); ++k)
        halfEdges_[sides[k]].at = corners[k].at.movedBy(turn);
    firstEdges_[triangle] = sides[0];
}

glm::ivec2 Triangulation::anchorOf(Index h) const {
    const LatticePoint& at = halfEdges_[halfEdges_[h].at.w != 0 ? h : next(h)].at;
    return {at.x, at.y};
}

glm::ivec2 Triangulation::turnTo(Index h) const {
    if (!closed_.x && !closed_.y)
        return {0, 0};
    const LatticePoint& there = halfEdges_[halfEdges_[h].at.w != 0 ? next(h ^ 1) : h ^ 1].at;
    return glm::ivec2(there.x, there.y) - anchorOf(h);
}

LatticePoint Triangulation::nearestTurn(LatticePoint point, Index h) const {
    const glm::ivec2 offset = anchorOf(h) - glm::ivec2(point.x, point.y) + latticeSize / 2;
    return point.movedBy((offset & -latticeSize) * glm::ivec2(closed_));
}

Triangulation::Location Triangulation::locate(Index from, LatticePoint point,
                                              bool stopAtFixed) const {
    // A walk that always tries the same side first can circle for ever, so the order is shuffled.
    std::uint32_t shuffle = from;
    for (Index h = from, steps = 0;; ++steps) {
        PQTESS_ASSERT(steps < 64 * triangles() + 4096);
        shuffle = shuffle * 1664525U + 1013904223U;
        for (std::uint32_t skip = (shuffle >> 16) % 3; skip > 0; --skip)
            h = next(h);
        Location found{h, point};
        Index exit = gpu::none;
        for (int k = 0; k < 3 && exit == gpu::none; ++k, h = next(h)) {
            const std::int64_t side = orientation(halfEdges_[h].at, halfEdges_[next(h)].at, point);
            const bool wall =
                halfEdges_[h ^ 1].triangle == gpu::none || (stopAtFixed && isFixed(h));
            if (side < 0 && !wall)
                exit = h;
            else if (side < 0 || (side == 0 && !found.blocked))
                found = {h, point, side < 0};
        }
        if (exit == gpu::none)
            return found;
        point = point.movedBy(turnTo(exit));
        h = exit ^ 1;
    }
}

Triangulation::Index Triangulation::insert(const Location& where, std::vector<Index>& link) {
    const std::array sides{where.edge, next(where.edge), previous(where.edge)};
    const std::array corners{cornerOf(sides[0]), cornerOf(sides[1]), cornerOf(sides[2])};
    const bool onEdge = orientation(corners[0].at, corners[1].at, where.at) == 0;
    const Corner added{addVertex(), where.at};
    const std::array spokes{addEdge(), addEdge(), addEdge()}; // From the new vertex to each corner.
    const auto fresh = static_cast<Index>(triangles());
    const std::array<Index, 3> parts{halfEdges_[sides[0]].triangle, fresh, fresh + 1};
    firstEdges_.push_back(gpu::none);
    firstEdges_.push_back(gpu::none);
    for (size_t k = 0; k < 3; ++k)
        setTriangle(parts[k], {sides[k], spokes[(k + 1) % 3] ^ 1, spokes[k]},
                    {corners[k], corners[(k + 1) % 3], added});
    link.push_back(sides[1]);
    link.push_back(sides[2]);
    if (!onEdge) {
        link.push_back(sides[0]);
        return added.vertex;
    }
    // The first of the three triangles is flat, and flipping its long edge splits the neighbour.
    link.insert(link.end(), {next(sides[0] ^ 1), previous(sides[0] ^ 1)});
    labels_[spokes[0] / 2] = labels_[spokes[1] / 2] =
        std::exchange(labels_[sides[0] / 2], gpu::none);
    flip(sides[0]);
    return added.vertex;
}

bool Triangulation::canFlip(Index h) const {
    const Index beyond = halfEdges_[h ^ 1].triangle;
    if (isFixed(h) || beyond == gpu::none || halfEdges_[h].triangle == gpu::none ||
        beyond == halfEdges_[h].triangle)
        return false;
    const LatticePoint c = halfEdges_[previous(h)].at, d = apexBeyond(h);
    // An edge of several turns is of no use, and its coordinates could overflow.
    const bool near =
        c.w * d.w == 0 || std::max(std::abs(c.x - d.x), std::abs(c.y - d.y)) < 2 * latticeSize;
    return near && orientation(c, halfEdges_[h].at, d) > 0 &&
           orientation(d, halfEdges_[next(h)].at, c) > 0;
}

void Triangulation::flip(Index h) {
    const Index twin = h ^ 1;
    const Index bc = next(h), ca = next(bc), ad = next(twin), db = next(ad);
    const Corner a = cornerOf(h), b = cornerOf(bc), c = cornerOf(ca),
                 d{halfEdges_[db].origin, apexBeyond(h)};
    const Index first = halfEdges_[h].triangle, second = halfEdges_[twin].triangle;
    PQTESS_ASSERT(first != second && second != gpu::none);
    setTriangle(first, {h, ca, ad}, {d, c, a});
    setTriangle(second, {twin, db, bc}, {c, d, b});
}

Triangulation::Obstacle Triangulation::vertexAsObstacle(Index h, const glm::ivec2& shift) const {
    const LatticePoint at = halfEdges_[h].at.movedBy(shift);
    return {gpu::none, halfEdges_[h].origin, {at, at}};
}

/// Turns about a vertex to the edge that a segment leaves along, or has just on its right.
Triangulation::Index Triangulation::leave(Index vertex, const LatticePoint& start,
                                          const LatticePoint& end, Obstacle& obstacle,
                                          bool& arrived) const {
    Index h = outgoing_[vertex];
    for (size_t turns = 0;; ++turns, h = previous(h) ^ 1) {
        PQTESS_ASSERT(turns < halfEdges_.size());
        const LatticePoint &a = halfEdges_[h].at, &b = halfEdges_[next(h)].at,
                           &c = halfEdges_[previous(h)].at;
        const LatticePoint target = end.movedBy({a.x - start.x, a.y - start.y});
        const std::int64_t side = orientation(a, b, target);
        if (side < 0 || orientation(a, c, target) >= 0)
            continue;
        arrived = b == target;
        if (side == 0 && !arrived)
            obstacle = vertexAsObstacle(next(h), {start.x - a.x, start.y - a.y});
        return h;
    }
}

/// Sloan's method: flip the crossed edges in turn, putting off those that cannot be flipped yet or
/// that still cross afterwards.
Triangulation::Index Triangulation::connect(Index vertex, LatticePoint start, LatticePoint end,
                                            Obstacle& obstacle, std::vector<Index>& flipped) {
    bool arrived = false;
    Index h = leave(vertex, start, end, obstacle, arrived);
    if (arrived || obstacle.vertex != gpu::none)
        return arrived ? h : gpu::none;

    struct Crossing {
        Index edge;
        glm::ivec2 start; ///< From the edge's anchor.
    };
    const auto endFor = [&](const glm::ivec2& from) {
        return end.movedBy(from - glm::ivec2(start.x, start.y));
    };
    std::deque<Crossing> crossings;
    glm::ivec2 from = anchorOf(h);
    for (h = next(h);;) {
        if (isFixed(h)) {
            const glm::ivec2 back = glm::ivec2(start.x, start.y) - from;
            obstacle = {h,
                        gpu::none,
                        {halfEdges_[h].at.movedBy(back), halfEdges_[next(h)].at.movedBy(back)}};
            return gpu::none;
        }
        crossings.push_back({h, from - anchorOf(h)});
        from += turnTo(h);
        const HalfEdge& apex = halfEdges_[previous(h ^ 1)];
        if (apex.at == endFor(from))
            break;
        const std::int64_t side = orientation({from.x, from.y}, endFor(from), apex.at);
        if (side == 0) {
            obstacle = vertexAsObstacle(previous(h ^ 1), glm::ivec2(start.x, start.y) - from);
            return gpu::none;
        }
        h = side > 0 ? next(h ^ 1) : previous(h ^ 1);
    }
    // On a cylinder one edge can cross twice, which the method does not foresee: hence the limit.
    for (size_t tries = 16 + 4 * crossings.size() * crossings.size();
         !crossings.empty() && tries > 0; --tries) {
        Crossing crossing = crossings.front();
        crossings.pop_front();
        const Index edge = crossing.edge;
        if (canFlip(edge)) {
            from = anchorOf(edge) + crossing.start;
            const LatticePoint c = halfEdges_[previous(edge)].at, d = apexBeyond(edge);
            const std::int64_t left = orientation({from.x, from.y}, endFor(from), c),
                               right = orientation({from.x, from.y}, endFor(from), d);
            flip(edge);
            flipped.push_back(edge);
            if (left == 0 || right == 0 || (left > 0) == (right > 0))
                continue;
            crossing.start = from - (d.w != 0 ? glm::ivec2(d.x, d.y) : glm::ivec2(c.x, c.y));
        }
        crossings.push_back(crossing);
    }
    h = leave(vertex, start, end, obstacle, arrived);
    return arrived ? h : gpu::none;
}

void Triangulation::verify() const {
    for (Index h = 0; h < halfEdges_.size(); ++h) {
        const HalfEdge& edge = halfEdges_[h];
        if (edge.triangle == gpu::none) {
            PQTESS_ASSERT(halfEdges_[h ^ 1].triangle != gpu::none);
            continue;
        }
        const HalfEdge &second = halfEdges_[edge.next], &third = halfEdges_[second.next];
        PQTESS_ASSERT(third.next == h && second.triangle == edge.triangle);
        PQTESS_ASSERT(halfEdges_[firstEdges_[edge.triangle]].triangle == edge.triangle);
        PQTESS_ASSERT(halfEdges_[h ^ 1].origin == second.origin);
        PQTESS_ASSERT(halfEdges_[outgoing_[edge.origin]].origin == edge.origin);
        PQTESS_ASSERT(orientation(edge.at, second.at, third.at) > 0);
        PQTESS_ASSERT(halfEdges_[h ^ 1].triangle == gpu::none ||
                      halfEdges_[h ^ 1].at == second.at.movedBy(turnTo(h)));
    }
}

} // namespace pqtess
