#include "common.hpp"

#include <map>

namespace pqtess::cli {
namespace {

using Tally = std::map<std::string, std::size_t>;

Tally degreesOf(const Model& model) {
    Tally counts;
    for (const Patch& patch : model.patches)
        ++counts[fmt::format("{}x{}{}", patch.degreeU(), patch.degreeV(),
                             patch.rational() ? " rational" : "")];
    for (const Curve& curve : model.curves)
        ++counts[fmt::format("{}{}", curve.degree(), curve.rational() ? " rational" : "")];
    return counts;
}

Tally kindsOf(const Model& model) {
    Tally counts;
    for (const Face& face : model.faces)
        ++counts[pqtess::nameOf(face.kind)];
    return counts;
}

std::string lineOf(const char* label, const Tally& tally) {
    std::string text;
    for (const auto& [name, count] : tally)
        text += fmt::format("{}{} ({})", text.empty() ? "" : ", ", name, count);
    return text.empty() ? text : fmt::format("{:9} {}\n", label, text);
}

/// Indented, with like siblings on one line. A name cannot break its line or steer the terminal.
class TreeText {
public:
    explicit TreeText(const Model& model) : nodes_(model.nodes), children_(nodes_.size() + 1) {
        for (std::size_t k = 0; k < nodes_.size(); ++k)
            children_[nodes_[k].parent.value_or(nodes_.size())].push_back(k);
        addChildren(nodes_.size(), 0);
        text += linesLeft_ < 0 ? "          ... (--json has all of it)\n" : "";
    }

    std::string text;

private:
    void addChildren(std::size_t parent, std::size_t depth) {
        const auto keyOf = [&](std::size_t k) {
            return std::tuple(nodes_[k].name, nodes_[k].bodies, children_[k].size());
        };
        std::map<decltype(keyOf(0)), std::size_t> copies;
        for (const std::size_t k : children_[parent])
            ++copies[keyOf(k)];
        for (const std::size_t k : children_[parent]) {
            const std::size_t count = std::exchange(copies[keyOf(k)], 0);
            if (count == 0 || --linesLeft_ < 0)
                continue;
            std::string name = nodes_[k].name.empty() ? "(no name)" : nodes_[k].name;
            std::ranges::replace_if(
                name, [](unsigned char c) { return c < ' '; }, ' ');
            text += fmt::format("{:{}}{}{}{}\n", text.empty() ? "tree" : "", 10 + 2 * depth,
                                count > 1 ? fmt::format("{} x ", count) : "", name,
                                nodes_[k].bodies.empty()
                                    ? ""
                                    : ": " + counted(nodes_[k].bodies.size(), "body", "bodies"));
            addChildren(k, depth + 1);
        }
    }

    const std::vector<Node>& nodes_;
    std::vector<std::vector<std::size_t>> children_; ///< The roots are last.
    int linesLeft_ = 200;
};

Json treeOf(const Model& model) {
    Json nodes = Json::array();
    for (const Node& node : model.nodes) {
        Json bodies = Json::array();
        for (const std::size_t body : node.bodies)
            bodies.push_back(model.bodies[body].name);
        nodes.push_back({{"name", node.name},
                         {"parent", node.parent ? Json(*node.parent) : Json()},
                         {"bodies", bodies}});
    }
    return nodes;
}

std::string unitOf(const Model& model) {
    return model.metresPerUnit == 1e-3 ? "mm" : fmt::format("{} m", model.metresPerUnit);
}

} // namespace

Status info(const Arguments& arguments) {
    const Model model = readModel(arguments);
    const Bounds box = model.bounds();
    const SeamReport s = inspectSeams(model, arguments.mesh.seams);
    const Tally degrees = degreesOf(model), kinds = kindsOf(model);
    const std::uint64_t faces = placedFaces(model);

    std::string text = "content   ";
    if (faces > 0)
        text += fmt::format(
            "{}{}, {}", counted(faces, "face"),
            faces > model.faces.size() ? fmt::format(" (copies of {})", model.faces.size()) : "",
            counted(s.bodies, "closed body", "closed bodies"));
    if (faces == 0 || !degrees.empty())
        text += fmt::format("{}{}, {}", faces > 0 ? ", " : "",
                            counted(model.patches.size(), "patch", "patches"),
                            counted(model.curves.size(), "curve"));
    text += "\n" + lineOf("degrees", degrees) + lineOf("kinds", kinds);
    text += model.metresPerUnit > 0 ? fmt::format("units     {}\n", unitOf(model)) : "";
    text +=
        fmt::format("{:9} ({:.6g}, {:.6g}, {:.6g}) to ({:.6g}, {:.6g}, {:.6g}), diagonal {:.6g}\n",
                    faces > 0 ? "bounds" : "net", box.min.x, box.min.y, box.min.z, box.max.x,
                    box.max.y, box.max.z, box.diagonal());
    if (!model.patches.empty() || faces > 0) {
        text += fmt::format("edges     {} shared, {} open, {} collapsed\n", s.shared, s.open,
                            s.collapsed);
        text += fmt::format("seams     {} torn, {} inconsistently wound, {} with over two sides\n",
                            s.torn, s.inconsistent, s.nonManifold);
        text += s.torn > 0
                    ? fmt::format("tears     gaps of up to {:.3g}, and moves of up to {:.3g}\n",
                                  s.gapDistance, s.moveDistance)
                    : "";

        text += model.patches.empty()
                    ? ""
                    : fmt::format("crease    {:.2f} degrees at worst\n", s.worstCreaseDegrees);
    }
    if (s.smoothed > 0)
        text += fmt::format("smooth    {} kept, by moves of up to {:.3g}\n",
                            counted(s.smoothed, "join"), s.moveDistance);
    text += TreeText(model).text;
    report(arguments,
           {{"patches", model.patches.size()},
            {"curves", model.curves.size()},
            {"faces", faces},
            {"bodies", s.bodies},
            {"degrees", degrees},
            {"kinds", kinds},
            {"units", model.metresPerUnit > 0 ? Json(unitOf(model)) : Json()},
            {"tree", treeOf(model)},
            {"bounds",
             {{"min", toJson(box.min)}, {"max", toJson(box.max)}, {"diagonal", box.diagonal()}}},
            {"seams",
             {{"shared", s.shared},
              {"open", s.open},
              {"torn", s.torn},
              {"collapsed", s.collapsed},
              {"inconsistent", s.inconsistent},
              {"non_manifold", s.nonManifold},
              {"gap_distance", s.gapDistance},
              {"move_distance", s.moveDistance},
              {"smoothed", s.smoothed},
              {"worst_crease_degrees", s.worstCreaseDegrees}}}},
           text);
    return Done;
}

} // namespace pqtess::cli
