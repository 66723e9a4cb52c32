// The commands that only look: eval, info, devices and models.

#include "common.hpp"
#include "models/models.hpp"

#include <map>

namespace pqtess::cli {
namespace {

template <class Item>
const Item& pick(const std::vector<Item>& items, std::optional<std::size_t> index, const char* one,
                 const char* many) {
    if (items.empty())
        throw Error(
            ErrorKind::Input,
            fmt::format("the model has no {}; --at takes U,V for a patch and T for a curve", many));
    if (index.value_or(0) >= items.size())
        throw Error(ErrorKind::Input,
                    fmt::format("there is no {} {}: the model has {}, from 0", one,
                                index.value_or(0), counted(items.size(), one, many)));
    return items[index.value_or(0)];
}

class PointReport {
public:
    void add(const char* name, const Vec3& v) {
        if (!std::isfinite(v.x + v.y + v.z))
            throw Error(ErrorKind::Check, fmt::format("the {} is not finite", name));
        json[name] = toJson(v);
        text += fmt::format("{:10} {} {} {}\n", name, v.x, v.y, v.z);
    }

    void addLevels(const std::vector<std::vector<Vec4>>& levels, bool rational) {
        for (std::size_t level = 0; level < levels.size(); ++level) {
            text += fmt::format("level {:<4}", level);
            for (const Vec4& p : levels[level]) {
                const std::span coordinates(&p.x, rational ? 4 : 3);
                json["levels"][level].push_back(
                    std::vector(coordinates.begin(), coordinates.end()));
                text += fmt::format(" ({:.9g})", fmt::join(coordinates, ", "));
            }
            text += "\n";
        }
    }

    Json json = Json::object();
    std::string text;
};

Json degreesOf(const Model& model, std::string& text) {
    std::map<std::string, std::size_t> counts;
    for (const Patch& patch : model.patches)
        ++counts[fmt::format("{}x{}{}", patch.degreeU(), patch.degreeV(),
                             patch.rational() ? " rational" : "")];
    for (const Curve& curve : model.curves)
        ++counts[fmt::format("{}{}", curve.degree(), curve.rational() ? " rational" : "")];
    for (const auto& [degree, count] : counts)
        text += fmt::format("{}{} ({})", text.empty() ? "" : ", ", degree, count);
    return counts;
}

const char* typeName(DeviceType type) {
    constexpr std::array names{"discrete", "integrated", "virtual", "other", "software"};
    return names.at(static_cast<std::size_t>(type));
}

} // namespace

Status eval(const Arguments& arguments) {
    const std::vector<double>& at = arguments.at;
    if (at.size() > 2 || (at.size() == 2 && arguments.curve) || (at.size() == 1 && arguments.patch))
        throw Error(ErrorKind::Input, "--at takes U,V for a patch and T for a curve");
    const Model model = readModel(arguments);
    const Algorithm algorithm = arguments.mesh.algorithm;
    PointReport result;
    if (at.size() == 2) {
        const Patch& patch = pick(model.patches, arguments.patch, "patch", "patches");
        const SurfacePoint point = evaluate(patch, at[0], at[1], algorithm);
        result.add("position", point.position);
        result.add("du", point.du);
        result.add("dv", point.dv);
        result.add("normal", point.normal);
        if (arguments.levels)
            result.addLevels(deCasteljauLevels(patch, at[0], at[1], algorithm), patch.rational());
    } else {
        const Curve& curve = pick(model.curves, arguments.curve, "curve", "curves");
        const CurvePoint point = evaluate(curve, parameterOf(arguments), algorithm);
        result.add("position", point.position);
        result.add("derivative", point.derivative);
        if (arguments.levels)
            result.addLevels(deCasteljauLevels(curve, at[0], algorithm), curve.rational());
    }
    report(arguments, result.json, result.text);
    return Done;
}

Status info(const Arguments& arguments) {
    const Model model = readModel(arguments);
    const Bounds box = model.bounds();
    const SeamReport s = inspectSeams(model, arguments.mesh.seams);
    std::string degreeText;
    const Json degrees = degreesOf(model, degreeText);
    std::string text = fmt::format("content   {}, {}\ndegrees   {}\n",
                                   counted(model.patches.size(), "patch", "patches"),
                                   counted(model.curves.size(), "curve"), degreeText);
    text += fmt::format(
        "net       ({:.6g}, {:.6g}, {:.6g}) to ({:.6g}, {:.6g}, {:.6g}), diagonal {:.6g}\n",
        box.min.x, box.min.y, box.min.z, box.max.x, box.max.y, box.max.z, box.diagonal());
    if (!model.patches.empty()) {
        text += fmt::format("edges     {} shared, {} open, {} collapsed\n", s.shared, s.open,
                            s.collapsed);
        text += fmt::format("seams     {} torn, {} inconsistently wound, {} with over two sides\n",
                            s.torn, s.inconsistent, s.nonManifold);
        text += s.torn > 0 ? fmt::format("tears     at equal parameters, gaps of up to {:.3g} and "
                                         "moves of up to {:.3g}\n",
                                         s.largestGap, s.largestMove)
                           : "";
        text += fmt::format("crease    {:.2f} degrees at worst\n", s.worstCreaseDegrees);
    }
    report(arguments,
           {{"patches", model.patches.size()},
            {"curves", model.curves.size()},
            {"degrees", degrees},
            {"bounds",
             {{"min", toJson(box.min)}, {"max", toJson(box.max)}, {"diagonal", box.diagonal()}}},
            {"seams",
             {{"shared", s.shared},
              {"open", s.open},
              {"torn", s.torn},
              {"collapsed", s.collapsed},
              {"inconsistent", s.inconsistent},
              {"non_manifold", s.nonManifold},
              {"largest_gap", s.largestGap},
              {"largest_move", s.largestMove},
              {"worst_crease_degrees", s.worstCreaseDegrees}}}},
           text);
    return Done;
}

Status devices(const Arguments& arguments) {
    Json list;
    std::string text;
    const int best = findDevice().index;
    for (const DeviceInfo& device : listDevices()) {
        list.push_back({{"index", device.index},
                        {"name", device.name},
                        {"driver", device.driver},
                        {"type", typeName(device.type)},
                        {"default", device.index == best}});
        text += fmt::format("{}  {} [{}], {}{}\n", device.index, device.name, device.driver,
                            typeName(device.type), device.index == best ? ", the default" : "");
    }
    report(arguments, {{"devices", list}}, text);
    return Done;
}

Status listModels(const Arguments& arguments) {
    Json list;
    std::string text;
    for (const models::Builtin& builtin : models::all()) {
        const Model model = builtin.make(0);
        list.push_back({{"name", builtin.name},
                        {"description", builtin.description},
                        {"patches", model.patches.size()},
                        {"curves", model.curves.size()},
                        {"animated", builtin.animated}});
        text +=
            fmt::format("{:6} {:>15}  {}\n", builtin.name,
                        model.patches.empty() ? counted(model.curves.size(), "curve")
                                              : counted(model.patches.size(), "patch", "patches"),
                        builtin.description);
    }
    report(arguments, {{"models", list}}, text);
    return Done;
}

} // namespace pqtess::cli
