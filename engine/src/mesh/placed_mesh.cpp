#include "mesh/placed_mesh.hpp"

#include "geometry/assembly.hpp"
#include "geometry/box.hpp"
#include "support/fail.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"

#include <algorithm>
#include <numeric>

namespace pqtess {
namespace {

constexpr size_t placedChunkVertices = 1 << 14; // Small copies go together, to save calls.

/// Of all the bodies that are held. They take 12 MB.
constexpr std::uint64_t mostHeldVertices = 1 << 18;

Mat4 translation(const Vec3& by) {
    Mat4 matrix(1);
    matrix[3] = Vec4(by, 1);
    return matrix;
}

/// Appends make(element) for each of some elements.
template <class Element, class Make>
void appendEach(std::span<const Element> elements, std::vector<Element>& out, Make make) {
    const size_t first = out.size();
    out.resize(first + elements.size());
    parallelInBlocks(elements.size(),
                     [=, to = out.data() + first](size_t k) { to[k] = make(elements[k]); });
}

/// Appends a chunk, with its vertices moved and its indices changed.
template <class IndexOf>
void append(const MeshChunk& chunk, const std::optional<Mat4>& transform, IndexOf indexOf,
            Mesh& out) {
    bool mirrors = false;
    if (transform) {
        const glm::dmat3 forNormals = glm::transpose(glm::inverse(glm::dmat3(*transform)));
        mirrors = glm::determinant(forNormals) < 0;
        appendEach(chunk.vertices, out.vertices, [=, matrix = *transform](const Vertex& vertex) {
            const Vec3 normal = forNormals * Vec3(vertex.normal);
            return Vertex{transformed(matrix, Vec3(vertex.position)),
                          normal == Vec3(0) ? normal : glm::normalize(normal)};
        });
    } else {
        out.vertices.insert(out.vertices.end(), chunk.vertices.begin(), chunk.vertices.end());
    }
    out.uvs.insert(out.uvs.end(), chunk.uvs.begin(), chunk.uvs.end());
    appendEach(chunk.triangles, out.triangles, [=](const Triangle& own) {
        return Triangle{indexOf(own[0]), indexOf(own[mirrors ? 2 : 1]),
                        indexOf(own[mirrors ? 1 : 2])};
    });
    appendEach(chunk.lines, out.lines, [=](const Line& own) {
        return Line{indexOf(own[0]), indexOf(own[1])};
    });
}

} // namespace

std::uint32_t PlacedMesh::Body::indexOf(std::uint64_t vertex) const {
    const Run& run =
        runs.size() == 1 ? runs[0] : std::ranges::upper_bound(runs, vertex, {}, &Run::inSource)[-1];
    return static_cast<std::uint32_t>(vertex - run.inSource + run.inBody);
}

PlacedMesh::PlacedMesh(PartedMesh& instanced, const std::optional<Vec3>& origin)
    : source_(instanced), info_(instanced.info()) {
    findBodies();
    const std::vector<Mat4> worlds = worldTransforms(info_.nodes);
    for (size_t k = 0; k < worlds.size(); ++k)
        for (const size_t body : info_.nodes[k].bodies)
            if (body + 1 < bodies_.size())
                copies_.push_back({body, worlds[k] * translation(info_.origin),
                                   info_.nodes[k].colour, info_.nodes[k].alpha});
    copies_.push_back({bodies_.size() - 1, translation(info_.origin)});

    info_.origin = origin ? *origin : bestOrigin();
    for (Copy& copy : copies_)
        copy.transform = translation(-info_.origin) * copy.transform;
    count();
    holdSmallBodies();
}

void PlacedMesh::findBodies() {
    size_t count = 0;
    for (const MeshPart& part : info_.parts)
        count = std::max(count, part.body ? *part.body + 1 : 0);
    if (count > maxPatches)
        fail(ErrorKind::Limit, "body {} is past the limit of {}", count - 1, maxPatches);
    bodies_.resize(count + 1);
    std::uint64_t vertex = 0, triangle = 0;
    auto face = info_.faces.begin();
    for (size_t k = 0; k < info_.parts.size(); ++k) {
        const MeshPart& part = info_.parts[k];
        Body& body = bodies_[part.body.value_or(count)];
        if (body.runs.empty() || body.runs.back().parts.end != k)
            body.runs.push_back({{k, k}, vertex, body.info.vertices, vertex});
        ++body.runs.back().parts.end;
        body.runs.back().end = vertex += part.vertices;
        for (; face != info_.faces.end() && face->endTriangle <= triangle + part.triangles; ++face)
            body.info.faces.push_back(
                {face->endTriangle - triangle + body.info.triangles, face->index, face->isPatch});
        triangle += part.triangles;
        body.info.parts.push_back(part);
        body.info.vertices += part.vertices;
        body.info.triangles += part.triangles;
        body.info.lines += part.lines;
    }
}

void PlacedMesh::readBodies(std::span<const size_t> bodies, Wanted wanted,
                            const BodyHandler& onChunk) {
    std::vector<PartRange> ranges;
    std::vector<size_t> owners;
    for (size_t k = 0; k < bodies.size(); ++k) {
        for (const Run& run : bodies_[bodies[k]].runs) {
            ranges.push_back(run.parts);
            owners.push_back(k);
        }
    }
    source_.readParts(
        ranges, wanted,
        [&](size_t range, const MeshChunk& chunk, std::span<const std::uint32_t> stillNeeded) {
            onChunk(owners[range], chunk, stillNeeded);
        });
}

void PlacedMesh::holdSmallBodies() {
    std::vector<size_t> bySize(bodies_.size()), held;
    std::iota(bySize.begin(), bySize.end(), 0);
    std::ranges::stable_sort(bySize, {}, [&](size_t k) { return bodies_[k].info.vertices; });
    std::uint64_t vertices = 0;
    for (const size_t k : bySize) {
        // The runs of a welded body share vertices, and nothing says which are still needed.
        Body& body = bodies_[k];
        vertices += body.info.vertices;
        if (vertices > mostHeldVertices && !(info_.welded && body.runs.size() > 1))
            continue;
        held.push_back(k);
        Mesh& mesh = body.held.emplace();
        mesh.vertices.reserve(body.info.vertices);
        mesh.triangles.reserve(body.info.triangles);
    }
    readBodies(held, {true, true, true, true}, [&](size_t which, const MeshChunk& chunk, auto) {
        Body& body = bodies_[held[which]];
        append(
            chunk, std::nullopt, [&body](std::uint32_t vertex) { return body.indexOf(vertex); },
            *body.held);
    });
}

Vec3 PlacedMesh::bestOrigin() {
    std::vector<size_t> all(bodies_.size());
    std::iota(all.begin(), all.end(), 0);
    std::vector<Bounds> boxes(bodies_.size(), emptyBox);
    readBodies(all, {.vertices = true}, [&](size_t body, const MeshChunk& chunk, auto) {
        for (const Vertex& vertex : chunk.vertices)
            include(boxes[body], Vec3(vertex.position));
    });
    Bounds box = emptyBox;
    for (const Copy& copy : copies_)
        include(box, transformed(copy.transform, boxes[copy.body]));
    return originFor(box);
}

void PlacedMesh::count() {
    std::uint64_t runs = 0;
    info_.vertices = info_.triangles = info_.lines = 0;
    for (const Copy& copy : copies_) {
        info_.vertices += bodies_[copy.body].info.vertices;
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
        const MeshInfo& body = bodies_[copy.body].info;
        for (MeshPart part : body.parts) {
            if (copy.colour && part.triangles > 0)
                std::tie(part.colour, part.alpha) = std::pair(copy.colour, copy.alpha);
            info_.parts.push_back(std::move(part));
        }
        for (const FaceRun& run : body.faces)
            info_.faces.push_back({info_.triangles + run.endTriangle, run.index, run.isPatch});
        info_.triangles += body.triangles;
        info_.lines += body.lines;
    }
}

void PlacedMesh::read(Wanted wanted, double share, const Handler& onChunk) {
    Mesh out;
    std::uint64_t start = 0;    // Of `out`, among the vertices,
    std::uint64_t reported = 0; // and of what the progress does not count yet.
    const auto handOver = [&](std::uint64_t end, std::span<const std::uint32_t> stillNeeded) {
        onChunk({start, out.vertices, out.uvs, out.triangles, out.lines}, stillNeeded);
        [](auto&... arrays) { (arrays.clear(), ...); }(out.vertices, out.uvs, out.triangles,
                                                       out.lines);
        source_.advance(share * static_cast<double>(end - std::exchange(reported, end)) /
                        static_cast<double>(info_.vertices));
    };
    size_t next = 0;         // The first copy that is not done,
    std::uint64_t first = 0; // and its first vertex.
    const auto finishCopiesBefore = [&](size_t end) {
        for (start = first; next < end; ++next) {
            const Body& body = bodies_[copies_[next].body];
            const auto offset =
                static_cast<std::uint32_t>(std::exchange(first, first + body.info.vertices));
            if (body.held)
                append(
                    wantedOf(wholeOf(*body.held), wanted), copies_[next].transform,
                    [offset](std::uint32_t vertex) { return offset + vertex; }, out);
            else
                start = first;
            if (first - start >= placedChunkVertices || (next + 1 == end && first > start)) {
                handOver(first, {});
                start = first;
            }
        }
    };

    std::vector<size_t> copies, bodies; // Those that are not held.
    for (size_t k = 0; k < copies_.size(); ++k) {
        if (!bodies_[copies_[k].body].held) {
            copies.push_back(k);
            bodies.push_back(copies_[k].body);
        }
    }
    readBodies(
        bodies, wanted,
        [&](size_t which, const MeshChunk& chunk, std::span<const std::uint32_t> stillNeeded) {
            finishCopiesBefore(copies[which]);
            const auto indexOf =
                [&body = bodies_[bodies[which]], offset = static_cast<std::uint32_t>(first)](
                    std::uint64_t vertex) { return offset + body.indexOf(vertex); };
            append(chunk, copies_[next].transform, indexOf, out);
            std::vector<std::uint32_t> needed(stillNeeded.size());
            std::ranges::transform(stillNeeded, needed.begin(), indexOf);
            start = indexOf(chunk.firstVertex);
            handOver(std::max(start, reported), needed);
        });
    finishCopiesBefore(copies_.size());
    source_.advance(share * static_cast<double>(info_.vertices - reported) /
                    static_cast<double>(std::max<std::uint64_t>(info_.vertices, 1)));
}

std::vector<Twin> PlacedMesh::twins() const {
    const std::vector<Twin> inSource = source_.twins();
    std::vector<Twin> all;
    std::uint32_t first = 0;
    for (const Copy& copy : copies_) {
        const Body& body = bodies_[copy.body];
        const auto has = [&](std::uint32_t vertex) {
            const auto after = std::ranges::upper_bound(body.runs, vertex, {}, &Run::inSource);
            return after != body.runs.begin() && vertex < after[-1].end;
        };
        for (const Run& run : body.runs)
            for (auto twin = std::ranges::lower_bound(inSource, run.inSource, {}, &Twin::vertex);
                 twin != inSource.end() && twin->vertex < run.end; ++twin)
                if (has(twin->earlier))
                    all.push_back(
                        {first + body.indexOf(twin->vertex), first + body.indexOf(twin->earlier)});
        first += static_cast<std::uint32_t>(body.info.vertices);
    }
    return all;
}

} // namespace pqtess
