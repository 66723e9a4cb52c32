#include "common.hpp"

namespace pqtess::cli {
namespace {

Json toJson(const VertexPlace& place) {
    return place.onCurve ? Json{{"curve", place.index}, {"t", place.u}}
                         : Json{{place.onFace ? "face" : "patch", place.index},
                                {"u", place.u},
                                {"v", place.v}};
}

std::string toText(const VertexPlace& place) {
    return place.onCurve ? fmt::format("curve {} at t = {:.6g}", place.index, place.u)
                         : fmt::format("{} {} at ({:.6g}, {:.6g})", place.onFace ? "face" : "patch",
                                       place.index, place.u, place.v);
}

Findings checkModel(Tessellator& tessellator, const Model& model, const MeshOptions& options,
                    const ValidationLimits& limits) {
    const ValidationReport r = tessellator.validate(model, options, limits);
    std::string text =
        fmt::format("compared   {} and {}\n", counted(r.vertices, "vertex", "vertices"),
                    counted(r.triangles, "triangle"));
    text +=
        fmt::format("positions  {:.3g} of the diagonal (limit {:g}), RMS {:.3g}; worst on {}\n",
                    r.positionError, limits.position, r.rmsPositionError, toText(r.worstPosition));
    if (r.triangles > 0) {
        text += fmt::format("normals    {:.3g} degrees (limit {:g}); worst on {}\n",
                            r.normalErrorDegrees, limits.normalDegrees, toText(r.worstNormal));
        text += fmt::format("undefined  {}, checked for length only: there |Su x Sv| / |(Su, Sv)| "
                            "< (m + n) / 8192 of the net's radius\n",
                            counted(r.undefinedNormals, "normal"));
    }
    text += fmt::format("wrong      {}; {} not finite\n", counted(r.wrongTriangles, "triangle"),
                        counted(r.notFinite, "vertex", "vertices"));
    text += fmt::format("seams      {} with other bits than on another side\n",
                        counted(r.crackedVertices, "vertex", "vertices"));
    text += fmt::format(
        "facing     {} against the normals{}\n", counted(r.backwardTriangles, "triangle"),
        r.backwardTriangles > 0 && options.segments ? ", as an even grid may have" : "");
    return {cli::toJson(r), text};
}

} // namespace

Json toJson(const ValidationReport& result) {
    return {{"passed", result.passed},
            {"position_error", result.positionError},
            {"rms_position_error", result.rmsPositionError},
            {"normal_error_degrees", result.normalErrorDegrees},
            {"worst_position", toJson(result.worstPosition)},
            {"worst_normal", toJson(result.worstNormal)},
            {"vertices", result.vertices},
            {"triangles", result.triangles},
            {"undefined_normals", result.undefinedNormals},
            {"not_finite", result.notFinite},
            {"wrong_triangles", result.wrongTriangles},
            {"cracked_vertices", result.crackedVertices},
            {"backward_triangles", result.backwardTriangles}};
}

Status validate(const Arguments& arguments) {
    if (arguments.realtime) {
        Findings found{{{"cases", Json::array()}}, ""};
        const bool passed =
            checkRealtime(arguments, HUGE_VAL, [&](const Json& row, const std::string& line) {
                if (!row.is_null())
                    found.json["cases"].push_back(row);
                found.text += line;
            });
        found.json.update(
            {{"passed", passed}, {"device", findDevice(arguments.tessellator.device).name}});
        report(arguments, found.json, found.text + (passed ? "passed\n" : "FAILED\n"));
        return passed ? Done : CheckFailed;
    }
    if (arguments.model.empty() && arguments.shape.any())
        throw Error(ErrorKind::Input,
                    "the sweep chooses its own p and q; name a model to check these");
    const Model model = arguments.model.empty() ? Model() : readModel(arguments);
    Tessellator tessellator(arguments.tessellator);
    Findings outcome = [&] {
        Activity activity;
        const MeshOptions options = meshOptions(arguments, activity);
        return arguments.model.empty() ? sweep(tessellator, options, arguments)
                                       : checkModel(tessellator, model, options, arguments.limits);
    }();
    const bool passed = outcome.json["passed"];
    outcome.json.update(
        {{"backend", nameOf(tessellator.backend())}, {"device", tessellator.device()}});
    report(arguments, outcome.json,
           fmt::format("{:10} {}\n{}{}\n", nameOf(tessellator.backend()), tessellator.device(),
                       outcome.text, passed ? "passed" : "FAILED"));
    return passed ? Done : CheckFailed;
}

} // namespace pqtess::cli
