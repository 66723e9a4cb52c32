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

} // namespace

Status render(const Arguments& arguments) {
    const viewer::Statistics drawn =
        viewer::render(readModel(arguments), pictureOptions(arguments), arguments.output);
    if (drawn.detail < 1)
        say(fmt::format(
            "the mesh has {:.0f}% of the detail that was asked for; --budget gives it more memory",
            100 * drawn.detail));
    Json json{{"device", drawn.device},
              {"triangles", drawn.triangles},
              {"lines", drawn.lines},
              {"detail", drawn.detail}};
    std::string text =
        fmt::format("{}: {}, {} on {}\n", arguments.output, counted(drawn.triangles, "triangle"),
                    counted(drawn.lines, "line"), drawn.device);
    if (arguments.picture.look.shading == viewer::Shading::Error) {
        json["position_error"] = drawn.largestError;
        text += fmt::format("the scale runs from 0 (dark blue) to {:.2g} of the diagonal (yellow), "
                            "the largest error\n",
                            drawn.largestError);
    }
    report(arguments, json, text);
    return Done;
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
