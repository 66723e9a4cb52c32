#include "support/cages.hpp"

#include "support/measures.hpp"

#include <pqtess/geometry.hpp>

#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include <algorithm>
#include <map>
#include <numbers>
#include <set>

namespace pqtess::test {
namespace {

using Ends = std::pair<std::uint32_t, std::uint32_t>;
constexpr double forEver = 1e9;

struct Polygons {
    std::vector<Vec3> points;
    std::vector<std::vector<std::uint32_t>> faces;
    std::map<Ends, double> sharpness; ///< Of edges, and of vertices as pairs of one.

    double sharpnessOf(std::uint32_t a, std::uint32_t b) const {
        const auto found = sharpness.find(std::minmax(a, b));
        return found == sharpness.end() ? 0 : found->second;
    }
    std::map<Ends, std::vector<std::size_t>> facesOfEdges() const {
        std::map<Ends, std::vector<std::size_t>> all;
        for (std::size_t f = 0; f < faces.size(); ++f)
            for (std::size_t k = 0; k < faces[f].size(); ++k)
                all[std::minmax(faces[f][k], faces[f][(k + 1) % faces[f].size()])].push_back(f);
        return all;
    }
};

/// Borders are sharp, and so is a fin's edge with its ends.
Polygons polygonsOf(const Cage& cage) {
    Polygons mesh{cage.vertices, {}, {}};
    std::vector<int> uses(cage.vertices.size());
    for (const CageFace& face : cage.faces) {
        mesh.faces.push_back(face.vertices);
        for (const std::uint32_t vertex : face.vertices)
            ++uses[vertex];
    }
    for (const Crease& crease : cage.creases)
        mesh.sharpness[std::minmax(crease.from, crease.to)] =
            crease.sharpness >= 10 ? forEver : crease.sharpness;
    for (const auto& [ends, faces] : mesh.facesOfEdges()) {
        if (faces.size() != 2)
            mesh.sharpness[ends] = forEver;
        if (faces.size() > 2)
            mesh.sharpness[{ends.first, ends.first}] = mesh.sharpness[{ends.second, ends.second}] =
                forEver;
    }
    for (std::uint32_t k = 0; k < uses.size(); ++k)
        if (uses[k] == 1 && cage.sharpCorners)
            mesh.sharpness[{k, k}] = forEver;
    return mesh;
}

struct Neighbour {
    Vec3 point;
    double sharpness;
};

/// DeRose, Kass and Truong's rules.
Vec3 movedVertex(const Vec3& point, double own, std::span<const Neighbour> neighbours,
                 const Vec3& sumOfFaces) {
    const auto ruled = [&](double spent) {
        Vec3 ofSharp(0), ofAll(0);
        int sharp = 0;
        for (const Neighbour& other : neighbours) {
            ofAll += other.point;
            ofSharp += other.sharpness > spent ? other.point : Vec3(0);
            sharp += other.sharpness > spent ? 1 : 0;
        }
        const auto n = static_cast<double>(neighbours.size());
        return own > spent || sharp > 2 ? point
               : sharp == 2             ? 0.75 * point + ofSharp / 8.0
                                        : (n - 2) / n * point + (ofAll + sumOfFaces) / (n * n);
    };
    double sum = own > 0 && own <= 1 ? own : 0, count = sum > 0 ? 1 : 0;
    for (const Neighbour& other : neighbours) {
        if (other.sharpness > 0 && other.sharpness <= 1) {
            sum += other.sharpness;
            ++count;
        }
    }
    return count == 0 ? ruled(0) : glm::mix(ruled(1), ruled(0), sum / count);
}

/// The children of face 0 come first.
Polygons subdivided(const Polygons& mesh) {
    Polygons finer{mesh.points, {}, {}};
    const auto add = [&](const Vec3& point) {
        finer.points.push_back(point);
        return static_cast<std::uint32_t>(finer.points.size() - 1);
    };
    std::vector<std::uint32_t> ofFaces;
    std::vector<Vec3> sums(mesh.points.size(), Vec3(0));
    for (const std::vector<std::uint32_t>& face : mesh.faces) {
        Vec3 centroid(0);
        for (const std::uint32_t vertex : face)
            centroid += mesh.points[vertex] / static_cast<double>(face.size());
        ofFaces.push_back(add(centroid));
        for (const std::uint32_t vertex : face)
            sums[vertex] += centroid;
    }
    std::map<Ends, std::uint32_t> ofEdges;
    std::vector<std::vector<Neighbour>> neighbours(mesh.points.size());
    for (const auto& [ends, faces] : mesh.facesOfEdges()) {
        const auto [a, b] = ends;
        const double sharpness = mesh.sharpnessOf(a, b);
        const Vec3 middle = 0.5 * (mesh.points[a] + mesh.points[b]);
        const Vec3 smooth = 0.5 * middle + 0.25 * (finer.points[ofFaces[faces.front()]] +
                                                   finer.points[ofFaces[faces.back()]]);
        const std::uint32_t made = ofEdges[ends] =
            add(glm::mix(smooth, middle, std::min(sharpness, 1.0)));
        if (sharpness > 1)
            finer.sharpness[{a, made}] = finer.sharpness[{b, made}] = sharpness - 1;
        neighbours[a].push_back({mesh.points[b], sharpness});
        neighbours[b].push_back({mesh.points[a], sharpness});
    }
    for (std::uint32_t k = 0; k < mesh.points.size(); ++k) {
        if (!neighbours[k].empty())
            finer.points[k] =
                movedVertex(mesh.points[k], mesh.sharpnessOf(k, k), neighbours[k], sums[k]);
        if (mesh.sharpnessOf(k, k) > 1)
            finer.sharpness[{k, k}] = mesh.sharpnessOf(k, k) - 1;
    }
    for (std::size_t f = 0; f < mesh.faces.size(); ++f) {
        const std::vector<std::uint32_t>& face = mesh.faces[f];
        for (std::size_t k = 0, n = face.size(); k < n; ++k)
            finer.faces.push_back({face[k], ofEdges[std::minmax(face[k], face[(k + 1) % n])],
                                   ofFaces[f],
                                   ofEdges[std::minmax(face[k], face[(k + n - 1) % n])]});
    }
    return finer;
}

/// One face, and then those that touch it. Their far sides go wrong, and are never read.
Polygons surroundings(const Polygons& mesh, std::size_t chosen) {
    Polygons part;
    std::map<std::uint32_t, std::uint32_t> numbers;
    const auto take = [&](std::vector<std::uint32_t> face) {
        for (std::uint32_t& vertex : face) {
            const auto [entry, isNew] = numbers.try_emplace(vertex, part.points.size());
            if (isNew)
                part.points.push_back(mesh.points[vertex]);
            vertex = entry->second;
        }
        part.faces.push_back(std::move(face));
    };
    take(mesh.faces[chosen]);
    const std::set<std::uint32_t> own(mesh.faces[chosen].begin(), mesh.faces[chosen].end());
    for (std::size_t f = 0; f < mesh.faces.size(); ++f)
        if (f != chosen && std::ranges::any_of(mesh.faces[f], [&](std::uint32_t vertex) {
                return own.contains(vertex);
            }))
            take(mesh.faces[f]);
    for (const auto& [ends, sharpness] : mesh.sharpness)
        if (numbers.contains(ends.first) && numbers.contains(ends.second))
            part.sharpness[std::minmax(numbers[ends.first], numbers[ends.second])] = sharpness;
    return part;
}

std::uint32_t addVertex(Cage& cage, const Vec3& point) {
    cage.vertices.push_back(point);
    return static_cast<std::uint32_t>(cage.vertices.size() - 1);
}

/// Across from corner 0 to corner 2, straight or over a new vertex of valence 2.
void cut(Cage& cage, std::size_t index, bool isBent) {
    const std::vector<std::uint32_t> loop = cage.faces[index].vertices;
    std::vector<std::uint32_t> near{loop[0], loop[1], loop[2]}, far(loop.begin() + 2, loop.end());
    far.push_back(loop[0]);
    if (isBent) {
        near.push_back(addVertex(cage, 0.52 * (cage.vertices[loop[0]] + cage.vertices[loop[2]])));
        far.push_back(near.back());
    }
    cage.faces[index].vertices = near;
    cage.faces.push_back({far});
}

} // namespace

Cage spindle(std::uint32_t valence) {
    Cage cage;
    for (const double z : {-0.8, 0.2})
        for (std::uint32_t k = 0; k < valence; ++k)
            cage.vertices.emplace_back(std::cos(2 * std::numbers::pi * k / valence),
                                       std::sin(2 * std::numbers::pi * k / valence), z);
    const std::uint32_t tip = addVertex(cage, {0.1, 0, 1.2});
    CageFace base;
    for (std::uint32_t k = 0; k < valence; ++k) {
        const std::uint32_t next = (k + 1) % valence;
        cage.faces.push_back({{k, next, valence + next, valence + k}});
        cage.faces.push_back({{valence + k, valence + next, tip}});
        base.vertices.push_back(valence - 1 - k);
    }
    cage.faces.push_back(base);
    return cage;
}

Cage randomCage(Random& random, unsigned traits) {
    const auto sides = static_cast<std::uint32_t>(3 + random.below(6));
    Cage cage = spindle(sides);
    const auto someFace = [&] {
        return static_cast<std::size_t>(random.below(static_cast<int>(cage.faces.size())));
    };
    for (std::uint32_t k = 0; k < sides; ++k)
        if (const int way = random.below(4); way < 2)
            cut(cage, std::size_t{2} * k, way == 0);
    for (Vec3& vertex : cage.vertices)
        vertex += 0.1 * Vec3(random.points(1)[0]);
    if ((traits & Bordered) != 0) {
        cage.faces.erase(cage.faces.begin() + std::ptrdiff_t{2} * sides);
        cage.sharpCorners = random.below(2) == 0;
    }
    if ((traits & Holed) != 0)
        cage.faces[someFace()].isHole = true;
    if ((traits & NonManifold) != 0) {
        const Vec3 a = cage.vertices[sides], b = cage.vertices[sides + 1];
        cage.faces.push_back(
            {{sides, sides + 1, addVertex(cage, 2.0 * b), addVertex(cage, 2.0 * a)}});
    }
    for (int k = 0; k < 8 && (traits & Creased) != 0; ++k) {
        const std::vector<std::uint32_t>& loop = cage.faces[someFace()].vertices;
        const double sharpness = std::array{random.between(0, 2), random.between(2, 10), 1.0,
                                            10.0}[static_cast<std::size_t>(random.below(4))];
        cage.creases.push_back({loop[0], loop[k == 0 ? 0 : 1], sharpness});
    }
    return cage;
}

std::vector<Vec3> limitPoints(const Cage& cage, Random& random, int count) {
    // Past the sharpest crease. What is left of a regular face is then within 1e-8 of its limit.
    constexpr int levels = 13;
    const Polygons whole = polygonsOf(cage);
    std::vector<Vec3> points;
    while (std::ssize(points) < count) {
        const auto face =
            static_cast<std::size_t>(random.below(static_cast<int>(cage.faces.size())));
        if (cage.faces[face].isHole)
            continue;
        Polygons part = surroundings(whole, face);
        const int inCorner = points.size() % 2 == 0 ? random.below(levels) : 0;
        for (int level = 0; level < inCorner + levels; ++level) {
            const int child = level > 0 && level <= inCorner
                                  ? 0
                                  : random.below(static_cast<int>(part.faces[0].size()));
            part = surroundings(subdivided(part), static_cast<std::size_t>(child));
        }
        points.push_back(part.points[2]);
    }
    return points;
}

double farthestFrom(const Mesh& mesh, std::span<const Vec3> points) {
    const std::vector<Facet> facets = facetsOf(mesh);
    const auto reach = static_cast<float>(20 * mesh.info.tolerance);
    double farthest = 0;
    for (const Vec3& point : points) {
        const Vec3f low = Vec3f(point) - reach, high = Vec3f(point) + reach;
        double nearest = HUGE_VAL;
        for (const auto& [a, b, c] : facets)
            if (std::max({a.x, b.x, c.x}) >= low.x && std::min({a.x, b.x, c.x}) <= high.x &&
                std::max({a.y, b.y, c.y}) >= low.y && std::min({a.y, b.y, c.y}) <= high.y)
                nearest = std::min(nearest, triangleDistance(point, a, b, c));
        farthest = std::max(farthest, nearest);
    }
    return farthest;
}

double farthestFrom(std::span<const Patch> patches, std::span<const Vec3> points) {
    double farthest = 0;
    for (const Vec3& point : points) {
        double nearest = HUGE_VAL;
        for (const Patch& patch : patches) {
            Vec3 low(HUGE_VAL), high(-HUGE_VAL);
            for (const Vec4& control : patch.points()) {
                low = glm::min(low, Vec3(control));
                high = glm::max(high, Vec3(control));
            }
            if (glm::distance(point, glm::clamp(point, low, high)) >
                0.01 * glm::distance(low, high) + 1e-3)
                continue;
            // Gauss and Newton, with short steps.
            glm::dvec2 at(0.5);
            for (int step = 0; step < 60; ++step) {
                const auto here = evaluate(patch, at.x, at.y);
                const Vec3 off = point - here.position;
                nearest = std::min(nearest, glm::length(off));
                const double uu = 1.0001 * glm::dot(here.du, here.du) + 1e-30,
                             uv = glm::dot(here.du, here.dv),
                             vv = 1.0001 * glm::dot(here.dv, here.dv) + 1e-30;
                const glm::dvec2 along(glm::dot(here.du, off), glm::dot(here.dv, off));
                const glm::dvec2 move =
                    glm::dvec2(vv * along.x - uv * along.y, uu * along.y - uv * along.x) /
                    (uu * vv - uv * uv);
                at = glm::clamp(at + move / std::max(1.0, 5 * glm::length(move)), 0.0, 1.0);
            }
        }
        farthest = std::max(farthest, nearest);
    }
    return farthest;
}

std::vector<Vec3> pointsOn(const Mesh& mesh, Random& random, int count) {
    std::vector<Vec3> points;
    for (int k = 0; k < count; ++k) {
        const Triangle& triangle = mesh.triangles[static_cast<std::size_t>(
            random.below(static_cast<int>(mesh.triangles.size())))];
        Vec3 sum(0);
        for (std::size_t corner = 0; corner < 3; ++corner)
            if (static_cast<int>(corner) != k % 4)
                sum += Vec3(mesh.vertices[triangle[corner]].position);
        points.push_back(sum / (k % 4 == 3 ? 3.0 : 2.0));
    }
    return points;
}

} // namespace pqtess::test
