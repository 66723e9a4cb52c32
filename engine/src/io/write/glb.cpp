// Binary glTF 2.0: a node for each part, under one that carries the origin. The buffer holds the
// vertices, the uvs, the triangles and the lines, in that order.

#include "io/write/mesh_formats.hpp"
#include "io/write/part_walk.hpp"
#include "io/write/records.hpp"
#include "support/encoding.hpp"

#include <nlohmann/json.hpp>

#include <cfloat>

namespace pqtess {
namespace {

using Json = nlohmann::json;

constexpr int floatType = 5126, indexType = 5125;
constexpr int vertexTarget = 34962, indexTarget = 34963;
constexpr int linesMode = 1, trianglesMode = 4;
constexpr std::uint64_t headerBytes = 28; // The file's, and those of its two chunks.

/// Vertices that an accessor covers.
struct Range {
    std::uint64_t first = 0;
    std::uint64_t count = 0;
    Vec3f min{FLT_MAX};
    Vec3f max{-FLT_MAX};

    void include(const Vec3f& low, const Vec3f& high) {
        min = glm::min(min, low);
        max = glm::max(max, high);
    }
};

/// Each part's own vertices, or for a welded mesh all up to its last.
std::vector<Range> rangesOf(const MeshInfo& info) {
    std::vector<Range> ranges;
    std::uint64_t end = 0;
    for (const MeshPart& part : info.parts) {
        const std::uint64_t first = info.welded ? 0 : end;
        end += part.vertices;
        ranges.push_back({first, end - first});
    }
    return ranges;
}

class Document {
public:
    Document(const MeshInfo& info, const std::vector<Range>& ranges) : info_(info) {
        json_ = {{"asset", {{"version", "2.0"}, {"generator", "pqtess"}}},
                 {"scene", 0},
                 {"scenes", {{{"nodes", {0}}}}}};
        json_["nodes"][0] = {{"name", "pqtess"},
                             {"translation", {info.origin.x, info.origin.y, info.origin.z}}};
        addView(info.vertices * sizeof(Vertex), vertexTarget, sizeof(Vertex));
        if (info.hasUv)
            addView(info.vertices * sizeof(Vec2f), vertexTarget, sizeof(Vec2f));
        addView(info.triangles * sizeof(Triangle) + info.lines * sizeof(Line), indexTarget, 0);
        json_["buffers"][0] = {{"byteLength", bytes_}};
        nextLine_ = 3 * info.triangles;
        for (size_t k = 0; k < ranges.size(); ++k)
            addPart(info.parts[k], ranges[k]);
    }

    std::uint64_t bufferBytes() const { return bytes_; }

    std::string text() const {
        std::string text = json_.dump();
        text.append((4 - text.size() % 4) % 4, ' ');
        return text;
    }

private:
    size_t add(const char* list, Json entry) {
        json_[list].push_back(std::move(entry));
        return json_[list].size() - 1;
    }

    void addView(std::uint64_t bytes, int target, size_t stride) {
        Json view{{"buffer", 0},
                  {"byteOffset", std::exchange(bytes_, bytes_ + bytes)},
                  {"byteLength", bytes},
                  {"target", target}};
        if (stride > 0)
            view["byteStride"] = stride;
        add("bufferViews", std::move(view));
    }

    static Json accessor(int view, std::uint64_t offset, std::uint64_t count, const char* type,
                         int component = floatType) {
        return {{"bufferView", view},
                {"byteOffset", offset},
                {"count", count},
                {"type", type},
                {"componentType", component}};
    }

    Json primitive(const Range& range, int mode, std::uint64_t& nextIndex, std::uint64_t indices) {
        Json positions = accessor(0, range.first * sizeof(Vertex), range.count, "VEC3");
        positions["min"] = {range.min.x, range.min.y, range.min.z};
        positions["max"] = {range.max.x, range.max.y, range.max.z};
        Json attributes{{"POSITION", add("accessors", std::move(positions))}};
        if (mode == trianglesMode)
            attributes["NORMAL"] =
                add("accessors",
                    accessor(0, range.first * sizeof(Vertex) + sizeof(Vec3f), range.count, "VEC3"));
        if (info_.hasUv)
            attributes["TEXCOORD_0"] =
                add("accessors", accessor(1, range.first * sizeof(Vec2f), range.count, "VEC2"));
        const std::uint64_t offset = 4 * std::exchange(nextIndex, nextIndex + indices);
        return {{"attributes", attributes},
                {"mode", mode},
                {"indices", add("accessors", accessor(info_.hasUv ? 2 : 1, offset, indices,
                                                      "SCALAR", indexType))}};
    }

    void addPart(const MeshPart& part, const Range& range) {
        Json mesh;
        if (part.triangles > 0)
            mesh["primitives"].push_back(
                primitive(range, trianglesMode, nextTriangle_, 3 * part.triangles));
        if (part.lines > 0)
            mesh["primitives"].push_back(primitive(range, linesMode, nextLine_, 2 * part.lines));
        if (mesh.is_null())
            return;
        Json node;
        if (!part.name.empty())
            node["name"] = mesh["name"] = toUtf8(part.name);
        node["mesh"] = add("meshes", std::move(mesh));
        const size_t child = add("nodes", std::move(node));
        json_["nodes"][0]["children"].push_back(child);
    }

    const MeshInfo& info_;
    Json json_;
    std::uint64_t bytes_ = 0;
    std::uint64_t nextTriangle_ = 0;
    std::uint64_t nextLine_ = 0;
};

/// The document comes first in the file and must have exact bounds, so they cost a pass of their
/// own.
std::vector<Range> boundedRanges(MeshSource& mesh) {
    std::vector<Range> ranges = rangesOf(mesh.info());
    PartWalk walk(mesh.info(), &MeshPart::vertices);
    mesh.read({.vertices = true}, 0.1, [&](const MeshChunk& chunk, auto) {
        walk.advance(chunk.vertices, [&](size_t part, std::span<const Vertex> vertices) {
            Range range = ranges[part];
            for (const Vertex& vertex : vertices)
                range.include(vertex.position, vertex.position);
            ranges[part] = range;
        });
    });
    for (size_t k = 1; mesh.info().welded && k < ranges.size(); ++k)
        ranges[k].include(ranges[k - 1].min, ranges[k - 1].max);
    return ranges;
}

} // namespace

void checkGlbHolds(const MeshInfo& info) {
    const Document document(info, rangesOf(info));
    const std::uint64_t roomForDigits = 64 * info.parts.size();
    const std::uint64_t bytes =
        headerBytes + document.text().size() + roomForDigits + document.bufferBytes();
    if (bytes > UINT32_MAX)
        fail(ErrorKind::Limit,
             "the mesh would take {:.2f} GiB, past glb's limit of 4 GiB; write ply, which has none",
             static_cast<double>(bytes) / (1 << 30));
}

void writeGlb(MeshSource& mesh, OutputFile& file) {
    const std::vector<Range> ranges = boundedRanges(mesh);
    const Document document(mesh.info(), ranges);
    const std::string text = document.text();
    const auto writeWord = [&](std::uint64_t word) {
        writeBinary(file, 1, [&](size_t) { return std::tuple(static_cast<std::uint32_t>(word)); });
    };
    file.write("glTF");
    writeWord(2);
    writeWord(headerBytes + text.size() + document.bufferBytes());
    writeWord(text.size());
    file.write("JSON" + text);
    writeWord(document.bufferBytes());
    file.write({"BIN\0", 4});

    mesh.read({.vertices = true}, 0.45,
              [&](const MeshChunk& chunk, auto) { file.writeArray(chunk.vertices); });
    if (mesh.info().hasUv)
        mesh.read({.uvs = true}, 0,
                  [&](const MeshChunk& chunk, auto) { file.writeArray(chunk.uvs); });
    PartWalk triangles(mesh.info(), &MeshPart::triangles);
    PartWalk lines(mesh.info(), &MeshPart::lines);
    const auto writeIndices = [&](size_t part, auto elements) {
        const auto first = static_cast<std::uint32_t>(ranges[part].first);
        writeBinary(file, elements.size(), [=](size_t k) {
            auto element = elements[k];
            for (std::uint32_t& index : element)
                index -= first;
            return std::tuple<decltype(element)>(element);
        });
    };
    mesh.read({.triangles = true, .lines = true}, 0.45, [&](const MeshChunk& chunk, auto) {
        triangles.advance(chunk.triangles, writeIndices);
        lines.advance(chunk.lines, writeIndices);
    });
}

} // namespace pqtess
