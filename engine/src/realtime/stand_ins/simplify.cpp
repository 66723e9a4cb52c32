// A mesh of faces never has fewer triangles than its faces need, however small it is in view. Below
// that, vertices are clustered (Rossignac and Borrel, 1993): neighbours become one point for as
// long as they fit in a ball of a given radius, and a triangle that loses a corner goes. Topology
// is not kept, so holes close that are too small to see, and no point moves farther than that
// radius. A pin that shrinks to a line is drawn as a sliver. Every side of a triangle keeps an
// opposite, though one may now have several. Each link of the chain starts from the last, with
// larger balls.

#include "realtime/stand_ins/simplify.hpp"

#include "geometry/assembly.hpp"
#include "support/disjoint_sets.hpp"

#include <algorithm>
#include <numeric>

namespace pqtess {
namespace {

/// Of the diagonal: the radius of the first balls, since smaller ones would save little.
constexpr double leastRadius = 1.0 / 150;
/// From one radius to the next. Finer steps save only a few percent more.
constexpr double growth = 1.3;
/// Of the radius: enough for float32 to tell which way a sliver faces.
constexpr double sliverWidth = 1.0 / 32;
/// Of the triangles of the one before: a stand-in with more is not worth its memory.
constexpr double leastSaving = 0.85;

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

struct Cluster {
    Bounds box;        ///< Around its vertices.
    double radius = 0; ///< A bound on their distance from the middle of that.

    Cluster joinedWith(const Cluster& other) const {
        Bounds both = box;
        include(both, other.box);
        const auto reachOf = [&](const Cluster& part) {
            return glm::distance(both.centre(), part.box.centre()) + part.radius;
        };
        return {both, std::min(both.diagonal() / 2, std::max(reachOf(*this), reachOf(other)))};
    }
};

class Clusters {
public:
    explicit Clusters(const StandIn& mesh) : mesh_(mesh), clusterOf_(mesh.points.size()) {
        std::vector<std::array<double, 3>> places;
        places.reserve(mesh.points.size());
        for (const StandIn::Point& point : mesh.points)
            places.push_back({point.position.x, point.position.y, point.position.z});
        for (const Triangle& triangle : mesh.triangles)
            facets_.push_back({triangle, mesh.points[triangle[0]].piece});
        std::iota(clusterOf_.begin(), clusterOf_.end(), 0);
        merge(places);
    }

    size_t triangles() const { return facets_.size() + 2 * rods_.size(); }

    /// Along the shortest sides first.
    void coarsen(double radius) {
        std::vector<std::pair<double, Line>> joins;
        const auto consider = [&](const Line& line) {
            if (const double both = clusters_[line[0]].joinedWith(clusters_[line[1]]).radius;
                both <= radius)
                joins.emplace_back(both, line);
        };
        std::ranges::for_each(sides(), consider);
        for (const Facet& rod : rods_)
            consider(sideOf(rod, 0));
        std::ranges::sort(joins);
        DisjointSets sets(clusters_.size());
        for (const auto& [both, line] : joins) {
            const std::uint32_t a = sets.root(line[0]), b = sets.root(line[1]);
            if (const Cluster joined = clusters_[a].joinedWith(clusters_[b]);
                joined.radius <= radius) {
                sets.join(a, b);
                clusters_[sets.root(a)] = joined;
            }
        }
        std::vector<std::uint32_t> roots(clusters_.size());
        for (std::uint32_t k = 0; k < roots.size(); ++k)
            roots[k] = sets.root(k);
        merge(roots);
    }

    /// Each face has vertices of its own, with the mean normal of its triangles there. A triangle
    /// that would face against that gets one more.
    StandIn standIn() const {
        constexpr double leastCosine = 0.5;
        const double radius = std::ranges::max(clusters_, {}, &Cluster::radius).radius;
        StandIn made{mesh_.error + (1 + sliverWidth) * radius};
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
        for (const Facet& rod : rods_)
            addSliver(rod, sliverWidth * radius, made);
        return made;
    }

private:
    Vec3 at(std::uint32_t cluster) const { return clusters_[cluster].box.centre(); }

    Vec3 areaOf(const Facet& facet) const {
        const auto& [a, b, c] = facet.corners;
        return glm::cross(at(b) - at(a), at(c) - at(a));
    }

    void addSliver(const Facet& rod, double width, StandIn& mesh) const {
        const Vec3 a = at(rod.corners[0]), b = at(rod.corners[1]), along = glm::normalize(b - a);
        const Vec3 normal = glm::normalize(
            glm::cross(along, std::abs(along.x) < 0.5 ? Vec3(1, 0, 0) : Vec3(0, 1, 0)));
        const std::uint32_t first = countOf(mesh.points);
        for (const Vec3& point : {a, b, b + width * glm::cross(normal, along)})
            for (const double side : {1, -1})
                mesh.points.push_back({point, side * normal, rod.face});
        mesh.triangles.push_back({first, first + 2, first + 4});
        mesh.triangles.push_back({first + 1, first + 5, first + 3});
    }

    /// Sorted, each once and rising.
    std::vector<Line> sides() const {
        std::vector<Line> all;
        for (const Facet& facet : facets_)
            for (size_t k = 0; k < 3; ++k)
                all.push_back(
                    {std::ranges::min(sideOf(facet, k)), std::ranges::max(sideOf(facet, k))});
        std::ranges::sort(all);
        all.erase(std::ranges::unique(all).begin(), all.end());
        return all;
    }

    /// Clusters with equal keys become one.
    template <class Key>
    void merge(const std::vector<Key>& keys) {
        std::vector<std::uint32_t> numbers;
        clusters_.assign(numberAlike(keys, numbers), {emptyBox});
        for (size_t k = 0; k < clusterOf_.size(); ++k)
            include(clusters_[clusterOf_[k] = numbers[clusterOf_[k]]].box,
                    mesh_.points[k].position);
        for (size_t k = 0; k < clusterOf_.size(); ++k) {
            double& radius = clusters_[clusterOf_[k]].radius;
            radius = std::max(radius, glm::distance(at(clusterOf_[k]), mesh_.points[k].position));
        }

        std::vector<Facet> all = std::exchange(rods_, {}), kept;
        all.insert(all.end(), facets_.begin(), facets_.end());
        for (Facet facet : all) {
            for (std::uint32_t& corner : facet.corners)
                corner = numbers[corner];
            const auto [a, b, c] = facet.corners;
            const auto [low, high] = std::ranges::minmax(facet.corners);
            if (a != b && b != c && c != a)
                kept.push_back(facet);
            else if (at(low) != at(high))
                rods_.push_back({{low, high, high}, facet.face});
        }
        facets_ = withoutRepeats(kept);
        std::ranges::sort(rods_, {}, &Facet::corners);
        rods_.erase(std::ranges::unique(rods_, {}, &Facet::corners).begin(), rods_.end());
        const std::vector<Line> drawn = sides();
        std::erase_if(rods_, [&](const Facet& rod) {
            return std::ranges::binary_search(drawn, sideOf(rod, 0));
        });
    }

    const StandIn& mesh_;
    std::vector<std::uint32_t> clusterOf_; ///< Each of its points.
    std::vector<Cluster> clusters_;
    std::vector<Facet> facets_;
    std::vector<Facet> rods_; ///< Triangles that have shrunk to a line, unless it is a side of one.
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
    Bounds box = emptyBox;
    for (const StandIn::Point& point : mesh.points)
        include(box, point.position);
    Clusters clusters(mesh);
    std::vector<StandIn> chain;
    size_t last = mesh.triangles.size();
    for (double share = leastRadius; share < 0.5 && last > 0; share *= growth) {
        clusters.coarsen(share * box.diagonal());
        if (const size_t now = clusters.triangles();
            now > 0 && now <= mostTriangles &&
            static_cast<double>(now) < leastSaving * static_cast<double>(last)) {
            chain.push_back(clusters.standIn());
            last = now;
        }
    }
    chain.push_back(boxFor(box, mesh));
    return chain;
}

} // namespace pqtess
