#include "geometry/box_tree.hpp"
#include "meshing/crossings.hpp"
#include "support/catch.hpp"
#include "support/splines.hpp"

#include <set>

namespace pqtess::test {
namespace {

/// Loose triangles on z = height + x * slope, and up to `roughness` off that plane.
std::shared_ptr<const TriangleMesh> scatteredOn(Random& random, double height, double slope,
                                                double roughness) {
    TriangleMesh mesh;
    mesh.chart = std::make_shared<const Chart>(
        splineFrom(1, evenKnots(1, 1), evenKnots(1, 1), [&](int i, int j) {
            return Vec4(i, j, height + i * slope + i * j * roughness, 1);
        }));
    mesh.isSimple = roughness == 0;
    for (std::uint32_t k = 0; k < 3 * 150; k += 3) {
        const Uv centre(random.between(0, 1), random.between(0, 1));
        for (int corner = 0; corner < 3; ++corner) {
            const Uv at = centre + Uv(random.between(0, 0.15), random.between(0, 0.15));
            mesh.positions.emplace_back(at, height + at.x * slope + random.between(0, roughness));
        }
        mesh.triangles.push_back({k, k + 1, k + 2});
    }
    return std::make_shared<const TriangleMesh>(std::move(mesh));
}

/// Every side against every triangle, by signed volumes.
std::vector<std::size_t> crossingsByDefinition(const CrossingSearch::Meshes& meshes) {
    std::vector<std::pair<std::size_t, std::array<Vec3, 3>>> all;
    for (std::size_t face = 0; face < meshes.size(); ++face)
        for (const auto& [a, b, c] :
             meshes[face] ? meshes[face]->triangles : std::vector<Triangle>())
            all.push_back({face,
                           {meshes[face]->positions[a], meshes[face]->positions[b],
                            meshes[face]->positions[c]}});
    const auto volume = [](const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
        return glm::dot(glm::cross(b - a, c - a), d - a);
    };
    std::set<std::size_t> crossing;
    for (std::size_t i = 0; i < all.size(); ++i) {
        for (std::size_t j = 0; j < 3 * all.size(); ++j) {
            const auto& [a, b, c] = all[i].second;
            const Vec3 &p = all[j / 3].second[j % 3], &q = all[j / 3].second[(j + 1) % 3];
            if (volume(a, b, c, p) * volume(a, b, c, q) < -1e-25 &&
                std::abs(glm::sign(volume(p, q, a, b)) + glm::sign(volume(p, q, b, c)) +
                         glm::sign(volume(p, q, c, a))) == 3)
                crossing.insert({i, j / 3});
        }
    }
    std::vector<std::size_t> counts(meshes.size());
    for (const std::size_t k : crossing)
        ++counts[all[k].first];
    return counts;
}

} // namespace

TEST_CASE("A tree of boxes finds each pair that meets once, however unevenly they lie") {
    Random random(31);
    std::vector<FloatBox> boxes;
    for (int k = 0; k < 600; ++k) {
        const double scale =
            std::array{1.0, 1e-5, 0.0}.at(static_cast<std::size_t>(k % 50 == 0 ? 2 : k % 2));
        const Vec3 low = scale * Vec3(random.points(1)[0]);
        boxes.push_back({low, low + scale * random.between(0, 0.4)});
    }
    using Pairs = std::multiset<std::pair<std::uint32_t, std::uint32_t>>;
    Pairs expected, found;
    for (std::uint32_t i = 0; i < boxes.size(); ++i)
        for (std::uint32_t j = 0; j < i; ++j)
            if (glm::all(glm::lessThanEqual(glm::max(boxes[i].min, boxes[j].min),
                                            glm::min(boxes[i].max, boxes[j].max))))
                expected.emplace(j, i);
    BoxTree(boxes).forEachPair(
        [&](std::uint32_t i, std::uint32_t j) { found.emplace(std::minmax(i, j)); });
    CHECK(expected.size() > boxes.size());
    CHECK(found == expected);
}

TEST_CASE(
    "The search for crossings agrees with the definition, also after some faces have changed") {
    Random random(32);
    CrossingSearch::Meshes meshes{scatteredOn(random, 0, 1, 0), scatteredOn(random, 1, -1, 0),
                                  nullptr, scatteredOn(random, 0.2, 0, 0.05),
                                  scatteredOn(random, 5, 0, 0)};
    CrossingSearch search(1e-12);
    for (const std::size_t changed : {4U, 1U, 2U}) {
        const std::vector<std::size_t> counts = search.count(meshes);
        CHECK(counts == crossingsByDefinition(meshes));
        CHECK(counts[0] > 0);
        meshes[changed] = scatteredOn(random, random.between(0.3, 0.9), -0.3, 0);
    }
}

} // namespace pqtess::test
