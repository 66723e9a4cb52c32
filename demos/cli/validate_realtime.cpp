// `validate --realtime`: which trials run on which models, and their table.

#include "common.hpp"
#include "models/models.hpp"

namespace pqtess::cli {
namespace {

struct Subject {
    std::string name;
    Model model;
    std::vector<FrameTrial> trials;
};

/// Between them these have poles, weights, torn seams, an open border, trims, curves and every
/// kernel.
std::vector<Subject> builtinSubjects(const Arguments& arguments) {
    using enum FrameTrial;
    std::vector<Subject> all;
    const auto add = [&](const char* name, std::vector<FrameTrial> trials) {
        Arguments one = arguments;
        one.model = name;
        all.push_back({name, readModel(one), std::move(trials)});
    };
    add("ball", {Whole, CloseUp, Copies});
    add("vase", {Whole, CloseUp, PointsFromBuffer, SeveralViews, FullBudget});
    add("sail", {Whole, CloseUp, CopiesFromBuffer});
    add("flange", {Whole, CloseUp, Copies, CopiesFromBuffer, SeveralViews, FullBudget});
    add("knot", {Whole});
    all.push_back({"a cage", subdivide(models::jack()), {CageFromBuffer}});
    all.push_back({"degree 7, rational", models::terrain(4, 7, true), {Whole, CloseUp}});
    all.push_back({"degree 31", models::terrain(1, maxDegree), {Whole}});
    return all;
}

const char* wordFor(Culprit culprit) {
    return culprit == Culprit::Driver ? "driver" : "model";
}

void addRow(const std::string& model, const FrameReport& r, const RowHandler& onRow) {
    Json row{{"model", model},
             {"view", nameOf(r.trial)},
             {"passed", r.passed()},
             {"triangles", r.triangles},
             {"wrong_vertices", r.wrongVertices},
             {"position_error", orNull(r.positionError)},
             {"cracks", orNull(r.cracks)},
             {"missing", orNull(r.missing)},
             {"backward_triangles", orNull(r.backwardTriangles)},
             {"pixels", orNull(r.pixels)},
             {"detail", r.detail},
             {"dropped", r.dropped},
             {"repeats", r.repeats},
             {"differing_repeats", r.repeats > 0 ? Json(r.differingRepeats) : Json()},
             {"failures", Json::array()}};
    std::string text =
        fmt::format("{:14} {:9} {:>9} {:>6} {:>7} {:>8} {:>6} {:>9}  {}{}\n", nameOf(r.trial),
                    r.triangles, orDash(r.positionError, "{:.2g}"), orDash(r.cracks),
                    orDash(r.missing), orDash(r.backwardTriangles), orDash(r.pixels, "{:.2f}"),
                    r.repeats > 0 ? fmt::format("{}/{}", r.differingRepeats, r.repeats) : "-",
                    model, r.passed() ? "" : "  FAILED");
    for (const FrameFailure& failure : r.failures) {
        row["failures"].push_back({{"check", failure.check},
                                   {"culprit", wordFor(failure.culprit)},
                                   {"reason", failure.reason}});
        text += fmt::format("    {}: {}\n",
                            failure.culprit == Culprit::Driver ? "the driver's fault"
                                                               : "the model's flaw",
                            failure.reason);
    }
    onRow(row, text);
}

} // namespace

bool checkRealtime(const Arguments& arguments, double repeatSeconds, const RowHandler& onRow) {
    const std::vector<Subject> subjects =
        arguments.model.empty() ? builtinSubjects(arguments)
                                : std::vector<Subject>{{arguments.model,
                                                        readModel(arguments),
                                                        {FrameTrial::Whole, FrameTrial::CloseUp}}};
    RealtimeValidator validator(
        {.device = arguments.tessellator.device,
         .seams = arguments.mesh.seams,
         .keepGoing = arguments.mesh.keepGoing,
         .positionLimit = arguments.limits.position,
         .repeats = arguments.repeats,
         .repeatSeconds = repeatSeconds,
         .modelsAreSound = arguments.model.empty() && !arguments.shape.any()});
    onRow(
        {},
        fmt::format(
            "{}, at 1920 x 1080 and {} pixels; - was not checked\n"
            "view           triangles positions cracks missing backward pixels differing  model\n",
            titleOf(validator.device()), RealtimeValidator::pixelTolerance));
    bool passed = true;
    for (const auto& [name, model, trials] : subjects) {
        for (const Diagnostic& found : validator.setModel(model))
            if (found.severity == Severity::Flaw)
                say(found.message);
        for (const FrameTrial trial : trials) {
            const FrameReport report = validator.validate(trial);
            passed = passed && report.passed();
            addRow(name, report, onRow);
        }
    }
    return passed;
}

} // namespace pqtess::cli
