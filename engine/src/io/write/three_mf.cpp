// 3MF: a zip that holds one object as XML, with shared vertices, a unit and a colour for each
// triangle.
#include "io/write/mesh_formats.hpp"
#include "io/write/palette.hpp"
#include "io/write/part_walk.hpp"
#include "io/write/records.hpp"
#include "io/write/shared_positions.hpp"
#include "io/write/zip.hpp"

namespace pqtess {
namespace {

constexpr std::string_view xmlHeader = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
constexpr std::string_view contentTypes =
    R"(<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">)"
    R"(<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>)"
    R"(<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>)";
constexpr std::string_view relationships =
    R"(<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">)"
    R"(<Relationship Id="model" Target="/3D/3dmodel.model" )"
    R"(Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>)";

/// One of the format's units, and the factor that takes the mesh to it. An unknown unit is taken
/// for millimetres, as slicers do.
std::pair<const char*, double> unitFor(double metres) {
    for (const auto& [name, size] : {std::pair{"micron", 1e-6},
                                     {"centimeter", 1e-2},
                                     {"inch", 0.0254},
                                     {"foot", 0.3048},
                                     {"meter", 1.0}})
        if (metres == size)
            return {name, 1};
    return {"millimeter", metres > 0 ? metres / 1e-3 : 1};
}

std::string materialsText(const Palette& palette) {
    std::string text = "<basematerials id=\"1\">\n";
    for (const std::optional<Colour>& colour : palette.colours) {
        const glm::ivec3 bytes(
            glm::round(glm::clamp(colour.value_or(plainColour), 0.F, 1.F) * 255.F));
        text += fmt::format("<base name=\"{0:06X}\" displaycolor=\"#{0:06X}\"/>\n",
                            bytes.r << 16 | bytes.g << 8 | bytes.b);
    }
    return text + "</basematerials>\n";
}

void writeCorners(MeshSource& mesh, const SharedPositions& positions, double scale,
                  ZipWriter& zip) {
    const MeshInfo& info = mesh.info();
    std::uint64_t onSurfaces = info.vertices; // Curves come last.
    for (auto part = info.parts.rbegin(); part->triangles == 0; ++part)
        onSurfaces -= part->vertices;
    mesh.read({.vertices = true}, 0.5, [&](const MeshChunk& chunk, auto) {
        writeText(zip, chunk.vertices.size(), [&](size_t k, Text& text) {
            if (chunk.firstVertex + k >= onSurfaces || !positions.isFirst(chunk.firstVertex + k))
                return;
            const auto printVertex = [&](const auto& at) {
                fmt::format_to(fmt::appender(text),
                               FMT_COMPILE("<vertex x=\"{}\" y=\"{}\" z=\"{}\"/>\n"), at.x, at.y,
                               at.z);
            };
            if (info.origin == Vec3(0) && scale == 1)
                printVertex(chunk.vertices[k].position);
            else
                printVertex(scale * (info.origin + Vec3(chunk.vertices[k].position)));
        });
    });
}

} // namespace

void write3mf(MeshSource& mesh, OutputFile& file) {
    constexpr std::uint64_t longestLine = 100;
    const MeshInfo& info = mesh.info();
    const Palette palette(info.parts);
    const bool coloured = palette.colours != std::vector<std::optional<Colour>>(1);
    const auto [unit, scale] = unitFor(info.metresPerUnit);
    const SharedPositions positions(mesh.twins());

    ZipWriter zip;
    zip.begin("[Content_Types].xml");
    zip.write(fmt::format("{}{}", xmlHeader, contentTypes));
    zip.begin("_rels/.rels");
    zip.write(fmt::format("{}{}", xmlHeader, relationships));
    zip.begin("3D/3dmodel.model", longestLine * (info.vertices + info.triangles) > UINT32_MAX);
    zip.write(fmt::format("{}<model unit=\"{}\" "
                          "xmlns=\"http://schemas.microsoft.com/3dmanufacturing/core/2015/02\">\n"
                          "<resources>\n{}<object id=\"2\" type=\"model\"{}>\n<mesh>\n<vertices>\n",
                          xmlHeader, unit, coloured ? materialsText(palette) : "",
                          coloured ? R"( pid="1" pindex="0")" : ""));
    writeCorners(mesh, positions, scale, zip);
    zip.write("</vertices>\n<triangles>\n");
    PartWalk walk(info, &MeshPart::triangles);
    mesh.read({.triangles = true}, 0.5, [&](const MeshChunk& chunk, auto) {
        walk.advance(chunk.triangles, [&](size_t part, std::span<const Triangle> triangles) {
            const std::string paint = palette.ofPart[part] > 0
                                          ? fmt::format(R"( pid="1" p1="{}")", palette.ofPart[part])
                                          : "";
            writeText(zip, triangles.size(), [&](size_t k, Text& text) {
                const auto [a, b, c] = triangles[k];
                fmt::format_to(fmt::appender(text),
                               FMT_COMPILE("<triangle v1=\"{}\" v2=\"{}\" v3=\"{}\"{}/>\n"),
                               positions.indexOf(a), positions.indexOf(b), positions.indexOf(c),
                               paint);
            });
        });
    });
    zip.write("</triangles>\n</mesh>\n</object>\n</resources>\n<build><item "
              "objectid=\"2\"/></build>\n</model>\n");
    zip.finish(file);
}

} // namespace pqtess
