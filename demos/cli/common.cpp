#include "common.hpp"

#include "models/models.hpp"

namespace pqtess::cli {
namespace {

void applyShape(const ShapeArguments& given, Model& model) {
    const auto alongU = [&](Shape own) {
        return Shape{given.p1.value_or(given.p.value_or(own.p)),
                     given.q1.value_or(given.q.value_or(own.q))};
    };
    const auto alongV = [&](Shape own) {
        return Shape{given.p2.value_or(given.p.value_or(own.p)),
                     given.q2.value_or(given.q.value_or(own.q))};
    };
    std::size_t index = 0;
    try {
        for (; index < model.patches.size(); ++index) {
            Patch& patch = model.patches[index];
            patch.setShape(alongU(patch.shapeU()), alongV(patch.shapeV()));
        }
        for (Curve& curve : model.curves) {
            curve.setShape(alongU(curve.shape()));
            ++index;
        }
    } catch (const Error& error) {
        const bool onCurve = index >= model.patches.size();
        throw Error(error.kind(),
                    fmt::format("{} {}: {}", onCurve ? "curve" : "patch",
                                index - (onCurve ? model.patches.size() : 0), error.what()));
    }
}

const char* hintFor(const ShapeArguments& given, const Error& error) {
    const bool aboutP = std::string_view(error.what()).find("is above p") != std::string_view::npos;
    return aboutP && !given.q && !given.q1 && !given.q2
               ? "; give --q too, since only q/p shapes the model"
               : "";
}

} // namespace

Status statusOf(ErrorKind kind) {
    return kind == ErrorKind::Check                               ? CheckFailed
           : kind == ErrorKind::Input || kind == ErrorKind::Limit ? BadInput
                                                                  : Failure;
}

bool namesFolder(const std::string& output) {
    std::error_code missing;
    const std::filesystem::path path = pathOfName(output);
    return std::filesystem::is_directory(path, missing) || (!path.empty() && !path.has_filename());
}

void makeFolder(const std::string& output) {
    if (std::error_code error;
        !std::filesystem::create_directories(pathOfName(output), error) && error)
        throw Error(ErrorKind::Io,
                    fmt::format("cannot make the folder {}: {}", output, error.message()));
}

Status statusOf(std::span<const Diagnostic> diagnostics) {
    return std::ranges::count(diagnostics, Severity::Flaw, &Diagnostic::severity) > 0 ? CheckFailed
                                                                                      : Done;
}

void refuseIfStrict(const Arguments& arguments, std::span<const Diagnostic> diagnostics) {
    const auto flaw = std::ranges::find(diagnostics, Severity::Flaw, &Diagnostic::severity);
    if (arguments.mesh.strict && flaw != diagnostics.end())
        throw Error(ErrorKind::Check,
                    fmt::format("nothing is written, for the flaw {}", flaw->code));
}

NoteHandler sayAndKeepIn(std::vector<Diagnostic>& diagnostics) {
    return [&diagnostics](const Diagnostic& found) {
        say(found.message);
        diagnostics.push_back(found);
    };
}

Model readModel(const Arguments& arguments) {
    std::error_code ignored;
    const std::filesystem::path path = pathOfName(arguments.model);
    const bool isFile =
        std::filesystem::exists(path, ignored) && !std::filesystem::is_directory(path, ignored);
    const models::Builtin* builtin = isFile ? nullptr : models::find(arguments.model);
    if (!isFile && !builtin && path != "-" && !path.has_extension() && !path.has_parent_path())
        throw Error(
            ErrorKind::Input,
            fmt::format("'{}' is neither a file nor a built-in model; `pqtess models` lists those",
                        arguments.model));
    Model model =
        builtin ? builtin->make(arguments.time)
                : load(path, {arguments.inputFormat, say, arguments.mesh.keepGoing,
                              arguments.hidden, arguments.subdivide, arguments.mesh.tolerance});
    if (arguments.up || builtin)
        model.up = arguments.up.value_or(UpAxis::Z);
    if (!model.faces.empty() && arguments.shape.any())
        say(fmt::format(
            "(p,q) applies to patches and curves only, so it leaves this model's {} as they are",
            counted(model.faces.size(), "trimmed face")));
    try {
        applyShape(arguments.shape, model);
    } catch (const Error& error) {
        throw Error(error.kind(), fmt::format("{}: {}{}", arguments.model, error.what(),
                                              hintFor(arguments.shape, error)));
    }
    return model;
}

Shape shapeOf(const Arguments& arguments) {
    if (const auto p = arguments.shape.p; p && *p > 0 && *p < 1 && !arguments.shape.q)
        throw Error(
            ErrorKind::Input,
            fmt::format("q = 1 is above p = {}: the domain is 0 < q <= p; give --q too", *p));
    return {arguments.shape.p.value_or(1), arguments.shape.q.value_or(1)};
}

double parameterOf(const Arguments& arguments) {
    if (arguments.at.size() != 1)
        throw Error(ErrorKind::Input,
                    fmt::format("--at takes one parameter here, not {}", arguments.at.size()));
    return arguments.at[0];
}

MeshOptions meshOptions(const Arguments& arguments, Activity& activity) {
    MeshOptions options = arguments.mesh;
    options.creaseDegrees = arguments.crease.value_or(options.creaseDegrees);
    options.onNote = say;
    options.onProgress = std::bind_front(&Activity::update, &activity);
    return options;
}

void report(const Arguments& arguments, const Json& json, const std::string& text) {
    const std::string result =
        arguments.json ? json.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n" : text;
    const bool taken = arguments.output == "-" || arguments.output == "/dev/stdout";
    std::fwrite(result.data(), 1, result.size(), taken ? stderr : stdout);
}

std::uint64_t placedFaces(const Model& model) {
    std::vector<std::uint64_t> copies(model.bodies.size(), model.nodes.empty() ? 1 : 0);
    for (const Node& node : model.nodes)
        for (const std::size_t body : node.bodies)
            copies.at(body) += node.hidden ? 0 : 1;
    std::uint64_t count = 0;
    for (const Face& face : model.faces)
        count += !face.body ? 1 : model.bodies[*face.body].hidden ? 0 : copies.at(*face.body);
    return count;
}

std::string titleOf(const DeviceInfo& device) {
    return device.name + (device.type == DeviceType::Software ? ", a software driver" : "");
}

const char* nameOf(Backend backend) {
    return backend == Backend::Gpu ? "gpu" : backend == Backend::Cpu ? "cpu" : "reference";
}

std::string counted(std::uint64_t count, std::string_view one, std::string_view many) {
    std::string digits = std::to_string(count);
    for (std::size_t at = digits.size(); at > 3; at -= 3)
        digits.insert(digits.begin() + static_cast<std::ptrdiff_t>(at - 3), ',');
    return fmt::format("{} {}{}", digits, count == 1 || many.empty() ? one : many,
                       count != 1 && many.empty() ? "s" : "");
}

Json toJson(std::span<const Diagnostic> diagnostics) {
    Json list = Json::array();
    for (const Diagnostic& one : diagnostics) {
        Json entry{{"code", one.code},
                   {"severity", one.severity == Severity::Flaw ? "flaw" : "note"},
                   {"message", one.message}};
        for (const auto& [key, index] :
             {std::pair{"body", one.body}, {"face", one.face}, {"patch", one.patch}})
            if (index)
                entry[key] = *index;
        if (one.count > 0)
            entry["count"] = one.count;
        list.push_back(std::move(entry));
    }
    return list;
}

Json toJson(const Vec3& vector) {
    return {vector.x, vector.y, vector.z};
}

} // namespace pqtess::cli
