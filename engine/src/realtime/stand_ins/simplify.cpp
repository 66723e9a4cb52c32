// A mesh of faces never has fewer triangles than its faces need, however small it is in view. Below
// that, vertices are clustered (Rossignac and Borrel, 1993): all in one cube of a grid become one
// point, and a triangle that loses a corner goes. Unlike the collapse of edges, that also closes
// holes that are too small to see, and it comes with a bound. No point moves farther than from a
// corner of its cluster's box to the middle. A rod that is thinner than the cubes vanishes, so its
// length is added to that. Every side of a triangle keeps an opposite, though one may now have
// several. Each grid has cubes twice as wide as the last, and starts from its result.

#include "realtime/stand_ins/simplify.hpp"

#include "geometry/assembly.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <queue>

namespace pqtess {
namespace {

/// Along the diagonal of the finest grids of two series, which lie between each other. A finer one
/// would save little.
constexpr std::array mostCubes{128.0, 90.5};
/// Of the triangles of the one before: a stand-in with more is not worth its memory.
constexpr double leastSaving = 0.75;

struct Facet {
    Triangle corners; ///< Clusters.
    std::uint32_t face;
};

/// Numbers equal keys alike, in rising order. Returns how many there are.
template <class Key>
size_t numberAlike(const std::vector<Key>& keys, std::vector<std::uint32_t>& numbers) {
    std::vector<std::pair<Key, std::uint32_t>> sorted;
    sorted.reserve(keys.size());
    for (const Key& key : keys)
        sorted.emplace_back(key, static_cast<std::uint32_t>(sorted.size()));
    std::ranges::sort(sorted);
    numbers.resize(keys.size());
    std::uint32_t count = 0;
    for (size_t k = 0; k < sorted.size(); ++k) {
        count += k == 0 || sorted[k].first != sorted[k - 1].first ? 1U : 0U;
        numbers[sorted[k].second] = count - 1;
    }
    return count;
}

Line sideOf(const Facet& facet, size_t k) {
    return {facet.corners[k], facet.corners[(k + 1) % 3]};
}

/// Layers that have fallen together leave triangles with the same corners. Of those that cancel
/// each other, one pair is enough to show a thin wall from both sides.
std::vector<Facet> withoutRepeats(const std::vector<Facet>& facets) {
    std::vector<Triangle> keys;
    std::vector<size_t> ways; // Whether each runs as its key.
    for (Facet facet : facets) {
        std::ranges::rotate(facet.corners, std::ranges::min_element(facet.corners));
        const auto [a, b, c] = facet.corners;
        keys.push_back({a, std::min(b, c), std::max(b, c)});
        ways.push_back(b < c ? 1 : 0);
    }
    std::vector<std::uint32_t> numbers;
    std::vector<std::array<int, 2>> counts(numberAlike(keys, numbers));
    for (size_t k = 0; k < facets.size(); ++k)
        ++counts[numbers[k]][ways[k]];
    for (auto& [back, forth] : counts) {
        const int cancelled = std::min(back, forth) - (back == forth ? 1 : 0);
        back -= cancelled;
        forth -= cancelled;
    }
    std::vector<Facet> kept;
    for (size_t k = 0; k < facets.size(); ++k)
        if (counts[numbers[k]][ways[k]]-- > 0)
            kept.push_back(facets[k]);
    return kept;
}

class Clusters {
public:
    explicit Clusters(const StandIn& mesh) {
        for (const StandIn::Point& point : mesh.points) {
            boxes_.push_back({point.position, point.position});
            include(box_, point.position);
        }
        for (const Triangle& triangle : mesh.triangles)
            facets_.push_back({triangle, mesh.points[triangle[0]].piece});
        merge([](const Vec3& point) { return std::array{point.x, point.y, point.z}; });
    }

    const Bounds& box() const { return box_; }
    size_t triangles() const { return facets_.size(); }

    void coarsen(double cubes) {
        const double scale = cubes / box_.diagonal();
        merge([&](const Vec3& point) {
            const glm::uvec3 cube((point - box_.min) * scale);
            return cube.x << 20 | cube.y << 10 | cube.z;
        });
    }

    /// Each face has vertices of its own, with the mean normal of its triangles there. A triangle
    /// that would face against that gets one more.
    StandIn standIn(double startError) const {
        constexpr double leastCosine = 0.5;
        StandIn made{startError + farthestMove() + longestRod()};
        std::vector<std::pair<std::uint32_t, std::uint32_t>> keys;
        for (const Facet& facet : facets_)
            for (const std::uint32_t corner : facet.corners)
                keys.emplace_back(corner, facet.face);
        std::vector<std::uint32_t> numbers;
        std::vector<Vec3> sums(numberAlike(keys, numbers), Vec3(0));
        for (size_t k = 0; k < keys.size(); ++k)
            sums[numbers[k]] += areaOf(facets_[k / 3]);
        std::vector<std::optional<std::uint32_t>> shared(sums.size());
        made.triangles.resize(facets_.size());
        for (size_t k = 0; k < keys.size(); ++k) {
            const Vec3 area = areaOf(facets_[k / 3]), &sum = sums[numbers[k]];
            const bool agrees =
                glm::dot(area, sum) > leastCosine * glm::length(area) * glm::length(sum);
            std::optional<std::uint32_t> own, &vertex = agrees ? shared[numbers[k]] : own;
            if (!vertex) {
                vertex = static_cast<std::uint32_t>(made.points.size());
                const Vec3 normal = agrees ? sum : area == Vec3(0) ? Vec3(0, 0, 1) : area;
                made.points.push_back({at(keys[k].first), glm::normalize(normal), keys[k].second});
            }
            made.triangles[k / 3][k % 3] = *vertex;
        }
        return made;
    }

private:
    Vec3 at(std::uint32_t cluster) const { return boxes_[cluster].centre(); }

    Vec3 areaOf(const Facet& facet) const {
        const auto& [a, b, c] = facet.corners;
        return glm::cross(at(b) - at(a), at(c) - at(a));
    }

    /// Sorted.
    std::vector<Line> sides() const {
        std::vector<Line> all;
        for (const Facet& facet : facets_)
            for (size_t k = 0; k < 3; ++k)
                all.push_back(sideOf(facet, k));
        std::ranges::sort(all);
        return all;
    }

    template <class KeyOf>
    void merge(const KeyOf& keyOf) {
        std::vector<decltype(keyOf(Vec3()))> keys;
        keys.reserve(boxes_.size());
        for (const Bounds& box : boxes_)
            keys.push_back(keyOf(box.min));
        std::vector<std::uint32_t> numbers;
        std::vector<Bounds> merged(numberAlike(keys, numbers), emptyBox);
        for (size_t k = 0; k < boxes_.size(); ++k)
            include(merged[numbers[k]], boxes_[k]);
        boxes_ = std::move(merged);

        for (Line& rod : rods_)
            rod = {numbers[rod[0]], numbers[rod[1]]};
        std::vector<Facet> kept;
        for (Facet facet : facets_) {
            for (std::uint32_t& corner : facet.corners)
                corner = numbers[corner];
            const auto [a, b, c] = facet.corners;
            if (a != b && b != c && c != a)
                kept.push_back(facet);
            else
                rods_.push_back({std::min({a, b, c}), std::max({a, b, c})});
        }
        facets_ = withoutRepeats(kept);
        std::ranges::sort(rods_);
        rods_.erase(std::ranges::unique(rods_).begin(), rods_.end());
        const std::vector<Line> drawn = sides();
        std::erase_if(rods_, [&](const Line& rod) {
            return rod[0] == rod[1] || std::ranges::binary_search(drawn, rod);
        });
    }

    double farthestMove() const {
        return std::ranges::max(boxes_, {}, &Bounds::diagonal).diagonal() / 2;
    }

    /// The farthest that a point of a rod is from the triangles, along the rods, by Dijkstra's
    /// search.
    double longestRod() const {
        std::multimap<std::uint32_t, std::uint32_t> neighbours;
        for (const auto& [a, b] : rods_)
            neighbours.insert({{a, b}, {b, a}});
        std::vector<double> distances(boxes_.size(), HUGE_VAL);
        using Visit = std::pair<double, std::uint32_t>;
        std::priority_queue<Visit, std::vector<Visit>, std::greater<>> waiting;
        for (const Facet& facet : facets_)
            for (const std::uint32_t corner : facet.corners)
                if (std::exchange(distances[corner], 0) > 0)
                    waiting.emplace(0, corner);
        while (!waiting.empty()) {
            const auto [distance, from] = waiting.top();
            waiting.pop();
            for (auto [next, end] = neighbours.equal_range(from); next != end; ++next)
                if (const double via = distance + glm::distance(at(from), at(next->second));
                    via < distances[next->second])
                    waiting.emplace(distances[next->second] = via, next->second);
        }
        double longest = std::ranges::max(distances);
        for (const auto& [a, b] : rods_)
            longest =
                std::max(longest, (distances[a] + distances[b] + glm::distance(at(a), at(b))) / 2);
        return longest;
    }

    Bounds box_ = emptyBox;
    std::vector<Bounds> boxes_; ///< Around the vertices of each cluster.
    std::vector<Facet> facets_;
    std::vector<Line>
        rods_; ///< What is left of triangles that have gone, unless it is a side of one.
};

/// All of the body is in the box, so no point of either is farther from the other than its
/// diagonal.
StandIn boxFor(const Bounds& box, const StandIn& mesh) {
    StandIn made{mesh.error + box.diagonal()};
    for (int k = 0; k < 8; ++k) {
        const glm::bvec3 isHigh((k & 1) != 0, (k & 2) != 0, (k & 4) != 0);
        made.points.push_back({glm::mix(box.min, box.max, isHigh),
                               glm::normalize(Vec3(isHigh) - 0.5), mesh.points[0].piece});
    }
    made.triangles = {{0, 2, 3}, {0, 3, 1}, {4, 5, 7}, {4, 7, 6}, {0, 1, 5}, {0, 5, 4},
                      {2, 6, 7}, {2, 7, 3}, {0, 4, 6}, {0, 6, 2}, {1, 3, 7}, {1, 7, 5}};
    return made;
}

} // namespace

std::vector<StandIn> simplified(const StandIn& mesh, size_t mostTriangles) {
    const Clusters whole(mesh);
    std::vector<StandIn> chain;
    for (const double finest : mostCubes) {
        Clusters clusters = whole;
        size_t last = mesh.triangles.size();
        for (int halvings = 0; std::ldexp(finest, -halvings) > 2 && clusters.triangles() > 0;
             ++halvings) {
            clusters.coarsen(std::ldexp(finest, -halvings));
            if (const size_t now = clusters.triangles();
                now > 0 && now <= mostTriangles &&
                static_cast<double>(now) < leastSaving * static_cast<double>(last)) {
                chain.push_back(clusters.standIn(mesh.error));
                last = now;
            }
        }
    }
    chain.push_back(boxFor(whole.box(), mesh));
    return chain;
}

} // namespace pqtess
