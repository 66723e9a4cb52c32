#include "common.hpp"

#include <random>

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
            {"wrong_triangles", result.wrongTriangles}};
}

struct Outcome {
    Json json;
    std::string text;
};

Outcome checkModel(Tessellator& tessellator, const Model& model, const MeshOptions& options,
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
    return {toJson(r), text};
}

/// A patch and a curve. It uses the bare engine, whose sequence is the same on every platform.
Model randomModel(std::mt19937& engine, Segments degrees, double ratio, bool rational) {
    const auto next = [&] { return static_cast<double>(engine()) / 0x1p31 - 1; };
    const auto points = [&](int count) {
        std::vector<Vec4> net(static_cast<std::size_t>(count));
        for (Vec4& point : net)
            point = Vec4{next(), next(), next(), 1} * (rational ? 1.25 + 0.75 * next() : 1);
        return net;
    };
    const Shape shape{1, ratio};
    return {{Patch(degrees.u, degrees.v, points((degrees.u + 1) * (degrees.v + 1)), shape, shape)},
            {Curve(points(degrees.u + 1), shape)}};
}

Outcome sweep(Tessellator& tessellator, MeshOptions options, const Arguments& arguments) {
    struct Kind {
        Segments degrees;
        bool rational;
    };
    constexpr std::array<Kind, 12> kinds{{{{1, 1}, false},
                                          {{2, 2}, true},
                                          {{3, 3}, false},
                                          {{3, 3}, true},
                                          {{2, 5}, false},
                                          {{7, 7}, false},
                                          {{10, 4}, true},
                                          {{15, 15}, false},
                                          {{31, 1}, false},
                                          {{1, 31}, false},
                                          {{31, 31}, false},
                                          {{31, 31}, true}}};
    const bool ownDensity = options.segments || options.tolerance || options.angleDegrees;
    const int finest = options.algorithm == Algorithm::Convex ? 200 : 24;
    std::mt19937 engine(arguments.seed);
    Outcome all{{{"passed", true},
                 {"position_error", 0.0},
                 {"normal_error_degrees", 0.0},
                 {"cases", Json::array()}},
                "degree   weights  q/p       segments  vertices  position  normal   undefined\n"};
    for (const auto& [degrees, rational] : kinds) {
        for (const double ratio : {1.0, 0.999999, 0.625, 0.01}) {
            const Model model = randomModel(engine, degrees, ratio, rational);
            for (const Segments segments : {Segments{5, 3}, Segments{finest}}) {
                if (!ownDensity)
                    options.segments = segments;
                const ValidationReport r = tessellator.validate(model, options, arguments.limits);
                const std::string density =
                    options.segments
                        ? fmt::format("{}x{}", options.segments->u, options.segments->v)
                        : "adaptive";
                all.text += fmt::format(
                    "{:>2} x {:<2}  {:7}  {:<8g}  {:8}  {:8}  {:8.1e}  {:7.1e}  {:9}{}\n",
                    degrees.u, degrees.v, rational ? "yes" : "no", ratio, density, r.vertices,
                    r.positionError, r.normalErrorDegrees, r.undefinedNormals,
                    r.passed ? "" : "  FAILED");
                Json entry = toJson(r);
                entry.update({{"degrees", {degrees.u, degrees.v}},
                              {"rational", rational},
                              {"ratio", ratio},
                              {"segments", density}});
                all.json["cases"].push_back(entry);
                all.json["passed"] = all.json["passed"].get<bool>() && r.passed;
                for (const char* key : {"position_error", "normal_error_degrees"})
                    all.json[key] = std::max(all.json[key].get<double>(), entry[key].get<double>());
                if (ownDensity)
                    break;
            }
        }
    }
    all.text += fmt::format(
        "largest errors: {:.3g} of the diagonal (limit {:g}), {:.3g} degrees (limit {:g})\n",
        all.json["position_error"].get<double>(), arguments.limits.position,
        all.json["normal_error_degrees"].get<double>(), arguments.limits.normalDegrees);
    return all;
}

} // namespace

Status validate(const Arguments& arguments) {
    if (arguments.model.empty() && arguments.shape.any())
        throw Error(ErrorKind::Input,
                    "the sweep chooses its own p and q; name a model to check these");
    const Model model = arguments.model.empty() ? Model() : readModel(arguments);
    Tessellator tessellator(arguments.tessellator);
    Outcome outcome = [&] {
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
