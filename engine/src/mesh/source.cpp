#include "mesh/source.hpp"

#include "geometry/assembly.hpp"

#include <algorithm>
#include <bit>

namespace pqtess {
namespace {

/// Without a branch, so that the loop over a chunk is vectorised.
std::uint32_t nonFiniteBit(const Vertex& vertex) {
    std::uint32_t bits = 0;
    for (const std::uint32_t word : std::bit_cast<std::array<std::uint32_t, 6>>(vertex))
        bits |= (word & 0x7F80'0000) + 0x0080'0000;
    return bits >> 31;
}

template <class Element>
bool within(std::span<const Element> elements, std::uint64_t from, std::uint64_t to) {
    return std::ranges::all_of(elements, [&](const Element& element) {
        return std::ranges::all_of(
            element, [&](std::uint32_t index) { return index >= from && index < to; });
    });
}

/// Whether the parts cover the arrays, each with indices to its own vertices or, if welded, earlier
/// ones.
bool partsFit(const Mesh& mesh) {
    MeshPart end;
    for (const MeshPart& part : mesh.info.parts) {
        if (part.vertices > mesh.vertices.size() - end.vertices ||
            part.triangles > mesh.triangles.size() - end.triangles ||
            part.lines > mesh.lines.size() - end.lines)
            return false;
        const std::uint64_t from = mesh.info.welded ? 0 : end.vertices;
        end.vertices += part.vertices;
        if (!within(std::span(mesh.triangles).subspan(end.triangles, part.triangles), from,
                    end.vertices) ||
            !within(std::span(mesh.lines).subspan(end.lines, part.lines), from, end.vertices))
            return false;
        end.triangles += part.triangles;
        end.lines += part.lines;
    }
    return end == MeshPart{{}, mesh.vertices.size(), mesh.triangles.size(), mesh.lines.size()};
}

/// In rising order, found by comparing positions. `first` is the index of the first vertex.
std::vector<Twin> twinsAmong(std::span<const Vertex> vertices, std::uint32_t first) {
    std::vector<std::pair<std::array<float, 3>, std::uint32_t>> sorted;
    sorted.reserve(vertices.size());
    for (const auto& [at, normal] : vertices)
        sorted.push_back({{at.x, at.y, at.z}, first++});
    std::ranges::sort(sorted);
    std::vector<Twin> twins;
    for (size_t k = 1, leader = 0; k < sorted.size(); ++k) {
        if (sorted[k].first == sorted[leader].first)
            twins.push_back({sorted[k].second, sorted[leader].second});
        else
            leader = k;
    }
    std::ranges::sort(twins);
    return twins;
}

} // namespace

MeshChunk wholeOf(const Mesh& mesh) {
    return {0, mesh.vertices, mesh.uvs, mesh.triangles, mesh.lines, mesh.colours};
}

MeshChunk wantedOf(const MeshChunk& chunk, Wanted wanted) {
    const auto take = [](bool isWanted, auto array) {
        return array.first(isWanted ? array.size() : 0);
    };
    return {chunk.firstVertex,
            take(wanted.vertices, chunk.vertices),
            take(wanted.attributes, chunk.uvs),
            take(wanted.triangles, chunk.triangles),
            take(wanted.lines, chunk.lines),
            take(wanted.attributes, chunk.colours)};
}

void MeshSource::fill(Mesh& mesh) {
    mesh = {info(), {}, {}, {}, {}};
    mesh.vertices.reserve(mesh.info.vertices);
    mesh.triangles.reserve(mesh.info.triangles);
    read({true, true, true, true}, 1, [&](const MeshChunk& chunk, auto) {
        mesh.vertices.insert(mesh.vertices.end(), chunk.vertices.begin(), chunk.vertices.end());
        mesh.uvs.insert(mesh.uvs.end(), chunk.uvs.begin(), chunk.uvs.end());
        mesh.colours.insert(mesh.colours.end(), chunk.colours.begin(), chunk.colours.end());
        mesh.triangles.insert(mesh.triangles.end(), chunk.triangles.begin(), chunk.triangles.end());
        mesh.lines.insert(mesh.lines.end(), chunk.lines.begin(), chunk.lines.end());
    });
}

void checkFinite(std::span<const Vertex> vertices, std::uint64_t first, Algorithm algorithm) {
    std::uint32_t any = 0;
    for (const Vertex& vertex : vertices)
        any |= nonFiniteBit(vertex);
    if (any == 0)
        return;
    const auto bad = std::ranges::find_if(vertices, nonFiniteBit) - vertices.begin();
    fail(ErrorKind::Check, "vertex {} is not finite{}", first + static_cast<std::uint64_t>(bad),
         algorithm == Algorithm::Convex
             ? ""
             : ": this algorithm overflows float32 here, and the convex one does not");
}

StoredMesh::StoredMesh(const Mesh& mesh) : mesh_(mesh), info_(mesh.info) {
    info_.vertices = mesh.vertices.size();
    info_.triangles = mesh.triangles.size();
    info_.lines = mesh.lines.size();
    info_.hasUv = !mesh.uvs.empty();
    info_.hasColours = !mesh.colours.empty();
    if (info_.hasColours && (mesh.colours.size() != mesh.vertices.size() || !info_.nodes.empty()))
        fail(ErrorKind::Input,
             "a mesh with colours needs one for each of its {} vertices, and no nodes",
             mesh.vertices.size());
    checkFinite(mesh.vertices, 0);
    checkNodes(info_.nodes);
    if (info_.hasUv && mesh.uvs.size() != mesh.vertices.size())
        fail(ErrorKind::Input, "the mesh has {} uvs for {} vertices", mesh.uvs.size(),
             mesh.vertices.size());
    if (partsFit(mesh))
        return;
    if (!within(std::span(mesh.triangles), 0, info_.vertices) ||
        !within(std::span(mesh.lines), 0, info_.vertices))
        fail(ErrorKind::Input, "the mesh has an index past its {} vertices", info_.vertices);
    if (!info_.nodes.empty())
        fail(ErrorKind::Input, "the mesh has nodes, so its parts must add up to its arrays");
    info_.parts = {{{}, info_.vertices, info_.triangles, info_.lines}};
}

/// Bodies that touch stay apart.
std::vector<Twin> StoredMesh::twins() const {
    std::vector<Twin> all;
    size_t first = 0, end = 0;
    for (size_t k = 0; k < info_.parts.size(); ++k) {
        end += info_.parts[k].vertices;
        if (k + 1 < info_.parts.size() && info_.parts[k + 1].body == info_.parts[k].body)
            continue;
        std::ranges::copy(twinsAmong(std::span(mesh_.vertices).subspan(first, end - first),
                                     static_cast<std::uint32_t>(first)),
                          std::back_inserter(all));
        first = end;
    }
    return all;
}

void StoredMesh::read(Wanted wanted, double /*share*/, const Handler& onChunk) {
    onChunk(wantedOf(wholeOf(mesh_), wanted), {});
}

void StoredMesh::readParts(std::span<const PartRange> ranges, Wanted wanted,
                           const RangeHandler& onChunk) {
    std::vector<std::array<std::uint64_t, 3>> starts{{0, 0, 0}};
    for (const MeshPart& part : info_.parts) {
        const auto [vertices, triangles, lines] = starts.back();
        starts.push_back(
            {vertices + part.vertices, triangles + part.triangles, lines + part.lines});
    }
    for (size_t k = 0; k < ranges.size(); ++k) {
        const auto &from = starts[ranges[k].first], &to = starts[ranges[k].end];
        const auto within = [&](const auto& array, size_t kind) {
            return array.empty() ? std::span(array)
                                 : std::span(array).subspan(from[kind], to[kind] - from[kind]);
        };
        onChunk(
            k,
            wantedOf({from[0], within(mesh_.vertices, 0), within(mesh_.uvs, 0),
                      within(mesh_.triangles, 1), within(mesh_.lines, 2), within(mesh_.colours, 0)},
                     wanted),
            {});
    }
}

} // namespace pqtess
