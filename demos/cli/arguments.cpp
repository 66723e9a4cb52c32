#include "commands.hpp"

#include <CLI/CLI.hpp>

#include <charconv>
#include <numeric>

namespace pqtess::cli {
namespace {

/// Declares one command and its options.
class Command {
public:
    Command(CLI::App& parent, Arguments& arguments, const char* name, const char* summary,
            const char* example, Status (*run)(const Arguments&))
        : app_(parent.add_subcommand(name, summary)), a_(arguments) {
        app_->footer(std::string("Example:\n  pqtess ") + example);
        app_->parse_complete_callback([&arguments, run] { arguments.command = run; });
        flag("--json", a_.json, "Print the result as JSON");
    }

    template <class T>
    CLI::Option* option(const char* name, T& value, const char* kind, const char* help) {
        return app_->add_option(name, value, help)->type_name(kind);
    }

    template <class T>
    CLI::Option* option(const char* name, std::optional<T>& value, const char* kind,
                        const char* help) {
        return app_
            ->add_option_function<T>(
                name, [&value](const T& given) { value = given; }, help)
            ->type_name(kind);
    }

    CLI::Option* list(const char* name, std::vector<double>& values, const char* kind,
                      const char* help) {
        return app_->add_option(name, values, help)
            ->delimiter(',')
            ->allow_extra_args(false)
            ->type_name(kind);
    }

    void flag(const char* name, bool& value, const char* help) {
        app_->add_flag(name, value, help);
    }

    template <class T>
    void choice(const char* name, T& value, const std::vector<std::pair<std::string, T>>& choices,
                const char* help) {
        std::string names;
        for (const auto& entry : choices)
            names += (names.empty() ? "" : "|") + entry.first;
        const auto choose = [=, &value](const std::string& given) {
            const auto found = std::find_if(choices.begin(), choices.end(), [&](const auto& entry) {
                return entry.first == given;
            });
            if (found == choices.end())
                throw CLI::ValidationError(name, "expected " + names + ", found '" + given + "'");
            value = found->second;
        };
        app_->add_option_function<std::string>(name, choose, help)->type_name(names);
    }

    /// N or NxM.
    template <class Store>
    void pair(const char* name, const char* kind, const char* help, Store store) {
        const auto read = [=](const std::string& given) {
            const char* end = given.data() + given.size();
            Segments counts;
            auto result = std::from_chars(given.data(), end, counts.u);
            counts.v = counts.u;
            if (result.ec == std::errc() && result.ptr != end &&
                (*result.ptr == 'x' || *result.ptr == 'X'))
                result = std::from_chars(result.ptr + 1, end, counts.v);
            if (result.ec == std::errc::result_out_of_range)
                throw CLI::ValidationError(name, given + " is far past the limit");
            if (result.ec != std::errc() || result.ptr != end)
                throw CLI::ValidationError(name, std::string("expected whole numbers as ") + kind +
                                                     ", found '" + given + "'");
            store(counts);
        };
        app_->add_option_function<std::string>(name, read, help)->type_name(kind);
    }

    void output(const char* help) { option("-o,--output", a_.output, "OUT", help)->required(); }

    /// How many models a command takes.
    enum Count { AtMostOne, One, Several };

    void model(Count count = One) {
        if (count == Several)
            option("MODEL", a_.models, "", "Files, - for standard input, or built-in models' names")
                ->required();
        else
            option("MODEL", a_.model, "",
                   "A file, - for standard input, or a built-in model's name")
                ->required(count == One);
        flag("--keep-going", a_.mesh.keepGoing, "Name and leave out faces that fail, and exit 1");
        flag("--subdivide", a_.subdivide, "Read an OBJ's polygons as a Catmull-Clark cage");
        flag("--hidden", a_.hidden, "Include what the file marks as invisible");
        choice("--input-format", a_.inputFormat,
               {{"json", ModelFormat::Json},
                {"bpt", ModelFormat::Bpt},
                {"obj", ModelFormat::Obj},
                {"newell", ModelFormat::Newell},
                {"cs184", ModelFormat::Cs184},
                {"geomview", ModelFormat::Geomview},
                {"bezierview", ModelFormat::BezierView},
                {"geomdl", ModelFormat::Geomdl},
                {"step", ModelFormat::Step},
                {"iges", ModelFormat::Iges}},
               "Instead of recognising the content");
        option("--time", a_.time, "SECONDS", "The moment of an animated built-in model");
    }

    void shape() {
        option("--p", a_.shape.p, "P", "Shape, with 0 < q <= p; overrides the file (default 1)");
        option("--q", a_.shape.q, "Q",
               "Only q/p matters, and q = p is classical Bezier (default 1)");
    }

    void shapedModel(Count count = One) {
        model(count);
        shape();
        option("--p1", a_.shape.p1, "P", "The same along u alone, and for curves");
        option("--q1", a_.shape.q1, "Q", "");
        option("--p2", a_.shape.p2, "P", "The same along v alone");
        option("--q2", a_.shape.q2, "Q", "");
    }

    void seams() {
        choice("--seams", a_.mesh.seams.mode,
               {{"seal", SeamMode::Seal}, {"smooth", SeamMode::Smooth}, {"exact", SeamMode::Exact}},
               "Close the seams that q < p tears (default), also keep joins smooth (default in "
               "view), or leave them");
        option("--seam-tolerance", a_.mesh.seams.tolerance, "SHARE",
               "Edges this close form a seam (default 1e-5 of the diagonal)");
        option("--sew-tolerance", a_.mesh.seams.sewTolerance, "S",
               "The widest gap across which loose faces are sewn; 0 for none (default 1/500 of the "
               "diagonal)");
    }

    void strict() { flag("--strict", a_.mesh.strict, "With any flaw, write nothing"); }

    void algorithm() {
        choice("--algorithm", a_.mesh.algorithm,
               {{"convex", Algorithm::Convex},
                {"first", Algorithm::First},
                {"second", Algorithm::Second}},
               "The de Casteljau recurrence; only convex (default) is stable");
    }

    void segments(const char* help) {
        pair("--segments", "N[xM]", help,
             [&mesh = a_.mesh](Segments counts) { mesh.segments = counts; });
    }

    void device() {
        option("--device", a_.tessellator.device, "INDEX|NAME",
               "A Vulkan device, as `pqtess devices` lists them");
    }
    void threads() {
        option("--threads", a_.tessellator.threads, "N",
               "For work on the host (default: every core)");
    }

    void meshing(Backend byDefault, const char* backendHelp) {
        app_->preparse_callback(
            [&options = a_.tessellator, byDefault](std::size_t) { options.backend = byDefault; });
        segments("An even grid on each patch and face");
        option("--tolerance", a_.mesh.tolerance, "D",
               "The proven distance from the surface (default 1/5000 of the diagonal)");
        option("--angle", a_.mesh.angleDegrees, "DEG",
               "Also limit the turn of the normal along an edge");
        option("--max-edge", a_.mesh.maxEdge, "L", "No edge of the mesh is longer");
        option("--max-triangles", a_.mesh.maxTriangles, "N",
               "Take the finest tolerance that fits, and report it")
            ->check(CLI::PositiveNumber);
        strict();
        seams();
        flag("--weld", a_.mesh.weld, "Share vertices along seams, except at creases");
        option("--crease", a_.crease, "DEG",
               "The angle above which --weld keeps normals apart (default 30)");
        flag("--uv", a_.mesh.uv, "Write each vertex's parameters");
        flag("--orient", a_.mesh.orient,
             "Wind each shell consistently, and turn closed ones outward");
        flag("--flip", a_.mesh.flip, "Reverse windings and normals");
        algorithm();
        choice("--backend", a_.tessellator.backend,
               {{"auto", Backend::Auto},
                {"gpu", Backend::Gpu},
                {"cpu", Backend::Cpu},
                {"reference", Backend::Reference}},
               backendHelp);
        device();
        threads();
    }

    void smoothByDefault() {
        app_->preparse_callback(
            [&seams = a_.mesh.seams](std::size_t) { seams.mode = SeamMode::Smooth; });
    }

    void up(const char* help) {
        choice<std::optional<UpAxis>>("--up", a_.up, {{"y", UpAxis::Y}, {"z", UpAxis::Z}}, help);
    }

    void picture() {
        using viewer::Shading;
        viewer::Options& p = a_.picture;
        pair("--size", "WxH", "In pixels (default 1280x800)", [&p](Segments size) {
            p.width = size.u;
            p.height = size.v;
        });
        choice("--shading", p.look.shading,
               {{"lit", Shading::Lit},
                {"wireframe", Shading::Wireframe},
                {"normals", Shading::Normals},
                {"patches", Shading::Patches},
                {"zebra", Shading::Zebra},
                {"gaussian", Shading::Gaussian},
                {"mean", Shading::Mean},
                {"error", Shading::Error}},
               "Default lit; gaussian and mean are curvatures; error maps the GPU's distance from "
               "the CPU's points");
        option("--pixels", p.look.pixels, "D", "The tolerance on the screen (default 0.5)");
        option("--segments", p.look.segments, "N", "An even grid instead, up to 256");
        option("--yaw", p.camera.yaw, "DEG", "The camera's turn about the up axis (default 30)");
        option("--pitch", p.camera.pitch, "DEG", "Its height above the horizon (default 20)");
        option("--zoom", p.zoom, "FACTOR", "1 fits the model");
        up("Default z, unless the model says y or is an OBJ");
        flag("--net", p.look.net, "Show the control net");
        flag("--back-faces", p.look.backFaces,
             "Paint back faces magenta, to find holes and turned patches");
        flag("--orthographic", p.camera.orthographic, "Look without perspective");
        choice("--section", p.look.sectionAxis, {{"x", 0}, {"y", 1}, {"z", 2}},
               "Cut away the nearer half along this axis");
        option("--explode", p.look.explode, "S",
               "Move the parts of an assembly from its middle, by this share");
        option("--budget", p.budgetMiB, "MIB",
               "Memory for the mesh; past it the mesh gets coarser (default 128)");
        seams();
        device();
    }

private:
    CLI::App* app_;
    Arguments& a_;
};

void declareTessellate(CLI::App& app, Arguments& a) {
    Command mesh(app, a, "tessellate", "Make a mesh",
                 "tessellate vase --p 0.8 --q 0.7 --tolerance 1e-3 -o vase.glb", tessellate);
    mesh.shapedModel(Command::Several);
    mesh.option("-o,--output", a.output, "OUT",
                "A file, a folder/, or - for standard output; without it the mesh is dropped");
    mesh.choice("--format", a.meshFormat.format,
                {{"glb", MeshFormat::Glb},
                 {"ply", MeshFormat::Ply},
                 {"obj", MeshFormat::Obj},
                 {"stl", MeshFormat::Stl},
                 {"3mf", MeshFormat::ThreeMf}},
                "Default: by the extension; glb for a folder, ply for a pipe");
    mesh.flag("--ascii", a.meshFormat.ascii, "Text instead of binary PLY or STL");
    mesh.choice("--units", a.meshFormat.metresPerUnit,
                {{"mm", 1e-3}, {"cm", 1e-2}, {"m", 1.0}, {"in", 0.0254}},
                "The unit of STL, PLY and OBJ; --tolerance stays in the model's");
    mesh.flag("--separate", a.separate, "One file for each body, into the folder -o");
    mesh.flag("--face-ids", a.mesh.faceIds, "Write each triangle's face, and the faces' names");
    mesh.flag("--edges", a.mesh.edges, "Write the model's edges as lines");
    mesh.up("The model's up axis, which glb turns to y (default z for CAD and built-in models)");
    mesh.meshing(Backend::Auto,
                 "auto (default) is cpu, or a hardware GPU for large jobs; gpu never falls back");
}

void declareChecks(CLI::App& app, Arguments& a) {
    Command check(app, a, "validate",
                  "Compare a back end with the reference; with no model, on random nets",
                  "validate shell --p 0.8 --q 0.5 --segments 32", validate);
    check.shapedModel(Command::AtMostOne);
    check.meshing(Backend::Gpu, "Default gpu");
    check.option("--max-position-error", a.limits.position, "SHARE",
                 "Of the diagonal (default 2e-6)");
    check.option("--max-normal-error", a.limits.normalDegrees, "DEG", "Default 0.1");
    check.option("--seed", a.seed, "N", "For the random nets");
    check.flag("--realtime", a.realtime, "Check frames of the real-time passes instead");
    check.option("--repeats", a.repeats, "N",
                 "Of each of those frames, to find races (default 100)");

    Command speed(app, a, "bench", "Measure each back end on this machine", "bench --degree 7",
                  bench);
    speed.option("--degree", a.degree, "N", "Default 3");
    speed.option("--patches", a.patches, "N", "Default 128 up to degree 3, and fewer above");
    speed.segments("Default 255");
    speed.shapedModel(Command::AtMostOne);
    speed.flag("--realtime", a.realtime,
               "Measure the real-time passes instead, on MODEL or on built-in ones");
    speed.device();
    speed.threads();

    Command both(app, a, "report", "Validate and measure this machine's GPU, for a bug report",
                 "report -o report.md", writeReport);
    both.option(
        "-o,--output", a.output, "OUT",
        "A file, or a folder/ for report.md and report.json; the default is standard output");
    both.option("--seconds", a.seconds, "S",
                "Size the work to end in about this time at most (default 240)")
        ->check(CLI::PositiveNumber);
    both.option("--patches", a.patches, "N", "For the offline kernels (default 128)");
    both.device();
}

void declareNetCommands(CLI::App& app, Arguments& a) {
    Command point(app, a, "eval", "One point of the unsealed shape, in double precision",
                  "eval sail --at 0.25,0.5 --q 0.6", eval);
    point.shapedModel();
    point.list("--at", a.at, "U,V|T", "Parameters in [0,1]: two for a patch, one for a curve")
        ->required();
    point.option("--patch", a.patch, "I", "From 0 (default 0)");
    point.option("--curve", a.curve, "I", "From 0 (default 0)");
    point.algorithm();
    point.flag("--levels", a.levels, "Also the points of every de Casteljau level");

    Command summary(app, a, "info", "Counts, units, bounds, seams and the assembly's tree",
                    "info ball --q 0.6", info);
    summary.shapedModel();
    summary.seams();

    Command nets(app, a, "convert", "Write control nets, after the operations below in their order",
                 "convert vase --q 0.8 --classical -o vase.bpt", convert);
    nets.shapedModel();
    nets.output("A file, or - for standard output");
    nets.choice("--format", a.modelFormat,
                {{"json", ModelFormat::Json}, {"bpt", ModelFormat::Bpt}, {"obj", ModelFormat::Obj}},
                "Default: by the extension, and json for standard output");
    nets.flag("--classical", a.classical,
              "The classical nets of the surface that gets tessellated");
    nets.seams();
    nets.strict();
    nets.pair("--elevate", "N[xM]", "Raise the degrees by this many steps",
              [&a](Segments steps) { a.elevate = steps; });
    nets.pair("--reduce", "N[xM]", "Lower them, by least squares, and report the error",
              [&a](Segments steps) { a.reduce = steps; });
    nets.list("--split", a.split, "U[,V]", "Cut patches at u, and at v if given, and curves at U");
    nets.list("--iso-u", a.curvesAtU, "U,...", "Replace each patch by its curves at these u");
    nets.list("--iso-v", a.curvesAtV, "V,...", "The same at these v");
    nets.flag("--boundaries", a.boundaries, "The same at its four sides");
}

CLI::App& group(CLI::App& app, const char* name, const char* summary, const char* example) {
    return *app.add_subcommand(name, summary)
                ->require_subcommand(1)
                ->footer(std::string("Example:\n  pqtess ") + example);
}

void declarePlots(CLI::App& app, Arguments& a) {
    const char* example = "plot basis --degree 3 --p 0.8 --q 0.5 -o basis.svg";
    CLI::App& plot = group(app, "plot", "Figures as SVG", example);
    Command basis(plot, a, "basis", "The basis functions", example, plotBasis);
    basis.option("--degree", a.degree, "N", "Default 3");
    basis.shape();
    Command curves(plot, a, "curves", "A model's curves and their control polygons",
                   "plot curves arch --q 0.25,0.5,1 --at 0.6 -o arch.svg", plotCurves);
    curves.model();
    curves.option("--p", a.shape.p, "P", "Overrides the file");
    curves.list("--q", a.family, "Q,...", "Several give a family of curves");
    curves.list("--at", a.at, "T", "Show the de Casteljau construction here");
    curves.algorithm();
    for (Command* command : {&basis, &curves}) {
        command->output("An SVG file, or - for standard output");
        command->option("--title", a.title, "TEXT", "Above the figure");
    }
}

void declareCalculus(CLI::App& app, Arguments& a) {
    const char* example = "calc numbers 5 2 --p 0.8 --q 0.5";
    CLI::App& calc = group(app, "calc", "The (p,q)-calculus and the paper's matrices", example);
    Command numbers(calc, a, "numbers", "The integer [N], its factorial, and the binomial with K",
                    example, calcNumbers);
    numbers.option("N", a.n, "", "A whole number")->required();
    numbers.option("K", a.k, "", "From 0 to N");
    Command basis(calc, a, "basis", "The basis functions and their derivatives",
                  "calc basis --degree 3 --at 0.5 --q 0.5", calcBasis);
    Command bernstein(calc, a, "operator", "The Bernstein polynomial of a function",
                      "calc operator sqrt --degree 12 --at 0.5 --q 0.9", calcOperator);
    bernstein
        .option("FUNCTION", a.function, "",
                "one, t, square, sqrt, exp, sine (of pi t) or kink (|2t - 1|)")
        ->required();
    Command levels(calc, a, "levels", "The matrix of each de Casteljau level",
                   "calc levels --degree 3 --at 0.5 --q 0.5", calcLevels);
    levels.algorithm();
    Command elevation(calc, a, "elevation", "The matrix of degree elevation",
                      "calc elevation --degree 2 --steps 2 --q 0.5", calcElevation);
    elevation.option("--steps", a.steps, "N", "Default 1");
    for (Command* command : {&basis, &bernstein, &levels, &elevation})
        command->option("--degree", a.degree, "N", "Default 3");
    for (Command* command : {&basis, &bernstein, &levels})
        command->list("--at", a.at, "T", "In [0,1]")->required();
    for (Command* command : {&numbers, &basis, &bernstein, &levels, &elevation})
        command->shape();
}

void declarePictures(CLI::App& app, Arguments& a) {
    Command picture(app, a, "render", "Draw a picture, with no display",
                    "render shell --shading wireframe -o shell.png", render);
    picture.shapedModel();
    picture.output("A .png or .jpg file, or - for PNG on standard output");
    picture.picture();
    picture.strict();
    Command window(app, a, "view", "Open the viewer; `view regatta` is a demo of real time",
                   "view vase --net", view);
    window.shapedModel(Command::AtMostOne);
    window.picture();
    window.smoothByDefault();
    window.flag("--animate", a.picture.animate, "Start with the shape moving");
    window.option("--frames", a.picture.frames, "N", "Exit after this many frames");
}

/// Levenshtein's.
std::size_t editDistance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t k = 1; k < row.size(); ++k)
            diagonal = std::exchange(row[k], std::min({row[k] + 1, row[k - 1] + 1,
                                                       diagonal + (letter == b[k - 1] ? 0 : 1)}));
    }
    return row.back();
}

void declareLists(CLI::App& app, Arguments& a) {
    const Command deviceList(app, a, "devices", "List the Vulkan devices", "devices", devices);
    const Command modelList(app, a, "models", "List the built-in models", "models", listModels);
}

/// Nothing if the first word is a command or an option.
std::optional<std::string> complaintAbout(const CLI::App& app, const std::string& word) {
    std::pair<std::size_t, std::string> nearest{SIZE_MAX, ""};
    for (const CLI::App* command : app.get_subcommands({})) {
        const std::string& name = command->get_name();
        nearest = std::min(nearest, {word.size() > 2 && word != name && name.starts_with(word)
                                         ? 1
                                         : editDistance(word, name),
                                     name});
    }
    if (nearest.first == 0 || word.starts_with('-'))
        return std::nullopt;
    const bool isClose = nearest.first <= 1 + nearest.second.size() / 4;
    return "there is no command '" + word +
           (isClose ? "'; did you mean '" + nearest.second + "'?" : "'; `pqtess help` lists them");
}

} // namespace

std::optional<Status> parseArguments(std::vector<std::string> words, Arguments& arguments) {
    CLI::App app("Watertight meshes of CAD models, NURBS and (p,q)-Bezier surfaces, within a "
                 "proven tolerance.",
                 "pqtess");
    app.set_version_flag("--version", "pqtess " PQTESS_VERSION);
    app.require_subcommand(0, 1);
    app.get_formatter()->column_width(32);
#if CLI11_VERSION_MAJOR > 2 || CLI11_VERSION_MINOR >= 6
    // It would break the examples into lines of its own.
    app.get_formatter()->enable_description_formatting(false);
    app.get_formatter()->enable_footer_formatting(false);
#endif
    declareTessellate(app, arguments);
    // Scripts run that one in loops, and declaring the others takes as long as meshing a small
    // part.
    if (words.size() < 2 || words[1] != "tessellate")
        for (const auto declare : {declareChecks, declareNetCommands, declarePlots, declareCalculus,
                                   declarePictures, declareLists})
            declare(app, arguments);
    app.footer(
        "Example:\n  pqtess tessellate vase -o vase.glb\n\n`pqtess COMMAND --help` has the options "
        "of each.\n"
        "Exit status: 0 done, 1 a check failed, 2 bad usage or input, 3 a device or I/O failure.");
    // `help COMMAND` is `COMMAND --help`.
    if (!words.empty())
        words.erase(words.begin());
    if (!words.empty() && words[0] == "help") {
        words.erase(words.begin());
        words.emplace_back("--help");
    }
    if (const auto complaint = words.empty() ? std::nullopt : complaintAbout(app, words[0])) {
        std::cerr << "pqtess: " << *complaint << "\n";
        return BadInput;
    }
    try {
        app.parse(std::vector(words.rbegin(), words.rend()));
    } catch (const CLI::Success& request) {
        app.exit(request);
        return Done;
    } catch (const CLI::ParseError& error) {
        std::cerr << "pqtess: " << error.what() << " (see --help)\n";
        return BadInput;
    }
    if (arguments.command)
        return std::nullopt;
    std::cerr << app.help();
    return BadInput;
}

} // namespace pqtess::cli
