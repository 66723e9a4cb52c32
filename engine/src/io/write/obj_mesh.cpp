#include "io/open_file.hpp"
#include "io/write/material_file.hpp"
#include "io/write/mesh_formats.hpp"
#include "io/write/palette.hpp"
#include "io/write/part_walk.hpp"
#include "io/write/records.hpp"
#include "io/write/shared_positions.hpp"
#include "support/encoding.hpp"
#include "support/text.hpp"

namespace pqtess {
namespace {

void writeVertices(const MeshInfo& info, const MeshChunk& chunk, const SharedPositions& positions,
                   OutputFile& file) {
    writeText(file, chunk.vertices.size(), [&](size_t k, Text& text) {
        if (positions.isFirst(chunk.firstVertex + k)) {
            print(text, "v ");
            printPosition(text, chunk.vertices[k].position, info.origin);
            if (info.hasColours) {
                print(text, " ");
                printVector(text, chunk.colours[k]);
            }
            print(text, "\n");
        }
        if (info.triangles > 0) {
            print(text, "vn ");
            printVector(text, chunk.vertices[k].normal);
            print(text, "\n");
        }
        if (info.hasUv)
            fmt::format_to(fmt::appender(text), FMT_COMPILE("vt {} {}\n"), chunk.uvs[k].x,
                           chunk.uvs[k].y);
    });
}

template <size_t Size>
void printElement(Text& text, const std::array<std::uint32_t, Size>& element,
                  const SharedPositions& positions, bool hasUv) {
    print(text, Size == 3 ? "f" : "l");
    for (const std::uint64_t index : element) {
        const fmt::format_int digits(index + 1);
        const std::string_view number(digits.data(), digits.size());
        const fmt::format_int position(positions.indexOf(index) + 1);
        print(text, " ");
        print(text, {position.data(), position.size()});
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

constexpr std::string_view meshHeading = "# pqtess\n";

std::string materialsOf(const Palette& palette) {
    std::string text(meshHeading);
    for (size_t k = 0; k < palette.colours.size(); ++k) {
        const glm::vec4& c = palette.colours[k];
        text += fmt::format("newmtl colour{}\nKd {} {} {}\nd {}\n", k, c.r, c.g, c.b, c.a);
    }
    return text;
}

std::string groupOf(const MeshPart& part) {
    return part.faceId
               ? fmt::format("face_{}{}{}", *part.faceId, part.name.empty() ? "" : "_", part.name)
               : part.name;
}

} // namespace

void writeObj(MeshSource& mesh, OutputFile& file, const std::filesystem::path& path) {
    const MeshInfo& info = mesh.info();
    const Palette palette(info);
    const auto materials = palette.isPlain ? std::nullopt : materialPathFor(path, meshHeading);
    size_t material = SIZE_MAX;
    PartWalk triangles(info, &MeshPart::triangles);
    PartWalk lines(info, &MeshPart::lines);
    const SharedPositions positions(info.welded ? mesh.twins() : std::vector<Twin>());
    std::string group;
    const auto writeElements = [&](size_t part, auto elements) {
        if (const std::string name = groupOf(info.parts[part]); std::exchange(group, name) != name)
            file.write(objGroupLine(name));
        if (materials && std::exchange(material, palette.ofPart[part]) != palette.ofPart[part])
            file.write(fmt::format("usemtl colour{}\n", material));
        writeText(file, elements.size(), [&](size_t k, Text& text) {
            printElement(text, elements[k], positions, info.hasUv);
        });
    };
    file.write("# pqtess\n");
    if (materials)
        file.write(fmt::format("mtllib {}\n", printable(textOf(materials->filename()))));
    mesh.read({true, true, true, true}, 1, [&](const MeshChunk& chunk, auto) {
        writeVertices(info, chunk, positions, file);
        triangles.advance(chunk.triangles, writeElements);
        lines.advance(chunk.lines, writeElements);
    });
    if (materials)
        saveBytes(materialsOf(palette), *materials);
}

} // namespace pqtess
