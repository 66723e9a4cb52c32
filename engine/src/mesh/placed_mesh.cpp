#include "mesh/placed_mesh.hpp"

#include "geometry/assembly.hpp"
#include "geometry/box.hpp"
#include "support/fail.hpp"
#include "support/limits.hpp"

#include <algorithm>

namespace pqtess {
namespace {

constexpr size_t placedChunkVertices = 1 << 14; // Small copies go together, to save calls.

/// One mesh for each body, and a last one for the parts that have none.
std::vector<Mesh> splitByBody(const Mesh& whole) {
    size_t count = 0;
    for (const MeshPart& part : whole.info.parts)
        count = std::max(count, part.body ? *part.body + 1 : 0);
    if (count > maxPatches)
        fail(ErrorKind::Limit, "body {} is past the limit of {}", count - 1, maxPatches);
    std::vector<Mesh> bodies(count + 1);
    std::vector<std::uint32_t> local;
    local.reserve(whole.vertices.size());
    size_t triangle = 0, line = 0;
    auto run = whole.info.faces.begin();
    for (const MeshPart& part : whole.info.parts) {
        Mesh& body = bodies[part.body.value_or(count)];
        body.info.parts.push_back(part);
        for (size_t k = local.size(), end = k + part.vertices; k < end; ++k) {
            local.push_back(static_cast<std::uint32_t>(body.vertices.size()));
            body.vertices.push_back(whole.vertices[k]);
            if (!whole.uvs.empty())
                body.uvs.push_back(whole.uvs[k]);
        }
        for (; run != whole.info.faces.end() && run->endTriangle <= triangle + part.triangles;
             ++run)
            body.info.faces.push_back(
                {run->endTriangle - triangle + body.triangles.size(), run->index, run->isPatch});
        for (const auto& [a, b, c] :
             std::span(whole.triangles)
                 .subspan(std::exchange(triangle, triangle + part.triangles), part.triangles))
            body.triangles.push_back({local[a], local[b], local[c]});
        for (const auto& [a, b] :
             std::span(whole.lines).subspan(std::exchange(line, line + part.lines), part.lines))
            body.lines.push_back({local[a], local[b]});
    }
    return bodies;
}

Mat4 translation(const Vec3& by) {
    Mat4 matrix(1);
    matrix[3] = Vec4(by, 1);
    return matrix;
}

} // namespace

PlacedMesh::PlacedMesh(const Mesh& instanced, const std::optional<Vec3>& origin)
    : bodies_(splitByBody(instanced)), info_(instanced.info) {
    const std::vector<Mat4> worlds = worldTransforms(info_.nodes);
    for (size_t k = 0; k < worlds.size(); ++k)
        for (const size_t body : info_.nodes[k].bodies)
            if (body + 1 < bodies_.size())
                copies_.push_back({body, worlds[k] * translation(info_.origin),
                                   info_.nodes[k].colour, info_.nodes[k].alpha});
    copies_.push_back({bodies_.size() - 1, translation(info_.origin)});

    std::vector<Bounds> boxes(bodies_.size(), emptyBox);
    for (size_t k = 0; k < bodies_.size() && !origin; ++k)
        for (const Vertex& vertex : bodies_[k].vertices)
            include(boxes[k], Vec3(vertex.position));
    Bounds box = emptyBox;
    for (const Copy& copy : copies_)
        include(box, transformed(copy.transform, boxes[copy.body]));
    info_.origin = origin.value_or(originFor(box));
    for (Copy& copy : copies_)
        copy.transform = translation(-info_.origin) * copy.transform;
    count();
}

void PlacedMesh::count() {
    std::uint64_t runs = 0;
    info_.vertices = info_.triangles = info_.lines = 0;
    for (const Copy& copy : copies_) {
        info_.vertices += bodies_[copy.body].vertices.size();
        runs += bodies_[copy.body].info.faces.size();
    }
    if (info_.vertices > maxVertices || runs > maxPatches)
        fail(ErrorKind::Limit,
             "with every copy placed the mesh has {} faces and {} vertices, past the limit of {} "
             "or {}; glb holds each body once",
             runs, info_.vertices, maxPatches, maxVertices);
    info_.nodes.clear();
    info_.parts.clear();
    info_.faces.clear();
    for (const Copy& copy : copies_) {
        const Mesh& body = bodies_[copy.body];
        for (MeshPart part : body.info.parts) {
            if (copy.colour && part.triangles > 0)
                std::tie(part.colour, part.alpha) = std::pair(copy.colour, copy.alpha);
            info_.parts.push_back(std::move(part));
        }
        for (const FaceRun& run : body.info.faces)
            info_.faces.push_back({info_.triangles + run.endTriangle, run.index, run.isPatch});
        info_.triangles += body.triangles.size();
        info_.lines += body.lines.size();
    }
}

void PlacedMesh::append(const Copy& copy, Wanted wanted, std::uint32_t firstVertex,
                        Mesh& chunk) const {
    const Mesh& body = bodies_[copy.body];
    const glm::dmat3 forNormals = glm::transpose(glm::inverse(glm::dmat3(copy.transform)));
    const bool mirrors = glm::determinant(forNormals) < 0;
    for (size_t k = 0; wanted.vertices && k < body.vertices.size(); ++k) {
        const Vec3 normal = forNormals * Vec3(body.vertices[k].normal);
        chunk.vertices.push_back({transformed(copy.transform, Vec3(body.vertices[k].position)),
                                  normal == Vec3(0) ? normal : glm::normalize(normal)});
    }
    if (wanted.uvs)
        chunk.uvs.insert(chunk.uvs.end(), body.uvs.begin(), body.uvs.end());
    for (const auto& [a, b, c] :
         std::span(body.triangles).first(wanted.triangles ? body.triangles.size() : 0))
        chunk.triangles.push_back(
            {firstVertex + a, firstVertex + (mirrors ? c : b), firstVertex + (mirrors ? b : c)});
    for (const auto& [a, b] : std::span(body.lines).first(wanted.lines ? body.lines.size() : 0))
        chunk.lines.push_back({firstVertex + a, firstVertex + b});
}

void PlacedMesh::read(Wanted wanted, double /*share*/, const Handler& onChunk) {
    Mesh chunk;
    std::uint64_t first = 0, end = 0;
    for (const Copy& copy : copies_) {
        append(copy, wanted, static_cast<std::uint32_t>(end), chunk);
        end += bodies_[copy.body].vertices.size();
        if (end - first >= placedChunkVertices || (&copy == &copies_.back() && end > first)) {
            onChunk({std::exchange(first, end), chunk.vertices, chunk.uvs, chunk.triangles,
                     chunk.lines},
                    {});
            chunk.vertices.clear();
            chunk.uvs.clear();
            chunk.triangles.clear();
            chunk.lines.clear();
        }
    }
}

std::vector<Twin> PlacedMesh::twins() const {
    std::vector<std::vector<Twin>> own;
    own.reserve(bodies_.size());
    for (const Mesh& body : bodies_)
        own.push_back(twinsAmong(body.vertices, 0));
    std::vector<Twin> all;
    std::uint32_t first = 0;
    for (const Copy& copy : copies_) {
        for (const auto& [vertex, earlier] : own[copy.body])
            all.push_back({first + vertex, first + earlier});
        first += static_cast<std::uint32_t>(bodies_[copy.body].vertices.size());
    }
    return all;
}

} // namespace pqtess
