// A triangulation that starts from rings needs no search and no flips. Two rings are zipped
// together: each triangle takes the next edge of the ring on which that edge's middle comes first.
//
//       o-------o-------o      upper
//       | \   / | \   / |
//       o---o---o---o---o      lower

#include "cdt/triangulation.hpp"

#include "support/invariant.hpp"

namespace pqtess {

Triangulation::Corner Triangulation::Ring::corner(size_t k) const {
    const bool wraps = k >= points.size();
    const size_t own = wraps ? k - points.size() : k;
    return {firstVertex + static_cast<Index>(own),
            points[own].movedBy({wraps ? latticeSize : 0, rise})};
}

Triangulation::Triangulation(std::span<const std::vector<LatticePoint>> rings, bool wrapsY)
    : closed_(true, wrapsY) {
    size_t points = 0;
    for (const std::vector<LatticePoint>& ring : rings)
        points += ring.size();
    reserve(points);

    std::vector<Ring> made;
    for (const std::vector<LatticePoint>& ring : rings) {
        PQTESS_ASSERT(ring.size() >= 3);
        made.push_back({ring, static_cast<Index>(vertices()), static_cast<Index>(2 * edges())});
        for (size_t k = 0; k < ring.size(); ++k) {
            addVertex();
            addEdge();
        }
    }
    static constexpr LatticePoint south{0, -1, 0}, north{0, 1, 0};
    if (wrapsY) {
        Ring again = made[0];
        again.rise = latticeSize;
        made.push_back(again);
    } else {
        made.insert(made.begin(), {{&south, 1}, poles_[2] = addVertex(), gpu::none});
        made.push_back({{&north, 1}, poles_[3] = addVertex(), gpu::none});
    }
    for (size_t k = 1; k < made.size(); ++k)
        addStrip(made[k - 1], made[k]);
}

void Triangulation::addStrip(const Ring& lower, const Ring& upper) {
    const auto middleOf = [](const Ring& ring, size_t k) {
        return k < ring.edges() ? ring.corner(k).at.x + ring.corner(k + 1).at.x : INT32_MAX;
    };
    // A rung runs from the lower ring to the upper.
    const Index firstRung = addEdge();
    Index rung = firstRung;
    for (size_t i = 0, k = 0, left = lower.edges() + upper.edges(); left > 0; --left) {
        const Index nextRung = left > 1 ? addEdge() : firstRung;
        const auto triangle = static_cast<Index>(triangles());
        firstEdges_.push_back(gpu::none);
        if (middleOf(lower, i) <= middleOf(upper, k)) {
            setTriangle(triangle, {lower.edge(i), nextRung, rung ^ 1},
                        {lower.corner(i), lower.corner(i + 1), upper.corner(k)});
            ++i;
        } else {
            setTriangle(triangle, {nextRung, upper.edge(k) ^ 1, rung ^ 1},
                        {lower.corner(i), upper.corner(k + 1), upper.corner(k)});
            ++k;
        }
        rung = nextRung;
    }
}

} // namespace pqtess
