#include "common.hpp"

namespace pqtess::cli {

Status tessellate(const Arguments& arguments) {
    const auto start = std::chrono::steady_clock::now();
    const auto elapsed = [&] {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    };
    const Model model = readModel(arguments);
    const double reading = elapsed();
    Tessellator tessellator(arguments.tessellator);
    const StreamReport made = [&] {
        Activity activity;
        const MeshOptions options = meshOptions(arguments, activity);
        return arguments.output.empty()
                   ? tessellator.stream(model, options, [](const MeshInfo&, const MeshChunk&) {})
                   : tessellator.write(model, options, arguments.output, arguments.meshFormat);
    }();

    const MeshInfo& mesh = made.info;
    std::string text =
        fmt::format("{}: {}", arguments.output.empty() ? "not written" : arguments.output,
                    counted(mesh.vertices, "vertex", "vertices"));
    text += mesh.triangles > 0 ? ", " + counted(mesh.triangles, "triangle") : "";
    text += mesh.lines > 0 ? ", " + counted(mesh.lines, "line") : "";
    text += mesh.tolerance > 0 ? fmt::format(", within {:.3g}", mesh.tolerance) : "";
    text += fmt::format("\n{:.3f} s on {}: {}\n", elapsed(), nameOf(tessellator.backend()),
                        tessellator.device());
    report(arguments,
           {{"backend", nameOf(tessellator.backend())},
            {"device", tessellator.device()},
            {"patches", model.patches.size()},
            {"curves", model.curves.size()},
            {"vertices", mesh.vertices},
            {"triangles", mesh.triangles},
            {"lines", mesh.lines},
            {"tolerance", mesh.tolerance > 0 ? Json(mesh.tolerance) : Json()},
            {"origin", toJson(mesh.origin)},
            {"seconds",
             {{"read", reading},
              {"plan", made.planSeconds},
              {"evaluate", made.evaluateSeconds},
              {"write", made.writeSeconds},
              {"total", elapsed()}}}},
           text);
    return Done;
}

} // namespace pqtess::cli
