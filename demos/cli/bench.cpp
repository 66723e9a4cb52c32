#include "common.hpp"
#include "models/models.hpp"
#include "tessellation_stage.hpp"

namespace pqtess::cli {
namespace {

constexpr int mostPatches = 1'000'000;

class Results {
public:
    void add(Backend backend, const std::string& device, const Measurement& m, bool software) {
        const std::string name = nameOf(backend);
        const double rate = static_cast<double>(m.check.vertices) / m.seconds / 1e6;
        const double share = m.storeOnlySeconds / m.seconds;
        json["mvertices_per_second"][name] = rate;
        json[name] = {{"device", device},
                      {"seconds", m.seconds},
                      {"share_of_store_only", share},
                      {"passed", m.check.passed}};
        text += fmt::format("\n{}: {}{}\n", name, device,
                            software ? ", a software driver, not a GPU" : "");
        line("positions and normals",
             fmt::format("{:.1f} M vertices/s, {:.3f} ms", rate, 1e3 * m.seconds));
        line(backend == Backend::Gpu ? "share of stores alone" : "share of memset",
             fmt::format("{:.0f}%", 100 * share));
        if (backend == Backend::Gpu) {
            json[name].update({{"software", software},
                               {"kernel_seconds", m.kernelSeconds},
                               {"upload_seconds", m.uploadSeconds},
                               {"readback_seconds", m.readbackSeconds}});
            line("kernels, by timestamps", m.kernelSeconds > 0
                                               ? fmt::format("{:.3f} ms", 1e3 * m.kernelSeconds)
                                               : "not offered");
            line("upload; readback", fmt::format("{:.3f} ms; {:.3f} ms", 1e3 * m.uploadSeconds,
                                                 1e3 * m.readbackSeconds));
        }
        line("output", fmt::format("{}, error {:.2g} of the diagonal",
                                   m.check.passed ? "passed" : "FAILED", m.check.positionError));
        passed = passed && m.check.passed;
    }

    void addStage(const std::optional<StageResult>& stage, bool software) {
        if (!stage) {
            line("tessellation stage", "not offered");
            return;
        }
        const double rate = static_cast<double>(stage->vertices) / stage->seconds / 1e6;
        json["gpu"]["tessellation_stage"] = {{"mvertices_per_second", rate},
                                             {"vertices", stage->vertices},
                                             {"passed", stage->correct}};
        line("tessellation stage",
             fmt::format(
                 "{:.2f} M vertices/s{}{}", rate, stage->correct ? "" : ", with WRONG output",
                 software ? " on a small sample; it is emulated, so this says nothing of GPUs"
                          : ""));
    }

    Json json{{"mvertices_per_second", {{"gpu", nullptr}, {"cpu", nullptr}}}};
    std::string text;
    bool passed = true;

private:
    void line(const char* label, const std::string& value) {
        text += fmt::format("  {:24} {}\n", label, value);
    }
};

std::optional<DeviceInfo> deviceIfAny(const std::string& request) {
    try {
        return findDevice(request);
    } catch (const Error& error) {
        if (!request.empty())
            throw;
        say(error.what());
        return std::nullopt;
    }
}

} // namespace

Status bench(const Arguments& arguments) {
    if (arguments.degree < 1 || arguments.degree > maxDegree)
        throw Error(ErrorKind::Limit, fmt::format("degree {} is outside the limits of 1 to {}",
                                                  arguments.degree, maxDegree));
    const int fitting =
        mostPatches * 16 / std::max((arguments.degree + 1) * (arguments.degree + 1), 16);
    if (arguments.patches < 1 || arguments.patches > fitting)
        throw Error(ErrorKind::Limit,
                    fmt::format("{} patches are outside this benchmark's limits of 1 to {}",
                                arguments.patches, fitting));
    Model model = models::terrain(arguments.patches, arguments.degree);
    model.setShape(shapeOf(arguments));
    const Segments segments = arguments.mesh.segments.value_or(Segments{255});

    Results results;
    results.text = fmt::format("{} of degree {} at {} x {} segments; medians of warm runs\n",
                               counted(model.patches.size(), "patch", "patches"), arguments.degree,
                               segments.u, segments.v);
    if (const auto device = deviceIfAny(arguments.tessellator.device)) {
        const bool software = device->type == DeviceType::Software;
        Tessellator gpu(
            {Backend::Gpu, std::to_string(device->index), arguments.tessellator.threads});
        results.add(Backend::Gpu, gpu.device(), gpu.measure(model, {.segments = segments}),
                    software);
        if (arguments.degree == 3)
            results.addStage(timeTessellationStage(*device, model, segments.u), software);
    }
    Tessellator cpu({.backend = Backend::Cpu, .threads = arguments.tessellator.threads});
    results.add(Backend::Cpu, cpu.device(), cpu.measure(model, {.segments = segments}), false);
    results.json["passed"] = results.passed;
    report(arguments, results.json, results.text);
    return results.passed ? Done : CheckFailed;
}

} // namespace pqtess::cli
