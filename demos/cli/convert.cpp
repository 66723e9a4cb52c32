#include "common.hpp"

#include <algorithm>

namespace pqtess::cli {
namespace {

/// Replaces each item by those that `operation` appends, and names the item in any error.
template <class Item, class Operation>
void replaceEach(std::vector<Item>& items, const Operation& operation) {
    std::vector<Item> results;
    for (std::size_t k = 0; k < items.size(); ++k) {
        try {
            operation(items[k], results);
        } catch (const Error& error) {
            throw Error(error.kind(),
                        fmt::format("{} {}: {}", std::is_same_v<Item, Patch> ? "patch" : "curve", k,
                                    error.what()));
        }
    }
    items = std::move(results);
}

double reduceAll(Model& model, Segments steps) {
    double error = 0;
    const auto keep = [&](auto reduced, auto& out) {
        error = std::max(error, reduced.error);
        out.push_back(std::move(reduced.value));
    };
    replaceEach(model.patches,
                [&](const Patch& patch, auto& out) { keep(reduce(patch, steps.u, steps.v), out); });
    replaceEach(model.curves,
                [&](const Curve& curve, auto& out) { keep(reduce(curve, steps.u), out); });
    return error;
}

void splitAll(Model& model, const std::vector<double>& at) {
    if (at.size() > 2)
        throw Error(ErrorKind::Input, "--split takes U or U,V");
    const auto keep = [](auto parts, auto& out) {
        out.insert(out.end(), {parts.first, parts.second});
    };
    for (std::size_t k = 0; k < at.size(); ++k)
        replaceEach(model.patches, [&](const Patch& patch, auto& out) {
            keep(split(patch, k == 0 ? Direction::U : Direction::V, at[k]), out);
        });
    replaceEach(model.curves,
                [&](const Curve& curve, auto& out) { keep(split(curve, at[0]), out); });
}

void extractCurves(Model& model, std::vector<double> atU, std::vector<double> atV,
                   bool boundaries) {
    if (boundaries) {
        atU.insert(atU.end(), {0, 1});
        atV.insert(atV.end(), {0, 1});
    }
    if (atU.empty() && atV.empty())
        return;
    replaceEach(model.patches, [&](const Patch& patch, auto& /*none*/) {
        for (const double u : atU)
            model.curves.push_back(isoCurve(patch, Direction::V, u));
        for (const double v : atV)
            model.curves.push_back(isoCurve(patch, Direction::U, v));
    });
}

/// Torn seams are recognised by their nets at p = q, so nets that are rewritten apart stay apart.
void noteLosses(const Arguments& arguments, const Model& before, const Model& after,
                bool keepsShape) {
    const auto shaped = [](const Patch& patch) {
        return patch.shapeU().ratio() != 1 || patch.shapeV().ratio() != 1;
    };
    const bool hasShape = std::ranges::any_of(after.patches, shaped) ||
                          std::ranges::any_of(after.curves, [](const Curve& curve) {
                              return curve.shape().ratio() != 1;
                          });
    if (!keepsShape && hasShape)
        say("this format has no (p,q), so it gets the classical nets of the same shapes");
    const bool rewritten =
        !keepsShape || arguments.elevate || arguments.reduce || !arguments.split.empty();
    if (arguments.classical || !rewritten || after.patches.empty() ||
        std::ranges::none_of(before.patches, shaped))
        return;
    if (const SeamReport seams = inspectSeams(before, arguments.mesh.seams); seams.torn > 0)
        say(fmt::format("the new nets keep the gaps of {}, up to {:.3g}; "
                        "--classical seals them first",
                        counted(seams.torn, "torn seam"), seams.gapDistance));
}

/// After save() has accepted the extension: .json, or else .bpt or .obj.
bool writesJson(const Arguments& arguments) {
    const std::string extension = nameOfPath(pathOfName(arguments.output).extension());
    return arguments.modelFormat == ModelFormat::Json ||
           (arguments.modelFormat == ModelFormat::Auto && extension.size() != 4);
}

} // namespace

Status convert(const Arguments& arguments) {
    const Model original = readModel(arguments);
    if (!original.faces.empty() &&
        (arguments.elevate || arguments.reduce || !arguments.split.empty() ||
         arguments.boundaries || !arguments.curvesAtU.empty() || !arguments.curvesAtV.empty()))
        say("these operations apply to patches and curves only, and leave trimmed faces as they "
            "are");
    std::vector<Diagnostic> diagnostics = original.diagnostics;
    Model model = arguments.classical
                      ? toClassical(original, arguments.mesh.seams, sayAndKeepIn(diagnostics))
                      : original;
    refuseIfStrict(arguments, diagnostics);
    if (const auto& steps = arguments.elevate) {
        replaceEach(model.patches, [&](const Patch& patch, auto& out) {
            out.push_back(elevate(patch, steps->u, steps->v));
        });
        replaceEach(model.curves, [&](const Curve& curve, auto& out) {
            out.push_back(elevate(curve, steps->u));
        });
    }
    const double error = arguments.reduce ? reduceAll(model, *arguments.reduce) : 0;
    if (!arguments.split.empty())
        splitAll(model, arguments.split);
    extractCurves(model, arguments.curvesAtU, arguments.curvesAtV, arguments.boundaries);
    save(model, pathOfName(arguments.output), arguments.modelFormat);
    noteLosses(arguments, original, model, writesJson(arguments));

    Json json{{"patches", model.patches.size()},
              {"curves", model.curves.size()},
              {"diagnostics", toJson(diagnostics)}};
    std::string text = fmt::format(
        "{}: {}{}, {}\n", arguments.output,
        model.faces.empty() ? "" : counted(model.faces.size(), "face") + ", ",
        counted(model.patches.size(), "patch", "patches"), counted(model.curves.size(), "curve"));
    if (arguments.reduce) {
        json["reduction_error"] = error;
        text += fmt::format("reduction error: no point has moved by more than {:.3g}\n", error);
    }
    report(arguments, json, text);
    return statusOf(diagnostics);
}

} // namespace pqtess::cli
