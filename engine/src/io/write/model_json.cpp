// Writes pqtess's own format. Members that have their default are left out.
#include "geometry/net.hpp"
#include "io/json.hpp"
#include "io/model_formats.hpp"

#include <fmt/ranges.h>

namespace pqtess {
namespace {

std::string pointsText(std::span<const Vec4> points, bool rational) {
    // JSON parsers read -0 as an integer, which has no sign.
    const auto number = [](double x) {
        return x == 0 && std::signbit(x) ? "-0.0" : fmt::format("{}", x);
    };
    std::string text;
    for (const Vec4& p : points)
        text += fmt::format("{}[{}, {}, {}{}]", text.empty() ? "" : ", ", number(p.x), number(p.y),
                            number(p.z), rational ? ", " + number(p.w) : "");
    return fmt::format("[{}]", text);
}

std::string shapeText(Shape shape) {
    return fmt::format(R"("p": {}, "q": {})", shape.p, shape.q);
}

std::string nameText(const std::string& name) {
    return name.empty() ? "" : "\"name\": " + jsonString(name) + ", ";
}

std::string lookText(const PatchLook& look) {
    std::string text;
    if (look.colour)
        text += fmt::format(R"("colour": [{}, {}, {}], )", look.colour->r, look.colour->g,
                            look.colour->b);
    if (look.alpha != 1)
        text += fmt::format(R"("alpha": {}, )", look.alpha);
    for (size_t k = 0; look.uvs && k < 4; ++k)
        text += fmt::format("{}[{}, {}]{}, ", k == 0 ? R"("uvs": [)" : "", (*look.uvs)[k].x,
                            (*look.uvs)[k].y, k == 3 ? "]" : "");
    return text;
}

std::string itemText(const Patch& patch) {
    std::string text = fmt::format(R"({{{}"u": {{{}}}, "v": {{{}}}, "points": [)",
                                   nameText(patch.name()) + lookText(patch.look()),
                                   shapeText(patch.shapeU()), shapeText(patch.shapeV()));
    const auto width = static_cast<size_t>(patch.degreeV()) + 1;
    for (size_t first = 0; first < patch.points().size(); first += width)
        text += (first == 0 ? "\n   " : ",\n   ") +
                pointsText(patch.points().subspan(first, width), patch.rational());
    return text + "]}";
}

std::string itemText(const Curve& curve) {
    return fmt::format(R"({{{}{}, "points": {}}})", nameText(curve.name()),
                       shapeText(curve.shape()), pointsText(curve.points(), curve.rational()));
}

/// A JSON object on one line.
class Members {
public:
    Members& add(const char* key, const std::string& value, bool wanted = true) {
        if (wanted)
            text_ += fmt::format("{}\"{}\": {}", text_.empty() ? "" : ", ", key, value);
        return *this;
    }
    Members& flag(const char* key, bool value) { return add(key, "true", value); }
    Members& index(const char* key, const std::optional<size_t>& value) {
        return add(key, std::to_string(value.value_or(0)), value.has_value());
    }
    Members& name(const std::string& value) {
        return add("name", jsonString(value), !value.empty());
    }
    Members& paint(const std::optional<Colour>& colour, float alpha) {
        const Colour rgb = colour.value_or(Colour(0));
        return add("colour", fmt::format("[{}, {}, {}]", rgb.r, rgb.g, rgb.b), colour.has_value())
            .add("alpha", fmt::to_string(alpha), alpha != 1);
    }
    std::string text() const { return "{" + text_ + "}"; }

private:
    std::string text_;
};

template <class Range>
std::string listText(const Range& items) {
    return fmt::format("[{}]", fmt::join(items, ", "));
}

std::string itemText(const SplineCurve& curve) {
    return curve.points.empty()
               ? "null"
               : Members()
                     .add("degree", std::to_string(curve.degree))
                     .add("knots", listText(curve.knots))
                     .add("points", pointsText(curve.points, hasWeights(curve.points)))
                     .text();
}

std::string itemText(const SplineSurface& surface) {
    return Members()
        .add("degree_u", std::to_string(surface.degreeU))
        .add("degree_v", std::to_string(surface.degreeV))
        .add("knots_u", listText(surface.knotsU))
        .add("knots_v", listText(surface.knotsV))
        .add("points", pointsText(surface.points, hasWeights(surface.points)))
        .text();
}

std::string itemText(const Face& face) {
    std::vector<std::string> loops;
    for (const Loop& loop : face.loops) {
        std::vector<std::string> uses;
        for (const EdgeUse& use : loop)
            uses.push_back(
                Members()
                    .index("edge", use.edge)
                    .flag("reversed", use.reversed)
                    .add("trim", use.trim ? itemText(*use.trim) : "", use.trim.has_value())
                    .text());
        loops.push_back(listText(uses));
    }

    return Members()
        .name(face.name)
        .index("body", face.body)
        .add("entity", std::to_string(face.entity), face.entity != 0)
        .add("kind", jsonString(nameOf(face.kind)), face.kind != SurfaceKind::Spline)
        .paint(face.colour, face.alpha)
        .flag("reversed", face.reversed)
        .flag("in_cavity", face.inCavity)
        .add("gap", fmt::to_string(face.gap), face.gap != 0)
        .add("loops", listText(loops), !loops.empty())
        .add("surface", itemText(face.surface), !face.surface.points.empty())
        .text();
}

std::string itemText(const Body& body) {
    return Members()
        .name(body.name)
        .flag("loose", body.loose)
        .flag("solid", body.solid)
        .flag("hidden", body.hidden)
        .add("resolution", fmt::to_string(body.resolution), body.resolution != 0)
        .text();
}

std::string itemText(const Node& node) {
    const Mat4 rows = glm::transpose(node.transform);
    return Members()
        .name(node.name)
        .index("parent", node.parent)
        .add("transform", pointsText(std::array{rows[0], rows[1], rows[2]}, true),
             node.transform != Mat4(1))
        .add("bodies", listText(node.bodies), !node.bodies.empty())
        .paint(node.colour, node.alpha)
        .flag("hidden", node.hidden)
        .text();
}

std::string itemText(const Diagnostic& flaw) {
    return Members()
        .add("code", jsonString(flaw.code))
        .add("message", jsonString(flaw.message))
        .index("body", flaw.body)
        .index("face", flaw.face)
        .index("patch", flaw.patch)
        .add("count", std::to_string(flaw.count))
        .text();
}

template <class Item>
void writeList(const char* key, const std::vector<Item>& items, OutputFile& file) {
    file.write(fmt::format(",\n \"{}\": [", key));
    for (const Item& item : items)
        file.write((&item == items.data() ? "\n  " : ",\n  ") + itemText(item));
    file.write("]");
}

} // namespace

void writeModelFile(const Model& model, OutputFile& file) {
    file.write(R"({"format": "pqtess", "version": 3)");
    writeList("patches", model.patches, file);
    writeList("curves", model.curves, file);
    if (model.metresPerUnit > 0)
        file.write(fmt::format(",\n \"metres_per_unit\": {}", model.metresPerUnit));
    if (model.up)
        file.write(fmt::format(",\n \"up\": \"{}\"", model.up == UpAxis::Y ? "y" : "z"));
    if (model.gap > 0)
        file.write(fmt::format(",\n \"gap\": {}", model.gap));
    if (model.seamTolerance)
        file.write(fmt::format(",\n \"seam_tolerance\": {}", *model.seamTolerance));
    const auto writeAny = [&](const char* key, const auto& items) {
        if (!items.empty())
            writeList(key, items, file);
    };
    writeAny("nodes", model.nodes);
    writeAny("bodies", model.bodies);
    writeAny("faces", model.faces);
    writeAny("edges", model.edges);
    writeAny("flaws", flawsAmong(model.diagnostics));
    file.write("}\n");
}

} // namespace pqtess
