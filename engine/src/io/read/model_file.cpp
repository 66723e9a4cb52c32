// pqtess's own format.

#include "io/json.hpp"
#include "io/model_formats.hpp"
#include "support/limits.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace pqtess {
namespace {

constexpr size_t version = 1;

class ModelFileReader {
public:
    explicit ModelFileReader(const Source& source) : source_(source) {}

    Model read(const JsonValue& root) {
        if (root.has("format") && root.at("format").text() != "pqtess")
            root.at("format").mismatch("\"pqtess\"");
        if (const size_t found = root.has("version") ? root.at("version").wholeNumber() : version;
            found > version)
            fail(ErrorKind::Input,
                 "it is version {} of the format, and this pqtess reads up to {}; use a newer one",
                 found, version);
        else if (found == 0)
            root.at("version").mismatch("a version from 1");
        checkKeys(root, {"format", "version", "patches", "curves"});
        Model model;
        forEach(root, "patches", [&](const JsonValue& patch) { readPatch(patch, model); });
        forEach(root, "curves", [&](const JsonValue& curve) { readCurve(curve, model); });
        return model;
    }

private:
    template <class Read>
    static void forEach(const JsonValue& root, const char* key, const Read& read) {
        if (!root.has(key))
            return;
        const JsonValue list = root.at(key);
        if (list.arraySize() > maxPatches)
            fail(ErrorKind::Limit, "{} {} are past the limit of {}", list.arraySize(), key,
                 maxPatches);
        for (size_t k = 0; k < list.arraySize(); ++k)
            read(list.at(k));
    }

    /// Warns once of each unknown key, and of no more than a screenful.
    void checkKeys(const JsonValue& object, std::initializer_list<std::string_view> known) {
        if (!object.raw().is_object())
            object.mismatch("an object");
        for (const auto& entry : object.raw().items())
            if (std::ranges::find(known, entry.key()) == known.end() && warned_.size() < 20 &&
                warned_.insert(entry.key()).second)
                note(source_.onNote, "{}: {}: ignored the unknown key {}", source_.name,
                     object.path(), quote(entry.key()));
    }

    static void appendPoints(const JsonValue& list, std::vector<Vec4>& points) {
        for (size_t k = 0; k < list.arraySize(); ++k) {
            const JsonValue point = list.at(k);
            if (!point.raw().is_array() || point.arraySize() < 2 || point.arraySize() > 4)
                point.mismatch("a point [x,y], [x,y,z] or [wx,wy,wz,w]");
            points.emplace_back(0, 0, 0, 1);
            for (size_t axis = 0; axis < point.arraySize(); ++axis)
                points.back()[static_cast<int>(axis)] = point.at(axis).number();
        }
    }

    static Shape shapeOf(const JsonValue& object) {
        return {object.has("p") ? object.at("p").number() : 1,
                object.has("q") ? object.at("q").number() : 1};
    }

    Shape shapeOf(const JsonValue& patch, const char* direction) {
        if (!patch.has(direction))
            return {};
        checkKeys(patch.at(direction), {"p", "q"});
        return shapeOf(patch.at(direction));
    }

    static std::string nameOf(const JsonValue& object) {
        return object.has("name") ? object.at("name").text() : "";
    }

    void readPatch(const JsonValue& patch, Model& model) {
        checkKeys(patch, {"points", "u", "v", "name"});
        const JsonValue rows = patch.at("points");
        std::vector<Vec4> points;
        for (size_t i = 0; i < rows.arraySize(); ++i) {
            const JsonValue row = rows.at(i);
            if (row.arraySize() != rows.at(size_t{0}).arraySize())
                row.mismatch(fmt::format("{} points, as in the first row; the net is ragged",
                                         rows.at(size_t{0}).arraySize()));
            appendPoints(row, points);
        }
        if (points.empty())
            rows.mismatch("at least 2 x 2 points");
        const auto degreeU = static_cast<int>(rows.arraySize()) - 1;
        const auto degreeV = static_cast<int>(points.size() / rows.arraySize()) - 1;
        const Shape u = shapeOf(patch, "u");
        const Shape v = shapeOf(patch, "v");
        const std::string name = nameOf(patch);
        patch.placing(
            [&] { model.patches.emplace_back(degreeU, degreeV, std::move(points), u, v, name); });
    }

    void readCurve(const JsonValue& curve, Model& model) {
        checkKeys(curve, {"points", "p", "q", "name"});
        std::vector<Vec4> points;
        appendPoints(curve.at("points"), points);
        if (points.size() < 2)
            curve.at("points").mismatch("at least 2 points");
        const Shape shape = shapeOf(curve);
        const std::string name = nameOf(curve);
        curve.placing([&] { model.curves.emplace_back(std::move(points), shape, name); });
    }

    const Source& source_;
    std::set<std::string> warned_;
};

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

std::string itemText(const Patch& patch) {
    std::string text =
        fmt::format(R"({{{}"u": {{{}}}, "v": {{{}}}, "points": [)", nameText(patch.name()),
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

template <class Item>
void writeList(const char* key, const std::vector<Item>& items, OutputFile& file) {
    file.write(fmt::format(",\n \"{}\": [", key));
    for (const Item& item : items)
        file.write((&item == items.data() ? "\n  " : ",\n  ") + itemText(item));
    file.write("]");
}

} // namespace

Model readModelFile(const JsonValue& root, const Source& source) {
    return ModelFileReader(source).read(root);
}

void writeModelFile(const Model& model, OutputFile& file) {
    file.write(fmt::format(R"({{"format": "pqtess", "version": {})", version));
    writeList("patches", model.patches, file);
    writeList("curves", model.curves, file);
    file.write("}\n");
}

} // namespace pqtess
