#include "common.hpp"
#include "separate.hpp"
#include "threads.hpp"

#include <chrono>
#include <map>

namespace pqtess::cli {
namespace {

struct Tessellated {
    Json json;
    std::string text;
    Status status;
};

/// With every copy in an assembly counted.
MeshPart placedTotals(const MeshInfo& mesh) {
    std::map<std::size_t, std::uint64_t> copies;
    for (const Node& node : mesh.nodes)
        for (const std::size_t body : node.bodies)
            ++copies[body];
    MeshPart total;
    for (const MeshPart& part : mesh.parts) {
        const std::uint64_t times = part.body && !mesh.nodes.empty() ? copies[*part.body] : 1;
        total.vertices += times * part.vertices;
        total.triangles += times * part.triangles;
        total.lines += times * part.lines;
    }
    return total;
}

std::string summaryOf(const MeshInfo& mesh, const MeshPart& total) {
    const char* unit = mesh.metresPerUnit == 1e-3 ? " mm" : "";
    std::string text = counted(total.vertices, "vertex", "vertices");
    text += total.triangles > 0 ? ", " + counted(total.triangles, "triangle") : "";
    text += total.triangles > mesh.triangles
                ? fmt::format(" (copies of {})", counted(mesh.triangles, "triangle"))
                : "";
    text += total.lines > 0 ? ", " + counted(total.lines, "line") : "";
    text += mesh.tolerance > 0 ? fmt::format(", within {:.3g}{}", mesh.tolerance, unit) : "";
    if (std::ranges::count(mesh.faces, false, &FaceRun::isPatch) > 0)
        text += fmt::format("{} the model's own gap of {:.2g}{}",
                            mesh.tolerance > 0 ? " plus" : ", with", mesh.gap, unit);
    return text;
}

std::string extensionFor(MeshFormat format) {
    constexpr std::array names{".glb", ".glb", ".ply", ".obj", ".stl", ".3mf"};
    return names.at(static_cast<std::size_t>(format));
}

Tessellated tessellateOne(const Arguments& arguments, std::optional<Tessellator>& tessellator) {
    const auto start = std::chrono::steady_clock::now();
    const auto elapsed = [&] {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    };
    const Model model = readModel(arguments);
    const double reading = elapsed();
    if (!tessellator)
        tessellator.emplace(arguments.tessellator);
    std::vector<Diagnostic> diagnostics = model.diagnostics;
    StreamReport made;
    try {
        Activity activity;
        MeshOptions options = meshOptions(arguments, activity);
        options.instanced = true;
        options.onNote = sayAndKeepIn(diagnostics);
        if (arguments.separate)
            made = writeSeparately(*tessellator, model, options, pathOfName(arguments.output),
                                   extensionFor(arguments.meshFormat.format), arguments.meshFormat);
        else
            made =
                arguments.output.empty()
                    ? tessellator->stream(model, options, [](const MeshInfo&, const MeshChunk&) {})
                    : tessellator->write(model, options, pathOfName(arguments.output),
                                         arguments.meshFormat);
    } catch (const Error& error) {
        // A script that asks for --strict and --json wants to know which flaws refused the mesh.
        if (arguments.mesh.strict && error.kind() == ErrorKind::Check && !diagnostics.empty())
            report(arguments, {{"model", arguments.model}, {"diagnostics", toJson(diagnostics)}},
                   "");
        throw;
    }

    const MeshInfo& mesh = made.info;
    const MeshPart total = placedTotals(mesh);
    return {{{"backend", nameOf(tessellator->backend())},
             {"device", tessellator->device()},
             {"patches", model.patches.size()},
             {"faces", placedFaces(model)},
             {"curves", model.curves.size()},
             {"vertices", total.vertices},
             {"triangles", total.triangles},
             {"lines", total.lines},
             {"tolerance", mesh.tolerance > 0 ? Json(mesh.tolerance) : Json()},
             {"gap", mesh.gap},
             {"open_edges", mesh.openEdges},
             {"failed_faces", mesh.failedFaces.size()},
             {"diagnostics", toJson(diagnostics)},
             {"origin", toJson(mesh.origin)},
             {"seconds",
              {{"read", reading},
               {"plan", made.planSeconds},
               {"evaluate", made.evaluateSeconds},
               {"write", made.writeSeconds},
               {"total", elapsed()}}}},
            fmt::format("{}: {}\n{:.3f} s on {}: {}\n",
                        arguments.output.empty() ? "not written" : arguments.output,
                        summaryOf(mesh, total), elapsed(), nameOf(tessellator->backend()),
                        tessellator->device()),
            statusOf(diagnostics)};
}

/// One for each model. All are checked before any is written.
std::vector<std::string> outputsFor(const Arguments& arguments) {
    const std::filesystem::path output = pathOfName(arguments.output);
    const bool isFolder = namesFolder(arguments.output);
    const bool several = arguments.models.size() > 1 && !output.empty();
    if (arguments.separate &&
        (output.empty() || output == "-" || (!isFolder && output.has_extension())))
        throw Error(ErrorKind::Input, "--separate needs a folder for its files, such as -o parts/, "
                                      "and --format for their kind");
    if (several && !isFolder && (output.has_extension() || output == "-"))
        throw Error(
            ErrorKind::Input,
            fmt::format("several models need a folder for their output, such as meshes/, not {}",
                        arguments.output));
    for (const std::string& model : arguments.models)
        InputGuard::protect(pathOfName(model));
    std::vector<std::string> outputs;
    for (const std::string& model : arguments.models) {
        const std::filesystem::path name = pathOfName(model).stem() +=
            arguments.separate ? "" : extensionFor(arguments.meshFormat.format);
        const std::string path = (isFolder && !arguments.separate) || several
                                     ? nameOfPath(output / name)
                                     : arguments.output;
        if (const auto taken = std::ranges::find(outputs, path); taken != outputs.end() && several)
            throw Error(
                ErrorKind::Input,
                fmt::format("{} and {} would both be written to {}",
                            arguments.models[static_cast<std::size_t>(taken - outputs.begin())],
                            model, path));
        InputGuard::check(pathOfName(path));
        outputs.push_back(path);
    }
    if (isFolder || several || arguments.separate)
        makeFolder(arguments.output);
    return outputs;
}

void noteIdleOptions(const Arguments& arguments, const std::string& output) {
    std::string format = arguments.meshFormat.format != MeshFormat::Auto
                             ? extensionFor(arguments.meshFormat.format)
                             : nameOfPath(pathOfName(output).extension());
    std::ranges::transform(format, format.begin(), [](unsigned char c) { return std::tolower(c); });
    const auto idle = [](bool isIdle, const char* option, const char* reason) {
        if (isIdle)
            say(fmt::format("{} has no effect {}", option, reason));
    };
    idle(arguments.crease && !arguments.mesh.weld, "--crease", "without --weld");
    idle(arguments.mesh.weld && format == ".stl", "--weld", "on STL, which has no shared vertices");
    idle(arguments.mesh.weld && format == ".3mf", "--weld", "on 3MF, which is always welded");
    const bool onlyTriangles = format == ".stl" || format == ".3mf";
    idle(arguments.mesh.faceIds && onlyTriangles, "--face-ids", "on STL or 3MF");
    idle(arguments.mesh.edges && onlyTriangles, "--edges", "on STL or 3MF");
    idle(arguments.meshFormat.metresPerUnit > 0 && (format == ".glb" || format == ".3mf"),
         "--units", "on glb or 3MF, which state their own unit");
    idle(arguments.up && format != ".glb", "--up",
         "here: only glb is turned, and other formats keep the axes");
    idle(arguments.meshFormat.ascii && format == ".obj", "--ascii", "on OBJ, which is always text");
    idle(arguments.meshFormat.ascii && output.empty(), "--ascii", "without -o");
    idle(arguments.meshFormat.format != MeshFormat::Auto && output.empty(), "--format",
         "without -o");
}

} // namespace

Status tessellate(const Arguments& arguments) {
    const std::vector<std::string> outputs = outputsFor(arguments);
    noteIdleOptions(arguments, outputs[0]);
    startThreads();
    std::optional<Tessellator> tessellator;
    Status worst = Done;
    Arguments one = arguments;
    for (std::size_t k = 0; k < outputs.size(); ++k) {
        one.model = arguments.models[k];
        one.output = outputs[k];
        try {
            Tessellated result = tessellateOne(one, tessellator);
            if (outputs.size() > 1)
                result.json["model"] = one.model;
            report(one, result.json, result.text);
            worst = std::max(worst, result.status);
        } catch (const Error& error) {
            // One bad file does not cost the others their meshes.
            if (outputs.size() == 1 || error.kind() == ErrorKind::Cancelled)
                throw;
            const bool named =
                std::string_view(error.what()).find(one.model) != std::string_view::npos;
            say(named ? error.what() : fmt::format("{}: {}", one.model, error.what()));
            worst = std::max(worst, statusOf(error.kind()));
        } catch (const InternalError& error) {
            say(fmt::format("{}: {}", one.model, error.what()));
            worst = Failure;
        }
    }
    return worst;
}

} // namespace pqtess::cli
