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

bool isPaintedAlike(const CageFace& a, const CageFace& b) {
    return a.colour == b.colour && a.alpha == b.alpha && a.texture == b.texture;
}

/// The first face with each paint, of those that have any.
std::vector<const CageFace*> paintsOf(const Cage& cage) {
    std::vector<const CageFace*> paints;
    for (const CageFace& face : cage.faces)
        if (!isPaintedAlike(face, {}) && std::ranges::none_of(paints, [&](const CageFace* other) {
                return isPaintedAlike(face, *other);
            }))
            paints.push_back(&face);
    return paints;
}

/// The one after the last is for faces that have none.
std::string materialsOf(std::span<const CageFace* const> paints) {
    std::string text(cageHeading);
    for (size_t k = 0; k < paints.size(); ++k) {
        text += fmt::format("newmtl colour{}\nd {}\n", k, paints[k]->alpha);
        if (const std::optional<Colour>& colour = paints[k]->colour)
            text += fmt::format("Kd {} {} {}\n", colour->r, colour->g, colour->b);
        if (paints[k]->texture && !paints[k]->texture->file.empty())
            text += fmt::format("map_Kd {}\n", printable(paints[k]->texture->file));
    }
    return text + fmt::format("newmtl colour{}\n", paints.size());
}

void printFaces(Text& text, const Cage& cage, std::span<const CageFace* const> paints) {
    const fmt::appender out(text);
    const CageFace plain{};
    const CageFace* last = &plain;
    size_t uvs = 0;
    for (const CageFace& face : cage.faces) {
        const bool startsObject = face.object && face.object != last->object;
        if (startsObject)
            fmt::format_to(out, "o {}\n", printable(cage.objects[*face.object]));
        if (face.name != (startsObject ? cage.objects[*face.object] : last->name))
            print(text, objGroupLine(face.name));
        if (!isPaintedAlike(face, *last))
            fmt::format_to(out, "usemtl colour{}\n",
                           std::ranges::find_if(paints, [&](const CageFace* other) {
                               return isPaintedAlike(face, *other);
                           }) - paints.begin());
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
    const std::vector<const CageFace*> paints = paintsOf(cage);
    const auto materials = paints.empty() ? std::nullopt : materialPathFor(path, cageHeading);
    Text text;
    const fmt::appender out(text);
    if (materials)
        fmt::format_to(out, "mtllib {}\n", printable(textOf(materials->filename())));
    for (size_t k = 0; k < cage.vertices.size(); ++k) {
        fmt::format_to(out, "v {} {} {}", cage.vertices[k].x, cage.vertices[k].y,
                       cage.vertices[k].z);
        if (!cage.colours.empty())
            fmt::format_to(out, " {} {} {}", cage.colours[k].r, cage.colours[k].g,
                           cage.colours[k].b);
        print(text, "\n");
    }
    printFaces(text, cage, paints);
    for (size_t k = 0; k < cage.faces.size(); ++k)
        if (cage.faces[k].isHole)
            fmt::format_to(out, "t hole 1/0/0 {}\n", k);
    if (cage.uvLinearity != Cage().uvLinearity)
        fmt::format_to(out, "t facevaryinginterpolateboundary 1/0/0 {}\n",
                       static_cast<int>(cage.uvLinearity));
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
    if (materials)
        saveBytes(materialsOf(paints), *materials);
    file.commit();
}

} // namespace pqtess
