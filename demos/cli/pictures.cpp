// render and view.

#include "common.hpp"

namespace pqtess::cli {
namespace {

viewer::Options pictureOptions(const Arguments& arguments) {
    viewer::Options options = arguments.picture;
    options.device = arguments.tessellator.device;
    options.seams = arguments.mesh.seams;
    return options;
}

/// A picture shows the faces that it can.
Model modelToDraw(Arguments arguments) {
    arguments.mesh.keepGoing = true;
    return viewer::withUsualUp(readModel(arguments), arguments.model);
}

/// As with built-in models, a file of that name comes first.
bool asksForRegatta(const Arguments& arguments) {
    std::error_code ignored;
    if (arguments.model != "regatta" ||
        std::filesystem::exists(pathOfName(arguments.model), ignored))
        return false;
    const viewer::Look& look = arguments.picture.look;
    if (!std::isfinite(arguments.time))
        throw Error(ErrorKind::Input, "the time must be finite");
    if (arguments.shape.any() || look.net || look.backFaces ||
        look.shading > viewer::Shading::Wireframe || arguments.picture.zoom != 1 ||
        arguments.picture.camera != viewer::Orbit{})
        say("the regatta has its own shapes and camera, and is shaded lit or wireframe; other such "
            "options have no effect");
    return true;
}

} // namespace

Status render(const Arguments& arguments) {
    const bool regatta = asksForRegatta(arguments);
    const Model model = regatta ? Model() : modelToDraw(arguments);
    const viewer::Shading shading = regatta ? viewer::Shading::Lit : arguments.picture.look.shading;
    if (!model.faces.empty() && shading == viewer::Shading::Error)
        throw Error(ErrorKind::Input, "trimmed faces are drawn from a mesh of the CPU, so there is "
                                      "no error to show; `pqtess validate` compares the GPU");
    std::vector<Diagnostic> diagnostics = model.diagnostics;
    const auto judge = [&](const viewer::Statistics& frame) {
        std::ranges::for_each(frame.diagnostics, sayAndKeepIn(diagnostics));
        refuseIfStrict(arguments, diagnostics);
    };
    const viewer::Statistics drawn =
        regatta
            ? viewer::renderRegatta(arguments.time, pictureOptions(arguments),
                                    pathOfName(arguments.output))
            : viewer::render(model, pictureOptions(arguments), pathOfName(arguments.output), judge);
    if (drawn.detail < 1)
        say(fmt::format("the mesh has {:.0f}% of the detail that was asked for{}",
                        100 * drawn.detail,
                        model.faces.empty() ? "; --budget gives it more memory" : ""));
    Json json{{"device", drawn.device},
              {"triangles", drawn.triangles},
              {"lines", drawn.lines},
              {"detail", drawn.detail},
              {"diagnostics", toJson(diagnostics)}};
    std::string text =
        fmt::format("{}: {}, {} on {}\n", arguments.output, counted(drawn.triangles, "triangle"),
                    counted(drawn.lines, "line"), drawn.device);
    if (shading == viewer::Shading::Gaussian || shading == viewer::Shading::Mean)
        text += "from blue through white to red: " + viewer::curvatureLegend(shading, drawn) + "\n";
    if (shading == viewer::Shading::Error) {
        json["position_error"] = drawn.largestError;
        text += fmt::format("the scale runs from 0 (dark blue) to {:.2g} of the diagonal (yellow), "
                            "the largest error\n",
                            drawn.largestError);
    }
    report(arguments, json, text);
    return statusOf(diagnostics);
}

Status view([[maybe_unused]] const Arguments& arguments) {
#ifdef PQTESS_HAS_WINDOW
    Arguments named = arguments;
    if (named.model.empty())
        named.model = "vase";
    const viewer::Statistics last =
        asksForRegatta(arguments)
            ? viewer::viewRegatta(arguments.time, pictureOptions(arguments))
            : viewer::view(modelToDraw(named), named.model, pictureOptions(arguments));
    report(arguments,
           {{"device", last.device},
            {"triangles", last.triangles},
            {"lines", last.lines},
            {"detail", last.detail}},
           "");
    return Done;
#else
    throw Error(ErrorKind::Device,
                "this pqtess was built without its window; `pqtess render` draws to a file");
#endif
}

} // namespace pqtess::cli
