// A side of a triangle lies on the border of its face if no triangle of that face runs along it the
// other way. Sides are compared by position, which is exact since neighbours agree bit for bit. So
// the cut along which a cylinder was opened is not drawn, and an edge between two faces is drawn
// once.
#include "mesh/edge_lines.hpp"

#include "support/fail.hpp"
#include "support/limits.hpp"

#include <algorithm>
#include <map>

namespace pqtess {
namespace {

using Position = std::array<float, 3>;
using Segment = std::pair<Position, Position>;

void appendBorder(const Mesh& mesh, std::span<const Triangle> face, std::vector<Segment>& border) {
    const auto at = [&](std::uint32_t index) {
        const Vec3f& p = mesh.vertices[index].position;
        return Position{p.x, p.y, p.z};
    };
    std::vector<Segment> sides;
    for (const Triangle& triangle : face)
        for (size_t k = 0; k < 3; ++k)
            sides.emplace_back(at(triangle[k]), at(triangle[(k + 1) % 3]));
    std::ranges::sort(sides);
    for (const auto& [from, to] : sides)
        if (!std::ranges::binary_search(sides, Segment(to, from)))
            border.emplace_back(std::minmax(from, to));
}

} // namespace

void addEdgeLines(Mesh& mesh) {
    MeshInfo& info = mesh.info;
    std::map<std::optional<size_t>, std::vector<Segment>> ofBody;
    auto run = info.faces.begin();
    std::uint64_t first = 0, end = 0;
    for (const MeshPart& part : info.parts)
        for (end += part.triangles; run != info.faces.end() && run->endTriangle <= end;
             first = run++->endTriangle)
            appendBorder(mesh, std::span(mesh.triangles).subspan(first, run->endTriangle - first),
                         ofBody[part.body]);

    for (auto& [body, segments] : ofBody) {
        std::ranges::sort(segments);
        segments.erase(std::unique(segments.begin(), segments.end()), segments.end());
        if (mesh.vertices.size() + 2 * segments.size() > maxVertices)
            fail(ErrorKind::Limit, "with its edges the mesh would pass the limit of {} vertices",
                 maxVertices);
        std::map<Position, std::uint32_t> indices;
        const auto indexOf = [&](const Position& p) {
            const auto [entry, isNew] =
                indices.emplace(p, static_cast<std::uint32_t>(mesh.vertices.size()));
            if (isNew)
                mesh.vertices.push_back({{p[0], p[1], p[2]}, Vec3f(0)});
            return entry->second;
        };
        for (const auto& [from, to] : segments)
            mesh.lines.push_back({indexOf(from), indexOf(to)});
        if (!segments.empty())
            info.parts.push_back({"edges", indices.size(), 0, segments.size(), Colour(0), body});
    }
    mesh.uvs.resize(info.hasUv ? mesh.vertices.size() : 0, Vec2f(0));
    mesh.colours.resize(info.hasColours ? mesh.vertices.size() : 0, Colour(0));
    info.vertices = mesh.vertices.size();
    info.lines = mesh.lines.size();
}

} // namespace pqtess
