// 3MF: a zip that holds the model as XML. Each body is one named object, and each place in an
// assembly is a component that refers to it. A copy that is mirrored or has a colour of its own
// gets another object, since a component can say neither. The format would have an open sheet typed
// "surface", but slicers refuse a whole file that has one, and mend an open "model". So all are
// that.
#include "geometry/assembly.hpp"
#include "io/write/mesh_formats.hpp"
#include "io/write/palette.hpp"
#include "io/write/part_walk.hpp"
#include "io/write/records.hpp"
#include "io/write/shared_positions.hpp"
#include "io/write/zip.hpp"
#include "support/encoding.hpp"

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

std::string nameAttribute(std::string_view name) {
    std::string text;
    for (const char c : printable(name))
        text += c == '&'   ? "&amp;"
                : c == '<' ? "&lt;"
                : c == '>' ? "&gt;"
                : c == '"' ? "&quot;"
                           : std::string_view(&c, 1);
    // U+FFFE and U+FFFF are valid UTF-8, but not XML.
    for (const char* barred : {"\xEF\xBF\xBE", "\xEF\xBF\xBF"})
        for (size_t at = 0; (at = text.find(barred, at)) != std::string::npos;)
            text.erase(at, 3);
    return text.empty() ? "" : fmt::format(" name=\"{}\"", text);
}

/// The triangles of one body, on vertices that no two positions share.
struct Object {
    std::uint32_t number = 0; ///< From 1.
    std::string name{};
    std::vector<Vec3f> corners{};
    std::vector<Triangle> triangles{};
    std::vector<std::uint32_t> colours{}; ///< Of each triangle.
};

/// By body. What has no body is one more object.
std::map<std::optional<size_t>, Object> objectsOf(MeshSource& source, const Palette& palette) {
    const SharedPositions positions(source.twins());
    const MeshInfo& info = source.info();
    std::map<std::optional<size_t>, Object> objects;
    std::map<std::optional<size_t>, MeshPart> sizes;
    for (const MeshPart& part : info.parts) {
        sizes[part.body].vertices += part.vertices;
        sizes[part.body].triangles += part.triangles;
    }
    for (const auto& [body, size] : sizes) {
        Object& object = objects[body];
        object.number = static_cast<std::uint32_t>(objects.size());
        object.corners.reserve(size.vertices);
        object.triangles.reserve(size.triangles);
        object.colours.reserve(size.triangles);
    }
    struct Corner {
        Vec3f position;
        std::uint32_t user = 0, index = 0; ///< The object that used it last, and its index there.
    };
    std::vector<Corner> corners;
    corners.reserve(info.vertices);
    const auto addTriangles = [&](size_t k, std::span<const Triangle> triangles) {
        const MeshPart& part = info.parts[k];
        Object& object = objects[part.body];
        if (object.triangles.empty() && (part.body || info.parts.size() == 1))
            object.name = bodyNameOf(info, part);
        for (Triangle t : triangles) {
            for (std::uint32_t& index : t) {
                Corner& corner = corners[positions.indexOf(index)];
                if (std::exchange(corner.user, object.number) != object.number) {
                    corner.index = static_cast<std::uint32_t>(object.corners.size());
                    object.corners.push_back(corner.position);
                }
                index = corner.index;
            }
            if (t[0] != t[1] && t[1] != t[2] &&
                t[2] != t[0]) // The format forbids one with no area.
                object.triangles.push_back(t);
        }
        object.colours.resize(object.triangles.size(),
                              static_cast<std::uint32_t>(palette.ofPart[k]));
    };
    PartWalk walk(info, &MeshPart::triangles);
    source.read({.vertices = true, .triangles = true}, 1, [&](const MeshChunk& chunk, auto) {
        for (size_t k = 0; k < chunk.vertices.size(); ++k)
            if (positions.isFirst(chunk.firstVertex + k))
                corners.push_back({chunk.vertices[k].position});
        walk.advance(chunk.triangles, addTriangles);
    });
    std::erase_if(objects, [](const auto& entry) { return entry.second.triangles.empty(); });
    return objects;
}

class ModelWriter {
public:
    ModelWriter(MeshSource& mesh, double scale, ZipWriter& zip)
        : info_(mesh.info()), palette_(info_), objects_(objectsOf(mesh, palette_)), scale_(scale),
          zip_(zip) {}

    void write() {
        zip_.write("<resources>\n");
        if (!palette_.isPlain)
            writeColours();
        std::vector<size_t> items;
        for (const auto& [body, object] : objects_)
            if (!body || info_.nodes.empty())
                items.push_back(idOf({&object, false, std::nullopt}));
        if (const std::optional<size_t> assembly = writeAssembly())
            items.push_back(*assembly);
        zip_.write("</resources>\n<build>\n");
        for (const size_t item : items)
            zip_.write(fmt::format("<item objectid=\"{}\"/>\n", item));
        zip_.write("</build>\n");
    }

private:
    struct Variant {
        const Object* object;
        bool mirrored; ///< In x.
        std::optional<size_t> colour;

        auto operator<=>(const Variant&) const = default;
    };

    void writeColours() {
        zip_.write("<m:colorgroup id=\"1\">\n");
        for (size_t k = 0; k < palette_.colours.size(); ++k) {
            const glm::u8vec4 c = palette_.bytesOf(k);
            zip_.write(fmt::format("<m:color color=\"#{:02X}{:02X}{:02X}{:02X}\"/>\n", c.r, c.g,
                                   c.b, c.a));
        }
        zip_.write("</m:colorgroup>\n");
    }

    /// Writes it on its first use.
    size_t idOf(const Variant& variant) {
        const auto [entry, isNew] = ids_.emplace(variant, nextId_);
        if (!isNew)
            return entry->second;
        const Object& object = *variant.object;
        const size_t colour = variant.colour.value_or(object.colours[0]);
        zip_.write(
            fmt::format("<object id=\"{}\" type=\"model\"{}{}>\n<mesh>\n<vertices>\n", nextId_,
                        nameAttribute(object.name),
                        palette_.isPlain ? "" : fmt::format(R"( pid="1" pindex="{}")", colour)));
        const Vec3 factor(variant.mirrored ? -scale_ : scale_, scale_, scale_);
        writeText(zip_, object.corners.size(), [&](size_t k, Text& text) {
            const auto printVertex = [&](const auto& at) {
                fmt::format_to(fmt::appender(text),
                               FMT_COMPILE("<vertex x=\"{}\" y=\"{}\" z=\"{}\"/>\n"), at.x, at.y,
                               at.z);
            };
            if (info_.origin == Vec3(0) && scale_ == 1)
                printVertex(Vec3f(factor) * object.corners[k]);
            else
                printVertex(factor * (info_.origin + Vec3(object.corners[k])));
        });
        zip_.write("</vertices>\n<triangles>\n");
        writeText(zip_, object.triangles.size(), [&](size_t k, Text& text) {
            const auto [a, b, c] = object.triangles[k];
            fmt::format_to(fmt::appender(text),
                           FMT_COMPILE("<triangle v1=\"{}\" v2=\"{}\" v3=\"{}\""), a,
                           variant.mirrored ? c : b, variant.mirrored ? b : c);
            if (!variant.colour && object.colours[k] != colour)
                fmt::format_to(fmt::appender(text), FMT_COMPILE(" pid=\"1\" p1=\"{}\""),
                               object.colours[k]);
            print(text, "/>\n");
        });
        zip_.write("</triangles>\n</mesh>\n</object>\n");
        return nextId_++;
    }

    std::string componentOf(const Object& object, Mat4 m, std::optional<size_t> colour) {
        const bool mirrored = glm::determinant(m) < 0;
        m[0] *= mirrored ? -1 : 1;
        m[3] *= scale_;
        std::string numbers;
        for (int column = 0; column < 4; ++column)
            numbers += fmt::format(" {} {} {}", m[column].x, m[column].y, m[column].z);
        return fmt::format("<component objectid=\"{}\" transform=\"{}\"/>\n",
                           idOf({&object, mirrored, colour}), numbers.substr(1));
    }

    size_t writeGroup(std::string_view name, std::string_view components) {
        zip_.write(fmt::format("<object id=\"{}\"{}>\n<components>\n{}</components>\n</object>\n",
                               nextId_, nameAttribute(name), components));
        return nextId_++;
    }

    /// An object for each node that shows something, children first as the format demands. Only the
    /// bodies carry a transform.
    std::optional<size_t> writeAssembly() {
        const std::vector<Mat4> worlds = worldTransforms(info_.nodes);
        std::vector<std::string> components(worlds.size() + 1); // The last is of the whole.
        for (size_t k = worlds.size(); k-- > 0;) {
            const Node& node = info_.nodes[k];
            for (const size_t body : node.bodies)
                if (const auto object = objects_.find(body); object != objects_.end())
                    components[k] += componentOf(object->second, worlds[k], palette_.ofNode[k]);
            if (!components[k].empty())
                components[node.parent.value_or(worlds.size())] += fmt::format(
                    "<component objectid=\"{}\"/>\n", writeGroup(node.name, components[k]));
        }
        return components.back().empty() ? std::nullopt
                                         : std::optional(writeGroup("", components.back()));
    }

    const MeshInfo& info_;
    Palette palette_;
    std::map<std::optional<size_t>, Object> objects_;
    double scale_;
    ZipWriter& zip_;
    std::map<Variant, size_t> ids_;
    size_t nextId_ = 2; ///< The colours are 1.
};

} // namespace

void write3mf(MeshSource& mesh, OutputFile& file) {
    constexpr std::uint64_t longestLine = 100;
    const MeshInfo& info = mesh.info();
    const auto [unit, scale] = unitFor(info.metresPerUnit);
    const auto recoloured = static_cast<std::uint64_t>(std::ranges::count_if(
        info.nodes, [](const Node& node) { return node.colour.has_value(); }));
    const std::uint64_t variants =
        info.nodes.empty() ? 1
                           : 2 + std::min<std::uint64_t>(recoloured, Palette(info).colours.size());

    ZipWriter zip;
    zip.begin("[Content_Types].xml");
    zip.write(fmt::format("{}{}", xmlHeader, contentTypes));
    zip.begin("_rels/.rels");
    zip.write(fmt::format("{}{}", xmlHeader, relationships));
    zip.begin("3D/3dmodel.model",
              longestLine * variants * (info.vertices + info.triangles) > UINT32_MAX);
    zip.write(
        fmt::format("{}<model unit=\"{}\" "
                    "xmlns=\"http://schemas.microsoft.com/3dmanufacturing/core/2015/02\" "
                    "xmlns:m=\"http://schemas.microsoft.com/3dmanufacturing/material/2015/02\">\n",
                    xmlHeader, unit));
    ModelWriter(mesh, scale, zip).write();
    zip.write("</model>\n");
    zip.finish(file);
}

} // namespace pqtess
