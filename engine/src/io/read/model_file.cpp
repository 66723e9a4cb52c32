// Reads pqtess's own format.

#include "geometry/assembly.hpp"
#include "geometry/bspline.hpp"
#include "io/json.hpp"
#include "io/model_formats.hpp"
#include "support/encoding.hpp"
#include "support/limits.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace pqtess {
namespace {

constexpr size_t version = 3;

class ModelFileReader {
public:
    explicit ModelFileReader(const Source& source) : source_(source) {}

    Model read(const JsonValue& root) {
        if (root.has("format") && root.at("format").text() != "pqtess")
            root.at("format").mismatch("\"pqtess\"");
        const size_t found = root.has("version") ? root.at("version").wholeNumber() : version;
        if (found > version)
            fail(ErrorKind::Input,
                 "it is version {} of the format, and this pqtess reads up to {}; use a newer one",
                 found, version);
        if (found == 0)
            root.at("version").mismatch("a version from 1");
        if (found == 1)
            checkKeys(root, {"format", "version", "patches", "curves"});
        else
            checkKeys(root, {"format", "version", "patches", "curves", "faces", "edges", "bodies",
                             "nodes", "metres_per_unit", "up", "flaws", "gap", "seam_tolerance"});

        Model model;
        forEach(root, "patches", [&](const JsonValue& patch) { readPatch(patch, model); });
        forEach(root, "curves", [&](const JsonValue& curve) { readCurve(curve, model); });
        model.gap = root.has("gap") ? root.at("gap").number() : 0;
        if (root.has("seam_tolerance"))
            model.seamTolerance = root.at("seam_tolerance").number();
        if (model.seamTolerance.value_or(0) < 0)
            root.at("seam_tolerance").mismatch("a share of the diagonal");
        if (model.gap < 0)
            root.at("gap").mismatch("a length");
        if (found > 1)
            readSolids(root, model);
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
                source_.report(code::reading, "{}: ignored the unknown key {}", object.path(),
                               quote(entry.key()));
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
        checkKeys(patch, {"points", "u", "v", "name", "colour", "alpha", "uvs"});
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
        PatchLook look;
        readPaint(patch, look.colour, look.alpha);
        if (patch.has("uvs")) {
            std::vector<Vec4> uvs;
            appendPoints(patch.at("uvs"), uvs);
            if (uvs.size() != 4)
                patch.at("uvs").mismatch("four pairs [u,v]");
            look.uvs = {uvs[0], uvs[1], uvs[2], uvs[3]};
        }
        patch.placing([&] { model.patches.back().setLook(look); });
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

    static bool flagOf(const JsonValue& object, const char* key) {
        if (object.has(key) && !object.at(key).raw().is_boolean())
            object.at(key).mismatch("true or false");
        return object.has(key) && object.at(key).raw().get<bool>();
    }

    static std::optional<size_t> indexOf(const JsonValue& object, const char* key) {
        return object.has(key) ? std::optional(object.at(key).wholeNumber()) : std::nullopt;
    }

    static int degreeOf(const JsonValue& degree) {
        const size_t value = degree.wholeNumber();
        if (value < 1 || value > maxDegree)
            degree.mismatch(fmt::format("a degree from 1 to the limit of {}", maxDegree));
        return static_cast<int>(value);
    }

    SplineCurve curveOf(const JsonValue& object) {
        checkKeys(object, {"degree", "knots", "points"});
        SplineCurve curve{degreeOf(object.at("degree")), object.at("knots").numbers()};
        appendPoints(object.at("points"), curve.points);
        object.placing([&] { checkSpline(curve); });
        return curve;
    }

    SplineSurface surfaceOf(const JsonValue& object) {
        checkKeys(object, {"degree_u", "degree_v", "knots_u", "knots_v", "points"});
        SplineSurface surface{degreeOf(object.at("degree_u")), degreeOf(object.at("degree_v")),
                              object.at("knots_u").numbers(), object.at("knots_v").numbers()};
        appendPoints(object.at("points"), surface.points);
        object.placing([&] { checkSpline(surface); });
        return surface;
    }

    static SurfaceKind kindOf(const JsonValue& name) {
        for (int kind = 0; kind <= static_cast<int>(SurfaceKind::Offset); ++kind)
            if (name.text() == pqtess::nameOf(static_cast<SurfaceKind>(kind)))
                return static_cast<SurfaceKind>(kind);
        name.mismatch("a kind of surface, such as \"spline\" or \"plane\"");
    }

    static void readPaint(const JsonValue& object, std::optional<Colour>& colour, float& alpha) {
        if (object.has("colour")) {
            const std::vector<double> rgb = object.at("colour").numbers();
            if (rgb.size() != 3 || std::ranges::min(rgb) < 0 || std::ranges::max(rgb) > 1)
                object.at("colour").mismatch("red, green and blue from 0 to 1");
            colour = Colour(rgb[0], rgb[1], rgb[2]);
        }
        const double given = object.has("alpha") ? object.at("alpha").number() : 1;
        if (given < 0 || given > 1)
            object.at("alpha").mismatch("a number from 0 to 1");
        alpha = static_cast<float>(given);
    }

    Face faceOf(const JsonValue& object) {
        checkKeys(object, {"surface", "loops", "reversed", "name", "colour", "body", "kind",
                           "entity", "in_cavity", "gap", "alpha"});
        Face face{.reversed = flagOf(object, "reversed"),
                  .name = nameOf(object),
                  .body = indexOf(object, "body"),
                  .kind = object.has("kind") ? kindOf(object.at("kind")) : SurfaceKind::Spline,
                  .entity = indexOf(object, "entity").value_or(0),
                  .inCavity = flagOf(object, "in_cavity"),
                  .gap = object.has("gap") ? object.at("gap").number() : 0};
        // Only a face that could not be read from its CAD file may lack a surface.
        if (object.has("surface") || face.entity == 0)
            face.surface = surfaceOf(object.at("surface"));
        readPaint(object, face.colour, face.alpha);
        forEach(object, "loops", [&](const JsonValue& loop) {
            face.loops.emplace_back();
            for (size_t k = 0; k < loop.arraySize(); ++k) {
                const JsonValue use = loop.at(k);
                checkKeys(use, {"edge", "reversed", "trim"});
                face.loops.back().push_back(
                    {indexOf(use, "edge"), flagOf(use, "reversed"),
                     use.has("trim") ? std::optional(curveOf(use.at("trim"))) : std::nullopt});
            }
        });
        return face;
    }

    Node nodeOf(const JsonValue& object) {
        checkKeys(object, {"name", "parent", "transform", "bodies", "colour", "alpha", "hidden"});
        Node node{nameOf(object), indexOf(object, "parent")};
        readPaint(object, node.colour, node.alpha);
        node.hidden = flagOf(object, "hidden");
        if (object.has("transform")) {
            const JsonValue rows = object.at("transform");
            for (size_t row = 0; row < 3; ++row) {
                if (rows.arraySize() != 3 || rows.at(row).arraySize() != 4)
                    rows.mismatch("three rows of four numbers");
                for (int column = 0; column < 4; ++column)
                    node.transform[column][static_cast<int>(row)] =
                        rows.at(row).numbers()[static_cast<size_t>(column)];
            }
        }
        forEach(object, "bodies",
                [&](const JsonValue& body) { node.bodies.push_back(body.wholeNumber()); });
        return node;
    }

    void readSolids(const JsonValue& root, Model& model) {
        forEach(root, "faces", [&](const JsonValue& face) { model.faces.push_back(faceOf(face)); });
        forEach(root, "edges", [&](const JsonValue& edge) {
            model.edges.push_back(edge.raw().is_null() ? SplineCurve{} : curveOf(edge));
        });
        forEach(root, "nodes", [&](const JsonValue& node) { model.nodes.push_back(nodeOf(node)); });
        forEach(root, "bodies", [&](const JsonValue& body) {
            checkKeys(body, {"name", "loose", "solid", "hidden", "resolution"});
            model.bodies.push_back({nameOf(body), flagOf(body, "loose"), flagOf(body, "solid"),
                                    flagOf(body, "hidden"),
                                    body.has("resolution") ? body.at("resolution").number() : 0});
        });
        forEach(root, "flaws", [&](const JsonValue& flaw) {
            checkKeys(flaw, {"code", "message", "body", "face", "patch", "count"});
            model.diagnostics.push_back(
                {flaw.at("code").text(), Severity::Flaw, printable(flaw.at("message").text()),
                 indexOf(flaw, "body"), indexOf(flaw, "face"), indexOf(flaw, "patch"),
                 indexOf(flaw, "count").value_or(0)});
        });
        model.metresPerUnit = root.has("metres_per_unit") ? root.at("metres_per_unit").number() : 0;
        if (root.has("up")) {
            const std::string up = root.at("up").text();
            if (up != "y" && up != "z")
                root.at("up").mismatch(R"("y" or "z")");
            model.up = up == "y" ? UpAxis::Y : UpAxis::Z;
        }
        checkStructure(model);
    }

    const Source& source_;
    std::set<std::string> warned_;
};

} // namespace

Model readModelFile(const JsonValue& root, const Source& source) {
    return ModelFileReader(source).read(root);
}

} // namespace pqtess
