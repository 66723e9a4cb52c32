#include "common.hpp"
#include "models/models.hpp"
#include "tessellation_stage.hpp"
#include "timing.hpp"

namespace pqtess::cli {
namespace {

constexpr int mostPatches = 1'000'000;
/// At 255 segments their vertices take 200 MB, which is more than a GPU's cache.
constexpr int defaultPatches = 128;

/// All that a user waits for: seams, planning, evaluation, indices and readback.
Timing timeToHost(Tessellator& tessellator, const Model& model, Segments segments) {
    Mesh mesh;
    const double seconds =
        medianSeconds([&] { tessellator.tessellate(model, {.segments = segments}, mesh); });
    return {mesh.vertices.size(), seconds, isEvenGridOn(model.patches, mesh.vertices, segments)};
}

class Results {
public:
    void add(Tessellator& tessellator, const Model& model, Segments segments, bool software) {
        const Backend backend = tessellator.backend();
        const std::string device = tessellator.device();
        const Measurement m =
            tessellator.measure(model, {.segments = segments}, {.runs = timedRuns});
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
                               {"batch_seconds", m.batchSeconds},
                               {"upload_seconds", m.uploadSeconds},
                               {"readback_seconds", m.readbackSeconds}});
            line("batching, on the host", fmt::format("{:.3f} ms", 1e3 * m.batchSeconds));
            line("kernels, by timestamps", m.kernelSeconds > 0
                                               ? fmt::format("{:.3f} ms", 1e3 * m.kernelSeconds)
                                               : "not offered");
            line("upload; readback", fmt::format("{:.3f} ms; {:.3f} ms", 1e3 * m.uploadSeconds,
                                                 1e3 * m.readbackSeconds));
        }
        line("output", fmt::format("{}, error {:.2g} of the diagonal",
                                   m.check.passed ? "passed" : "FAILED", m.check.positionError));
        const Timing whole = timeToHost(tessellator, model, segments);
        json[name]["model_to_host"] = {{"seconds", whole.seconds}, {"passed", whole.correct}};
        line("model to host memory", fmt::format("{:.1f} M vertices/s, {:.3f} ms, with triangles{}",
                                                 whole.millionsPerSecond(), 1e3 * whole.seconds,
                                                 whole.correct ? "" : "; WRONG output"));
        passed = passed && m.check.passed && whole.correct;
    }

    void addStage(const std::optional<Timing>& stage, bool software) {
        if (!stage) {
            line("tessellation stage", "not offered");
            return;
        }
        const double rate = stage->millionsPerSecond();
        passed = passed && stage->correct;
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

/// NVIDIA's GPUs for data centres can draw on only a few of their clusters, so a comparison with
/// their tessellation stage would flatter pqtess some thirty times.
bool isForComputing(const DeviceInfo& device) {
    return std::ranges::any_of(
        std::array{"A100", "A800", "H100", "H200", "H800", "B100", "B200", "B300"},
        [&](const char* name) {
            const std::size_t at = device.name.find(name);
            return at != std::string::npos && !device.name.substr(at + 4).starts_with('0');
        });
}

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

Findings measureBackends(const Arguments& arguments) {
    if (arguments.degree < 1 || arguments.degree > maxDegree)
        throw Error(ErrorKind::Limit, fmt::format("degree {} is outside the limits of 1 to {}",
                                                  arguments.degree, maxDegree));
    const int netPoints = std::max((arguments.degree + 1) * (arguments.degree + 1), 16);
    const int fitting = mostPatches * 16 / netPoints;
    const int patches = arguments.patches.value_or(defaultPatches * 16 / netPoints);
    if (patches < 1 || patches > fitting)
        throw Error(ErrorKind::Limit,
                    fmt::format("{} patches are outside this benchmark's limits of 1 to {}",
                                patches, fitting));
    Model model = models::terrain(patches, arguments.degree);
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
        results.add(gpu, model, segments, software);
        if (arguments.degree == 3 && !isForComputing(*device))
            results.addStage(timeTessellationStage(*device, model, segments.u), software);
    }
    Tessellator cpu({.backend = Backend::Cpu, .threads = arguments.tessellator.threads});
    results.add(cpu, model, segments, false);
    results.json["passed"] = results.passed;
    return {results.json, results.text};
}

Status bench(const Arguments& arguments) {
    if (!arguments.realtime && !arguments.model.empty())
        throw Error(ErrorKind::Input,
                    "bench makes its own nets; it takes a model only with --realtime");
    const Findings found =
        arguments.realtime ? measureRealtime(arguments) : measureBackends(arguments);
    report(arguments, found.json, found.text);
    return found.json["passed"].get<bool>() ? Done : CheckFailed;
}

} // namespace pqtess::cli
