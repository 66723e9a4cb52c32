// render and view.

#include "common.hpp"

namespace pqtess::cli {
namespace {

viewer::Options pictureOptions(const Arguments& arguments) {
    viewer::Options options = arguments.picture;
    options.device = arguments.tessellator.device;
    options.seams = arguments.mesh.seams;
    options.keepGoing = arguments.mesh.keepGoing;
    return options;
}

} // namespace

Status render(const Arguments& arguments) {
    refuseOverwriting(arguments.model, arguments.output);
    const Model model = readModel(arguments);
    const viewer::Shading shading = arguments.picture.look.shading;
    if (!model.faces.empty() && shading == viewer::Shading::Error)
        throw Error(ErrorKind::Input, "trimmed faces are drawn from a mesh of the CPU, so there is "
                                      "no error to show; `pqtess validate` compares the GPU");
    const viewer::Statistics drawn =
        viewer::render(model, pictureOptions(arguments), arguments.output);
    for (const std::string& note : drawn.notes)
        say(note);
    if (drawn.detail < 1)
        say(fmt::format("the mesh has {:.0f}% of the detail that was asked for{}",
                        100 * drawn.detail,
                        model.faces.empty() ? "; --budget gives it more memory" : ""));
    Json json{{"device", drawn.device},
              {"triangles", drawn.triangles},
              {"lines", drawn.lines},
              {"detail", drawn.detail}};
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
    return drawn.failedFaces > 0 ? CheckFailed : Done;
}

Status view([[maybe_unused]] const Arguments& arguments) {
#ifdef PQTESS_HAS_WINDOW
    Arguments named = arguments;
    if (named.model.empty())
        named.model = "vase";
    const viewer::Statistics last =
        viewer::view(readModel(named), named.model, pictureOptions(arguments));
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
