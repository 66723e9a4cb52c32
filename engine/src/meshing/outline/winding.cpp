// Files give their loops in either direction, so a point is inside if the way to it from outside
// the chart crosses the loops an odd number of times.
//
// That fails where loops cross: a curl that is wound twice would be a hole, and one that is wound
// backwards would meet its neighbours the wrong way round. So each tangled loop is given the
// direction that most of its length has, and the face is where the winding number is positive. The
// border of that then differs from the loops by some closed polygons, which are as thin as the
// crossing was slight. Slivers fill those, and so the face still meets its neighbours at every
// sample.

#include "meshing/outline/winding.hpp"

#include "support/fail.hpp"
#include "support/invariant.hpp"

#include <algorithm>
#include <map>

namespace pqtess {
namespace {

/// Closes a thin polygon like a zip fastener, from its sharpest corner on.
void zipUp(const Outline& outline, std::span<const std::uint32_t> ring,
           std::vector<Triangle>& slivers) {
    const size_t count = ring.size();
    const auto apart = [&](size_t a, size_t b) {
        return glm::distance(outline.vertices[ring[a % count]].point,
                             outline.vertices[ring[b % count]].point);
    };
    std::pair<double, size_t> sharpest{HUGE_VAL, count};
    for (size_t k = count; k < 2 * count; ++k)
        sharpest = std::min(
            sharpest, {apart(k - 1, k + 1) / (apart(k - 1, k) + apart(k, k + 1) + 1e-300), k});
    size_t tip = sharpest.second + count, low = tip - 1, high = tip + 1;
    for (size_t left = count; left > 2; --left) {
        slivers.push_back({ring[low % count], ring[tip % count], ring[high % count]});
        tip = apart(low - 1, high) < apart(low, high + 1) ? low-- : high++;
    }
}

class Winder {
public:
    using Index = Triangulation::Index;

    Winder(const FaceTask& task, std::span<const Index> edges, Outline& outline, Domain& domain)
        : task_(task), edges_(edges), outline_(outline), domain_(domain), mesh_(domain.mesh),
          hasBorder_(mesh_.scaffoldVertices() > 0) {}

    void mark() {
        markOdd();
        if (!domain_.tangledAt) {
            for (size_t k = 0; k < edges_.size(); ++k)
                outline_.segments[k].hasFaceOnLeft =
                    edges_[k] != gpu::none ? isInside(edges_[k]) : domain_.onLeft;
            return;
        }
        directLoops();
        markPositive();
        addSlivers();
    }

private:
    bool isInside(Index h) const { return domain_.inside[mesh_[h].triangle] != 0; }

    double lengthOf(const OutlineSegment& segment) const {
        return glm::distance(outline_.vertices[segment.from].point,
                             outline_.vertices[segment.to].point);
    }

    /// Its length if the face is on its left alone, and less that if on its right.
    double voteOf(size_t k) const {
        return edges_[k] == gpu::none
                   ? 0
                   : lengthOf(outline_.segments[k]) * (static_cast<int>(isInside(edges_[k])) -
                                                       static_cast<int>(isInside(edges_[k] ^ 1)));
    }

    /// For each triangle, in the bits of `mask`, with the first at 0. Nothing if two ways to one
    /// differ, as when a loop goes round a cylinder alone.
    std::optional<std::vector<int>> windingNumbers(int mask) const {
        constexpr int unknown = std::numeric_limits<int>::min();
        std::vector<int> steps(2 * mesh_.edges()), numbers(mesh_.triangles(), unknown);
        for (size_t k = 0; k < edges_.size(); ++k) {
            if (edges_[k] != gpu::none) {
                steps[edges_[k]] -= outline_.segments[k].hasFaceOnLeft ? 1 : -1;
                steps[edges_[k] ^ 1] = -steps[edges_[k]];
            }
        }
        std::vector<Index> stack;
        stack.reserve(numbers.size());
        stack.push_back(mesh_[mesh_.outgoing(0)].triangle);
        numbers[stack[0]] = 0;
        while (!stack.empty()) {
            const Index triangle = stack.back();
            stack.pop_back();
            Index h = mesh_.firstEdge(triangle);
            for (int k = 0; k < 3; ++k, h = mesh_.next(h)) {
                const Index beyond = mesh_[h ^ 1].triangle;
                const int number = (numbers[triangle] + steps[h]) & mask;
                if (beyond != gpu::none && numbers[beyond] == unknown) {
                    numbers[beyond] = number;
                    stack.push_back(beyond);
                }
                if (number != (beyond == gpu::none ? 0 : numbers[beyond]))
                    return std::nullopt;
            }
        }
        return numbers;
    }

    /// A surface without a border has no outside to start from. A seam of the face decides, or else
    /// the loops' direction.
    void markOdd() {
        const std::optional<std::vector<int>> parities = windingNumbers(1);
        if (!parities)
            fail(ErrorKind::Check,
                 "its loops enclose nothing: the one through {} goes round the surface without a "
                 "partner",
                 placeText(outline_.vertices[outline_.segments[0].from].point));
        domain_.inside.resize(parities->size());
        std::ranges::transform(*parities, domain_.inside.begin(),
                               [](int odd) { return static_cast<char>(odd); });
        double left = 0;
        for (size_t k = 0; k < edges_.size(); ++k)
            left += voteOf(k);
        domain_.onLeft = hasBorder_ && left != 0 ? left > 0 : task_.face.onLeft;
        if (Index near = mesh_.outgoing(0); !hasBorder_ && outline_.onSeam && left != 0)
            domain_.onLeft = (left > 0) == domain_.contains(*outline_.onSeam, near);
        // Loops that cancel each other enclose nothing, even on a closed surface.
        if (!hasBorder_ && (edges_.empty() || (left != 0 && (left > 0) != domain_.onLeft)))
            for (char& side : domain_.inside)
                side ^= 1;
    }

    /// A loop that is undecided, as a sliver may be, keeps the direction that the file gives.
    void directLoops() {
        std::vector<Vec2> tallies(task_.face.loops.size(), Vec2(0)); // Votes, and lengths.
        for (size_t k = 0; k < edges_.size(); ++k)
            tallies[outline_.segments[k].loop] +=
                Vec2(voteOf(k), outline_.segments[k].isDetour ? 0 : lengthOf(outline_.segments[k]));
        for (OutlineSegment& segment : outline_.segments) {
            const Vec2& tally = tallies[segment.loop];
            segment.hasFaceOnLeft =
                std::abs(tally.x) > tally.y / 2 ? tally.x > 0 : task_.face.onLeft;
        }
    }

    /// Loops that go round the surface unequally often have no winding numbers.
    void markPositive() {
        const std::optional<std::vector<int>> numbers = windingNumbers(-1);
        if (!numbers)
            return;
        // Without a border they count from the surest segment, which has the face beside it.
        std::pair<double, int> surest{0, 0};
        for (size_t k = 0; k < edges_.size() && !hasBorder_; ++k)
            if (const bool onLeft = outline_.segments[k].hasFaceOnLeft; edges_[k] != gpu::none)
                surest =
                    std::max(surest, {onLeft ? voteOf(k) : -voteOf(k),
                                      (*numbers)[mesh_[edges_[k] ^ (onLeft ? 1 : 0)].triangle]});
        for (size_t k = 0; k < numbers->size(); ++k)
            domain_.inside[k] = (*numbers)[k] > surest.second ? 1 : 0;
    }

    /// The sides that the loops have and the face's border lacks, and the opposites of those that
    /// only the border has. They make closed polygons.
    std::multimap<Index, Index> missingSides() const {
        std::multimap<Index, Index> missing;
        const auto add = [&](Index from, Index to) {
            const auto [first, last] = missing.equal_range(to);
            if (const auto opposite =
                    std::find(first, last, std::pair<const Index, Index>(to, from));
                opposite != last)
                missing.erase(opposite);
            else if (from != to)
                missing.emplace(from, to);
        };
        for (const OutlineSegment& segment : outline_.segments)
            if (!segment.isDetour)
                segment.hasFaceOnLeft ? add(segment.from, segment.to)
                                      : add(segment.to, segment.from);
        const auto ownerOf = [&](Index h) { return domain_.vertices[mesh_[h].origin].outline; };
        for (Index h = 0; h < 2 * mesh_.edges(); ++h)
            if (domain_.isBoundary(h) && isInside(h))
                add(ownerOf(h ^ 1), ownerOf(h));
        return missing;
    }

    /// A walk along the missing sides closes a polygon whenever it comes back to a vertex.
    void addSlivers() {
        std::multimap<Index, Index> missing = missingSides();
        std::vector<Index> walk, places(outline_.vertices.size(), gpu::none);
        while (!missing.empty()) {
            auto side = walk.empty() ? missing.end() : missing.find(walk.back());
            if (side == missing.end()) {
                for (const Index vertex : walk)
                    places[vertex] = gpu::none;
                side = missing.begin();
                walk = {side->first};
                places[side->first] = 0;
            }
            const Index to = side->second;
            missing.erase(side);
            if (places[to] == gpu::none) {
                places[to] = static_cast<Index>(walk.size());
                walk.push_back(to);
                continue;
            }
            zipUp(outline_, std::span(walk).subspan(places[to]), domain_.slivers);
            for (; walk.back() != to; walk.pop_back())
                places[walk.back()] = gpu::none;
        }
    }

    const FaceTask& task_;
    std::span<const Index> edges_;
    Outline& outline_;
    Domain& domain_;
    const Triangulation& mesh_;
    bool hasBorder_;
};

} // namespace

void markInside(const FaceTask& task, std::span<const Triangulation::Index> edges, Outline& outline,
                Domain& domain) {
    PQTESS_ASSERT(edges.size() == outline.segments.size());
    Winder(task, edges, outline, domain).mark();
}

} // namespace pqtess
