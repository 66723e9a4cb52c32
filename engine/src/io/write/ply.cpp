#include "io/write/mesh_formats.hpp"
#include "io/write/palette.hpp"
#include "io/write/part_walk.hpp"
#include "io/write/records.hpp"
#include "support/encoding.hpp"

namespace pqtess {
namespace {

bool hasFaceIds(const MeshInfo& info) {
    return std::ranges::any_of(info.parts,
                               [](const MeshPart& part) { return part.faceId.has_value(); });
}

std::string headerOf(const MeshInfo& info, bool ascii, bool coloured) {
    // Many readers know only signed indices.
    const char* index = info.vertices <= INT32_MAX ? "int" : "uint";
    std::string header = fmt::format("ply\nformat {0} 1.0\ncomment pqtess\nelement vertex {1}\n"
                                     "property {2} x\nproperty {2} y\nproperty {2} z\n"
                                     "property float nx\nproperty float ny\nproperty float nz\n",
                                     ascii ? "ascii" : "binary_little_endian", info.vertices,
                                     info.origin == Vec3(0) ? "float" : "double");
    if (info.hasUv)
        header += "property float s\nproperty float t\n";
    if (info.hasColours)
        header += "property uchar red\nproperty uchar green\nproperty uchar blue\n";
    header += fmt::format("element face {}\nproperty list uchar {} vertex_indices\n",
                          info.triangles, index);
    if (coloured)
        header +=
            "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\n";
    if (hasFaceIds(info))
        header += "property int face_id\n";
    std::map<std::uint32_t, std::string_view> names;
    for (const MeshPart& part : info.parts)
        if (part.faceId && !part.name.empty())
            names[*part.faceId] = part.name;
    for (const auto& [id, name] : names) {
        // Some readers end the header at that word, wherever it stands.
        std::string text = printable(name);
        for (size_t at = 0; (at = text.find("end_header", at)) != std::string::npos;)
            text[at + 3] = '-';
        header += fmt::format("comment face {} {}\n", id, text);
    }
    if (info.lines > 0)
        header += fmt::format("element edge {0}\nproperty {1} vertex1\nproperty {1} vertex2\n",
                              info.lines, index);
    return header + "end_header\n";
}

glm::u8vec3 bytesOf(const Colour& colour) {
    return glm::round(glm::clamp(colour, 0.F, 1.F) * 255.F);
}

void writeBinaryVertices(const MeshInfo& info, const MeshChunk& chunk, OutputFile& file) {
    const auto& vertices = chunk.vertices;
    if (info.origin == Vec3(0) && !info.hasUv && !info.hasColours)
        return file.writeArray(vertices);
    const auto withColour = [&](const auto& start) {
        if (info.hasColours)
            writeBinary(file, vertices.size(), [&](size_t k) {
                return std::tuple_cat(start(k), std::tuple(bytesOf(chunk.colours[k])));
            });
        else
            writeBinary(file, vertices.size(), start);
    };
    const auto withUv = [&](const auto& start) {
        if (info.hasUv)
            withColour([&](size_t k) { return std::tuple_cat(start(k), std::tie(chunk.uvs[k])); });
        else
            withColour(start);
    };
    if (info.origin == Vec3(0))
        withUv([&](size_t k) { return std::tie(vertices[k]); });
    else
        withUv([&](size_t k) {
            return std::tuple(info.origin + Vec3(vertices[k].position), vertices[k].normal);
        });
}

void writeTextVertices(const MeshInfo& info, const MeshChunk& chunk, OutputFile& file) {
    writeText(file, chunk.vertices.size(), [&](size_t k, Text& text) {
        printPosition(text, chunk.vertices[k].position, info.origin);
        print(text, " ");
        printVector(text, chunk.vertices[k].normal);
        if (info.hasUv)
            fmt::format_to(fmt::appender(text), FMT_COMPILE(" {} {}"), chunk.uvs[k].x,
                           chunk.uvs[k].y);
        if (info.hasColours) {
            const glm::u8vec3 bytes = bytesOf(chunk.colours[k]);
            fmt::format_to(fmt::appender(text), FMT_COMPILE(" {} {} {}"), bytes.r, bytes.g,
                           bytes.b);
        }
        print(text, "\n");
    });
}

/// `colour` and `id` are the same for all these triangles, and are left out where they are null.
void writeTriangles(std::span<const Triangle> triangles, const glm::u8vec4* colour,
                    const std::uint32_t* id, bool ascii, OutputFile& file) {
    static constexpr std::uint8_t corners = 3;
    const auto binary = [&](const auto&... tail) {
        writeBinary(file, triangles.size(),
                    [=](size_t k) { return std::tie(corners, triangles[k], tail...); });
    };
    if (ascii) {
        const std::string tail =
            (colour ? fmt::format(" {} {} {} {}", colour->r, colour->g, colour->b, colour->a)
                    : "") +
            (id ? fmt::format(" {}", *id) : "");
        writeText(file, triangles.size(), [&](size_t k, Text& text) {
            const auto [a, b, c] = triangles[k];
            fmt::format_to(fmt::appender(text), FMT_COMPILE("3 {} {} {}{}\n"), a, b, c, tail);
        });
    } else if (colour) {
        id ? binary(*colour, *id) : binary(*colour);
    } else {
        id ? binary(*id) : binary();
    }
}

void writeLines(std::span<const Line> lines, bool ascii, OutputFile& file) {
    if (!ascii)
        return file.writeArray(lines);
    writeText(file, lines.size(), [&](size_t k, Text& text) {
        fmt::format_to(fmt::appender(text), FMT_COMPILE("{} {}\n"), lines[k][0], lines[k][1]);
    });
}

} // namespace

void writePly(MeshSource& mesh, bool ascii, OutputFile& file) {
    const MeshInfo& info = mesh.info();
    const Palette palette(info);
    const bool withIds = hasFaceIds(info);
    file.write(headerOf(info, ascii, !palette.isPlain));
    mesh.read({.vertices = true, .attributes = true}, 0.5, [&](const MeshChunk& chunk, auto) {
        (ascii ? writeTextVertices : writeBinaryVertices)(info, chunk, file);
    });
    PartWalk walk(info, &MeshPart::triangles);
    mesh.read({.triangles = true}, 0.5, [&](const MeshChunk& chunk, auto) {
        walk.advance(chunk.triangles, [&](size_t part, std::span<const Triangle> triangles) {
            const glm::u8vec4 colour = palette.bytesOf(palette.ofPart[part]);
            const std::uint32_t id = info.parts[part].faceId.value_or(0);
            writeTriangles(triangles, palette.isPlain ? nullptr : &colour, withIds ? &id : nullptr,
                           ascii, file);
        });
    });
    if (info.lines > 0)
        mesh.read({.lines = true}, 0,
                  [&](const MeshChunk& chunk, auto) { writeLines(chunk.lines, ascii, file); });
}

} // namespace pqtess
