#include "io/write/mesh_formats.hpp"
#include "io/write/records.hpp"

namespace pqtess {
namespace {

std::string headerOf(const MeshInfo& info, bool ascii) {
    // Many readers know only signed indices.
    const char* index = info.vertices <= INT32_MAX ? "int" : "uint";
    std::string header = fmt::format("ply\nformat {0} 1.0\ncomment pqtess\nelement vertex {1}\n"
                                     "property {2} x\nproperty {2} y\nproperty {2} z\n"
                                     "property float nx\nproperty float ny\nproperty float nz\n",
                                     ascii ? "ascii" : "binary_little_endian", info.vertices,
                                     info.origin == Vec3(0) ? "float" : "double");
    if (info.hasUv)
        header += "property float s\nproperty float t\n";
    header += fmt::format("element face {}\nproperty list uchar {} vertex_indices\n",
                          info.triangles, index);
    if (info.lines > 0)
        header += fmt::format("element edge {0}\nproperty {1} vertex1\nproperty {1} vertex2\n",
                              info.lines, index);
    return header + "end_header\n";
}

void writeBinaryVertices(const MeshInfo& info, const MeshChunk& chunk, OutputFile& file) {
    const auto& vertices = chunk.vertices;
    const auto far = [&](size_t k) {
        return std::tuple(info.origin + Vec3(vertices[k].position), vertices[k].normal);
    };
    if (info.origin == Vec3(0) && !info.hasUv)
        file.writeArray(vertices);
    else if (info.origin == Vec3(0))
        writeBinary(file, vertices.size(),
                    [&](size_t k) { return std::tie(vertices[k], chunk.uvs[k]); });
    else if (!info.hasUv)
        writeBinary(file, vertices.size(), far);
    else
        writeBinary(file, vertices.size(),
                    [&](size_t k) { return std::tuple_cat(far(k), std::tie(chunk.uvs[k])); });
}

void writeBinaryChunk(const MeshInfo& info, const MeshChunk& chunk, OutputFile& file) {
    static constexpr std::uint8_t corners = 3;
    writeBinaryVertices(info, chunk, file);
    writeBinary(file, chunk.triangles.size(), [triangles = chunk.triangles](size_t k) {
        return std::tie(corners, triangles[k]);
    });
    file.writeArray(chunk.lines);
}

void writeTextChunk(const MeshInfo& info, const MeshChunk& chunk, OutputFile& file) {
    writeText(file, chunk.vertices.size(), [&](size_t k, Text& text) {
        printPosition(text, chunk.vertices[k].position, info.origin);
        print(text, " ");
        printVector(text, chunk.vertices[k].normal);
        if (info.hasUv)
            fmt::format_to(fmt::appender(text), FMT_COMPILE(" {} {}"), chunk.uvs[k].x,
                           chunk.uvs[k].y);
        print(text, "\n");
    });
    writeText(file, chunk.triangles.size(), [&](size_t k, Text& text) {
        const auto [a, b, c] = chunk.triangles[k];
        fmt::format_to(fmt::appender(text), FMT_COMPILE("3 {} {} {}\n"), a, b, c);
    });
    writeText(file, chunk.lines.size(), [&](size_t k, Text& text) {
        fmt::format_to(fmt::appender(text), FMT_COMPILE("{} {}\n"), chunk.lines[k][0],
                       chunk.lines[k][1]);
    });
}

} // namespace

void writePly(MeshSource& mesh, bool ascii, OutputFile& file) {
    const auto write = [&](const MeshChunk& chunk, auto) {
        (ascii ? writeTextChunk : writeBinaryChunk)(mesh.info(), chunk, file);
    };
    file.write(headerOf(mesh.info(), ascii));
    mesh.read({.vertices = true, .uvs = true}, 0.5, write);
    // Patches come before curves, so all triangles come before all lines.
    mesh.read({.triangles = true, .lines = true}, 0.5, write);
}

} // namespace pqtess
