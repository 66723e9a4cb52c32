// `validate --realtime` and `report`, on a driver that is right and on some that are not.

#include "models/models.hpp"
#include "support/program.hpp"

#include <fmt/format.h>

namespace pqtess::test {
namespace {

struct BrokenShader {
    const char* check; ///< That must find it.
    const char* model;
    const char* view;
    const char* file;
    const char *right, *wrong;
};

const std::array<BrokenShader, 10> brokenShaders{{
    {"vertices", "sail", "whole", "fill.comp", "pose, position, normal",
     "pose, position, 0.0 * normal"},
    {"positions", "vase", "whole", "fill.comp", "pose, position, normal",
     "pose, 1.0001 * position, normal"},
    {"cracks", "vase", "whole", "fill.comp", "against ? job.segments - k : k",
     "against ? job.segments - k : k + (job.side == 3u ? 1u : 0u)"},
    {"cracks", "sail", "close-up", "fill.comp", "    storeIndices(job",
     "    if (job.use != 1u || job.flags != jobIsRow) storeIndices(job"},
    {"cracks", "flange", "close-up", "fill.comp", "trackOf(leaf.root.prototype, course.owner)",
     "trackOf(leaf.root.prototype, 16u * leaf.number + 4u * job.side)"},
    {"missing", "copies.stp", "whole", "cull.comp", "index >= model.copies",
     "index >= model.copies || index == 0u"},
    {"backward", "ball", "whole", "fill.comp", "pose, position, normal", "pose, position, -normal"},
    {"pixels", "sail", "close-up", "divide.comp", "max(wish.rates, rates)",
     "max(wish.rates, 0.5 * rates)"},
    {"pixels", "flange", "whole", "divide.comp", "max(wish.rates, rates)",
     "max(wish.rates, 0.3 * rates)"},
    // As in a race, a vertex depends on what the memory held before: here, between the children and
    // the jobs.
    {"repeats", "sail", "whole", "fill.comp", "pose, position, normal",
     "pose, position, normal + 1e-3 * float(atomicAdd(work[frame.firstJob - 1u].x, 1u) % 7u)"},
}};

TEST_CASE("Each check of a frame finds a broken shader, and blames the driver", "[gpu]") {
    const BrokenShader broken = GENERATE(from_range(brokenShaders));
    CAPTURE(broken.check, broken.model, broken.wrong);
    const Sandbox box;
    fs::copy(sourceDir / "shaders", box / "shaders", fs::copy_options::recursive);
    fs::copy(sourceDir / "tests/io/cad/cases/instance-colours.stp", box / "copies.stp");
    const auto compileTo = [&](const char* name) {
        REQUIRE(box.run(fmt::format("glslc -O --target-env=vulkan1.0 shaders/realtime/{} -o {}",
                                    broken.file, name))
                    .status == 0);
    };
    compileTo("right.spv");
    std::string source = readFile(box / "shaders/realtime" / broken.file);
    REQUIRE(contains(source, broken.right));
    writeFile(box / "shaders/realtime" / broken.file,
              source.replace(source.find(broken.right), std::strlen(broken.right), broken.wrong));
    compileTo("wrong.spv");

    const Outcome outcome =
        box.run(withFault("wrong-shader") + "pqtess validate --realtime --repeats 4 --json " +
                broken.model);
    CAPTURE(outcome.out, outcome.err);
    REQUIRE(outcome.status == 1);
    const nlohmann::json result = nlohmann::json::parse(outcome.out);
    int found = 0;
    for (const auto& row : result["cases"]) {
        for (const auto& failure : row["failures"]) {
            found += row["view"] == broken.view && failure["check"] == broken.check ? 1 : 0;
            CHECK(failure["culprit"] == "driver");
            CHECK(failure["reason"].get<std::string>().size() > 20);
        }
    }
    CHECK(found == 1);
}

TEST_CASE("A model that defeats a sound driver gets the blame, with the place", "[gpu]") {
    // Its weights of a million to one pinch it, so that it has flaws offline too.
    const Outcome outcome =
        Sandbox().run("pqtess validate --realtime --repeats 0 '" +
                      (sourceDir / "tests/meshing/cases/weight-million.json").string() + "'");
    CAPTURE(outcome.out, outcome.err);
    CHECK(outcome.status == 1);
    CHECK(contains(outcome.out, "the model's flaw: "));
    CHECK(contains(outcome.out, "patch 0 near ("));
    CHECK(!contains(outcome.out, "the driver's fault"));
}

TEST_CASE("A vertex that a sewn side takes from its neighbour is no fault", "[gpu]") {
    const std::string file =
        GENERATE("can-extra-knot.obj", "long-against-two.obj", "same-arc-other-weights.json");
    CHECK(resultOf(Sandbox(), "validate --realtime --repeats 1 '" +
                                  (sourceDir / "tests/meshing/cases" / file).string() +
                                  "'")["passed"] == true);
}

TEST_CASE("What a frame's check cannot know is absent, and not zero", "[gpu]") {
    const Sandbox box;
    const auto onFaces = resultOf(box, "validate --realtime flange")["cases"][0];
    CHECK(onFaces["position_error"].is_null());
    CHECK(onFaces["pixels"] > 0.1);
    CHECK(onFaces["repeats"] == 100);
    const auto onCurves = resultOf(box, "validate --realtime arch --repeats 0")["cases"][0];
    for (const char* figure : {"position_error", "cracks", "missing", "backward_triangles",
                               "pixels", "differing_repeats"})
        CHECK(onCurves[figure].is_null());
}

TEST_CASE("The report has every part, in both forms (slow)", "[gpu]") {
    const Sandbox box;
    const Outcome outcome = box.run("pqtess report --seconds 10 --patches 2 -o out/");
    CAPTURE(outcome.err, readFile(box / "out/report.md"));
    REQUIRE(outcome.status == 0);
    const nlohmann::json report = nlohmann::json::parse(readFile(box / "out/report.json"));
    CHECK(report["device"]["validation_layer"] == true);
    CHECK(report["kernels"].size() > 20);
    CHECK(report["fine_meshes"].back()["passed"] == true);
    for (const auto& row : report["realtime_validation"])
        CHECK((row["detail"] < 1) == (row["view"] == "full budget"));
    for (const auto& frame : report["frames"]) {
        CAPTURE(frame);
        CHECK(contains(readFile(box / "out/report.md"), frame["name"].get<std::string>()));
        CHECK(frame["triangles"] > 1000);
        CHECK(frame["passes"]["fill"]["workgroups"] > 0);
        double ms = 0;
        for (const auto& pass : frame["passes"])
            ms += pass["ms"].is_null() ? 0 : pass["ms"].get<double>();
        CHECK((ms > 0) == (report["device"]["limits"]["timestampComputeAndGraphics"] == 1));
        CHECK(ms <= 1.01 * frame["ms"].get<double>());
    }
    CHECK(report["frames"].size() >= 4);
}

TEST_CASE("The report names a device that fails, and still has the rest", "[gpu]") {
    const Outcome outcome = Sandbox().run(withFault("no-pipeline") + "pqtess report --patches 1");
    CHECK(outcome.status == 3);
    CHECK(contains(outcome.out, "maxStorageBufferRange"));
    CHECK(contains(outcome.out, "**Validation: FAILED**"));
    CHECK(contains(outcome.out, "**Real-time frames: FAILED**"));
    const auto data =
        nlohmann::json::parse(Sandbox().run(withFault("no-pipeline") + "pqtess report --json").out);
    CHECK(contains(data["validation_error"].get<std::string>(), "vkCreateComputePipelines"));
    CHECK(data["passed"] == false);
}

TEST_CASE("A driver that crashes leaves all of the report that came before", "[gpu]") {
    const Sandbox box;
    const std::string crashing =
        "unset VK_INSTANCE_LAYERS; " + withFault("crash") + "pqtess report ";
    CHECK(box.run(crashing + "-o out/").status > 128);
    const nlohmann::json report = nlohmann::json::parse(readFile(box / "out/report.json"));
    CHECK(report["kernels"].size() > 20);
    CHECK(report["device"]["validation_layer"] == false);
    CHECK(!report.contains("passed"));
    CHECK(readFile(box / "out/report.md").ends_with("### Validation\n\n```\n"));
    CHECK(box.run(crashing).out.ends_with("### Validation\n\n```\n"));
    CHECK(contains(box.run(crashing + "--json").out, "\"compile_ms\""));
}

} // namespace
} // namespace pqtess::test
