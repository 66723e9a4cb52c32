#include "io/write/mesh_formats.hpp"
#include "io/write/part_walk.hpp"
#include "io/write/records.hpp"
#include "support/encoding.hpp"

namespace pqtess {
namespace {

void writeVertices(const MeshInfo& info, const MeshChunk& chunk, OutputFile& file) {
    writeText(file, chunk.vertices.size(), [&](size_t k, Text& text) {
        print(text, "v ");
        printPosition(text, chunk.vertices[k].position, info.origin);
        if (info.triangles > 0) {
            print(text, "\nvn ");
            printVector(text, chunk.vertices[k].normal);
        }
        if (info.hasUv)
            fmt::format_to(fmt::appender(text), FMT_COMPILE("\nvt {} {}"), chunk.uvs[k].x,
                           chunk.uvs[k].y);
        print(text, "\n");
    });
}

template <size_t Size>
void printElement(Text& text, const std::array<std::uint32_t, Size>& element, bool hasUv) {
    print(text, Size == 3 ? "f" : "l");
    for (const std::uint64_t index : element) {
        const fmt::format_int digits(index + 1);
        const std::string_view number(digits.data(), digits.size());
        print(text, " ");
        print(text, number);
        if (Size == 3 || hasUv)
            print(text, "/");
        if (hasUv)
            print(text, number);
        if (Size == 3) {
            print(text, "/");
            print(text, number);
        }
    }
    print(text, "\n");
}

} // namespace

void writeObj(MeshSource& mesh, OutputFile& file) {
    const MeshInfo& info = mesh.info();
    PartWalk triangles(info, &MeshPart::triangles);
    PartWalk lines(info, &MeshPart::lines);
    std::string group;
    const auto writeElements = [&](size_t part, auto elements) {
        if (const std::string& name = info.parts[part].name; std::exchange(group, name) != name)
            file.write(objGroupLine(name));
        writeText(file, elements.size(),
                  [&](size_t k, Text& text) { printElement(text, elements[k], info.hasUv); });
    };
    file.write("# pqtess\n");
    mesh.read({true, true, true, true}, 1, [&](const MeshChunk& chunk, auto) {
        writeVertices(info, chunk, file);
        triangles.advance(chunk.triangles, writeElements);
        lines.advance(chunk.lines, writeElements);
    });
}

} // namespace pqtess
