// A cage as the polygons and tags that io/read/obj_cage.cpp reads.

#include "cage/cage_checks.hpp"
#include "io/model_formats.hpp"
#include "io/open_file.hpp"
#include "io/output_file.hpp"
#include "io/write/material_file.hpp"
#include "io/write/records.hpp"
#include "support/encoding.hpp"

#include <pqtess/io.hpp>

namespace pqtess {
namespace {

constexpr std::string_view cageHeading = "# pqtess cage\n";

std::vector<Colour> coloursOf(const Cage& cage) {
    std::vector<Colour> colours;
    for (const CageFace& face : cage.faces)
        if (face.colour && std::ranges::count(colours, *face.colour) == 0)
            colours.push_back(*face.colour);
    return colours;
}

void printFaces(Text& text, const Cage& cage, std::span<const Colour> colours) {
    const fmt::appender out(text);
    const CageFace plain{};
    const CageFace* last = &plain;
    size_t uvs = 0;
    for (const CageFace& face : cage.faces) {
        if (face.name != last->name)
            print(text, objGroupLine(face.name));
        if (face.colour != last->colour)
            fmt::format_to(out, "usemtl colour{}\n",
                           std::ranges::find(colours, face.colour) - colours.begin());
        last = &face;
        for (const glm::dvec2& uv : face.uvs)
            fmt::format_to(out, "vt {} {}\n", uv.x, uv.y);
        print(text, "f");
        for (const std::uint32_t vertex : face.vertices) {
            fmt::format_to(out, " {}", vertex + 1);
            if (!face.uvs.empty())
                fmt::format_to(out, "/{}", ++uvs);
        }
        print(text, "\n");
    }
}

} // namespace

void saveCage(const Cage& cage, const std::filesystem::path& path) {
    checkCage(cage);
    const std::vector<Colour> colours = coloursOf(cage);
    const auto materials = colours.empty() ? std::nullopt : materialPathFor(path, cageHeading);
    Text text;
    const fmt::appender out(text);
    if (materials)
        fmt::format_to(out, "mtllib {}\n", printable(textOf(materials->filename())));
    for (const Vec3& vertex : cage.vertices)
        fmt::format_to(out, "v {} {} {}\n", vertex.x, vertex.y, vertex.z);
    printFaces(text, cage, colours);
    for (const auto& [from, to, sharpness] : cage.creases) {
        if (from == to)
            fmt::format_to(out, "t corner 1/1/0 {} {}\n", from, sharpness);
        else
            fmt::format_to(out, "t crease 2/1/0 {} {} {}\n", from, to, sharpness);
    }
    if (!cage.sharpCorners)
        print(text, "t interpolateboundary 1/0/0 2\n");

    OutputFile file(path);
    file.write({text.data(), text.size()});
    text.clear();
    print(text, cageHeading);
    // The one after the last is for faces that have no colour.
    for (size_t k = 0; k < colours.size(); ++k)
        fmt::format_to(out, "newmtl colour{}\nKd {} {} {}\n", k, colours[k].r, colours[k].g,
                       colours[k].b);
    if (materials)
        saveBytes(fmt::format("{}newmtl colour{}\n", fmt::to_string(text), colours.size()),
                  *materials);
    file.commit();
}

} // namespace pqtess
