// The commands that only look: eval, devices and models.

#include "common.hpp"
#include "models/models.hpp"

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
                        {"faces", model.faces.size()},
                        {"animated", builtin.animated}});
        text +=
            fmt::format("{:6} {:>15}  {}\n", builtin.name,
                        !model.faces.empty()    ? counted(model.faces.size(), "face")
                        : model.patches.empty() ? counted(model.curves.size(), "curve")
                                                : counted(model.patches.size(), "patch", "patches"),
                        builtin.description);
    }
    report(arguments, {{"models", list}}, text);
    return Done;
}

} // namespace pqtess::cli
