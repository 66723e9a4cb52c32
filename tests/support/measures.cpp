#include "support/measures.hpp"

#include "support/shapes.hpp"

#include <pqtess/geometry.hpp>

#include <glm/geometric.hpp>

#include <algorithm>
#include <bit>
#include <cstring>
#include <map>
#include <stdexcept>

namespace pqtess::test {
namespace {

/// Damped Gauss-Newton. The library's derivatives steer, and the definition has the last word.
double descend(const Patch& patch, const Vec3& point, glm::dvec2 at, double enough) {
    SurfacePoint here = evaluate(patch, at.x, at.y);
    double damping = 1e-9;
    for (int round = 0; round < 60 && damping < 1e6 && glm::distance(here.position, point) > enough;
         ++round) {
        const Vec3 gap = point - here.position;
        const double floor = 1e-12 * (glm::dot(here.du, here.du) + glm::dot(here.dv, here.dv));
        const double e = glm::dot(here.du, here.du) * (1 + damping) + floor;
        const double f = glm::dot(here.du, here.dv);
        const double g = glm::dot(here.dv, here.dv) * (1 + damping) + floor;
        const glm::dvec2 pull(glm::dot(here.du, gap), glm::dot(here.dv, gap));
        const glm::dvec2 next =
            glm::clamp(at + glm::dvec2(g * pull.x - f * pull.y, e * pull.y - f * pull.x) /
                                (e * g - f * f + 1e-300),
                       0.0, 1.0);
        const SurfacePoint there = evaluate(patch, next.x, next.y);
        const double gain = glm::length(gap) - glm::distance(there.position, point);
        damping = gain > 0 ? damping / 4 : std::max(damping * 8, 0.1);
        if (gain > 0) {
            here = there;
            at = next;
        }
        if (gain >= 0 && gain < 1e-3 * glm::length(gap) && damping < 1e-3)
            break;
    }
    return glm::distance(definedPoint(patch, at.x, at.y), point);
}

double segmentDistance(const Vec3& point, const Vec3& a, const Vec3& b) {
    const double t =
        std::clamp(glm::dot(point - a, b - a) / (glm::dot(b - a, b - a) + 1e-300), 0.0, 1.0);
    return glm::distance(point, a + t * (b - a));
}

Vec3 positionOf(const Mesh& mesh, std::uint32_t vertex) {
    return mesh.info.origin + Vec3(mesh.vertices.at(vertex).position);
}

double worstOfTriangle(const Mesh& mesh, const Triangle& triangle, const Patch& patch,
                       double worst) {
    constexpr int steps = 6; // Which includes the middles of the edges and the centre.
    for (int i = 0; i <= steps; ++i) {
        for (int j = 0; i + j <= steps; ++j) {
            const Vec3 weights = Vec3(i, j, steps - i - j) / double{steps};
            Vec3 point(0);
            glm::dvec2 at(0);
            for (std::size_t k = 0; k < 3; ++k) {
                point += weights[static_cast<int>(k)] * positionOf(mesh, triangle[k]);
                at += weights[static_cast<int>(k)] * glm::dvec2(mesh.uvs[triangle[k]]);
            }
            double nearest = descend(patch, point, glm::clamp(at, 0.0, 1.0), worst);
            for (std::size_t k = 0; k < 3 && nearest > worst; ++k)
                nearest = std::min(nearest, descend(patch, point, mesh.uvs[triangle[k]], worst));
            // Where the patch folds over, the foot may lie on the other sheet.
            for (int u = 0; u <= steps; ++u)
                for (int v = 0; v <= steps && nearest > worst; ++v)
                    nearest = std::min(
                        nearest, descend(patch, point, glm::dvec2(u, v) / double{steps}, worst));
            worst = std::max(worst, nearest);
        }
    }
    return worst;
}

double worstOfLine(const Mesh& mesh, const Line& line, const Curve& curve) {
    std::vector<Vec3> fine;
    for (int k = 0; k <= 400; ++k)
        fine.push_back(definedPoint(
            curve, std::lerp(double{mesh.uvs[line[0]].x}, double{mesh.uvs[line[1]].x}, k / 400.0)));
    double worst = 0;
    for (int k = 0; k <= 8; ++k) {
        const Vec3 point = glm::mix(positionOf(mesh, line[0]), positionOf(mesh, line[1]), k / 8.0);
        double nearest = HUGE_VAL;
        for (std::size_t piece = 1; piece < fine.size(); ++piece)
            nearest = std::min(nearest, segmentDistance(point, fine[piece - 1], fine[piece]));
        worst = std::max(worst, nearest);
    }
    return worst;
}

} // namespace

std::vector<Facet> facetsOf(std::span<const Vertex> vertices, std::span<const Triangle> triangles) {
    std::vector<Facet> facets;
    for (const auto& [a, b, c] : triangles) {
        if (std::max({a, b, c}) >= vertices.size())
            throw std::out_of_range("an index is past the vertices");
        facets.push_back({vertices[a].position, vertices[b].position, vertices[c].position});
    }
    return facets;
}

std::vector<Facet> facetsOf(const Mesh& mesh) {
    return facetsOf(mesh.vertices, mesh.triangles);
}

std::vector<Facet> facetsOfBinaryStl(const std::string& bytes) {
    std::uint32_t count = 0;
    std::memcpy(&count, &bytes.at(80), 4);
    if (bytes.size() != 84 + 50 * std::size_t{count})
        throw std::length_error("the STL's size does not match its count");
    std::vector<Facet> facets(count);
    for (std::size_t k = 0; k < count; ++k)
        std::memcpy(&facets[k][0].x, &bytes[84 + 50 * k + 12], sizeof(Facet));
    return facets;
}

Solid::Solid(const std::vector<Facet>& facets) {
    std::map<std::array<std::uint32_t, 3>, std::size_t> numbers;
    std::vector<std::tuple<std::size_t, std::size_t, bool>> edges;
    for (const Facet& facet : facets) {
        std::array<std::size_t, 3> corners{};
        for (std::size_t k = 0; k < 3; ++k)
            corners[k] =
                numbers
                    .emplace(std::bit_cast<std::array<std::uint32_t, 3>>(facet[k]), numbers.size())
                    .first->second;
        for (std::size_t k = 0; k < 3; ++k)
            edges.emplace_back(std::min(corners[k], corners[(k + 1) % 3]),
                               std::max(corners[k], corners[(k + 1) % 3]),
                               corners[k] < corners[(k + 1) % 3]);
        const Vec3 twiceArea =
            glm::cross(Vec3(facet[1]) - Vec3(facet[0]), Vec3(facet[2]) - Vec3(facet[0]));
        nullTriangles += twiceArea == Vec3(0) ? 1U : 0U;
        area += glm::length(twiceArea) / 2;
        volume += glm::dot(Vec3(facet[0]), twiceArea) / 6;
    }
    std::sort(edges.begin(), edges.end());
    euler = std::ssize(numbers) + std::ssize(facets);
    for (std::size_t first = 0, end = 0; first < edges.size(); first = end, --euler) {
        while (end < edges.size() && get<0>(edges[end]) == get<0>(edges[first]) &&
               get<1>(edges[end]) == get<1>(edges[first]))
            ++end;
        openEdges += end - first == 1 ? 1U : 0U;
        badEdges +=
            end - first > 2 || (end - first == 2 && edges[first] == edges[first + 1]) ? 1U : 0U;
    }
}

double triangleDistance(const Vec3& point, const Vec3& a, const Vec3& b, const Vec3& c) {
    const Vec3 normal = glm::cross(b - a, c - a);
    const auto inside = [&](const Vec3& from, const Vec3& to) {
        return glm::dot(glm::cross(to - from, point - from), normal) > 0;
    };
    if (inside(a, b) && inside(b, c) && inside(c, a))
        return std::abs(glm::dot(point - a, glm::normalize(normal)));
    return std::min(
        {segmentDistance(point, a, b), segmentDistance(point, b, c), segmentDistance(point, c, a)});
}

double distanceToModel(const Mesh& mesh, const Model& model) {
    double worst = 0;
    auto triangle = mesh.triangles.begin();
    auto line = mesh.lines.begin();
    for (const MeshPart& part : mesh.info.parts) {
        for (std::uint64_t k = 0; k < part.triangles; ++k)
            worst =
                worstOfTriangle(mesh, *triangle++, model.patches.at(std::stoul(part.name)), worst);
        for (std::uint64_t k = 0; k < part.lines; ++k)
            worst =
                std::max(worst, worstOfLine(mesh, *line++, model.curves.at(std::stoul(part.name))));
    }
    return worst;
}

double distanceToMesh(const Model& model, const Mesh& mesh) {
    std::vector<Vec3> points;
    Random random(7);
    for (const Patch& patch : model.patches)
        for (std::size_t k = 0; k <= 600 / model.patches.size(); ++k)
            points.push_back(definedPoint(patch, std::clamp(random.between(-0.1, 1.1), 0.0, 1.0),
                                          std::clamp(random.between(-0.1, 1.1), 0.0, 1.0)));
    for (const Curve& curve : model.curves)
        for (int k = 0; k <= 2000; ++k)
            points.push_back(definedPoint(curve, k / 2000.0));
    double worst = 0;
    for (const Vec3& point : points) {
        double nearest = HUGE_VAL;
        for (auto t = mesh.triangles.begin(); t != mesh.triangles.end() && nearest > worst; ++t)
            nearest = std::min(nearest, triangleDistance(point, positionOf(mesh, (*t)[0]),
                                                         positionOf(mesh, (*t)[1]),
                                                         positionOf(mesh, (*t)[2])));
        for (const auto& [a, b] : mesh.lines)
            nearest =
                std::min(nearest, segmentDistance(point, positionOf(mesh, a), positionOf(mesh, b)));
        worst = std::max(worst, nearest);
    }
    return worst;
}

double lengthOf(const Mesh& mesh) {
    double length = 0;
    for (const auto [a, b] : mesh.lines)
        length += glm::distance(Vec3(mesh.vertices[a].position), Vec3(mesh.vertices[b].position));
    return length;
}

Bounds boundsOf(const Mesh& mesh) {
    Bounds box{Vec3(HUGE_VAL), Vec3(-HUGE_VAL)};
    for (const Vertex& vertex : mesh.vertices) {
        const Vec3 position = mesh.info.origin + Vec3(vertex.position);
        box = {glm::min(box.min, position), glm::max(box.max, position)};
    }
    return box;
}

bool sameBytes(const Mesh& a, const Mesh& b) {
    return a.info == b.info &&
           std::ranges::equal(std::as_bytes(std::span(a.vertices)),
                              std::as_bytes(std::span(b.vertices))) &&
           a.uvs == b.uvs && a.triangles == b.triangles && a.lines == b.lines;
}

} // namespace pqtess::test
