// `bench --realtime`: what a model costs in real time, beside meshing it again on the CPU.

#include "common.hpp"
#include "timing.hpp"
#include "viewer/readback.hpp"

#include <glm/ext/matrix_transform.hpp>

namespace pqtess::cli {
namespace {

constexpr double framePixels = 0.5;
constexpr std::uint64_t frameBudget = 256 << 20;

/// The one that was named; else built-in ones with poles, weights, an open border, and trims.
std::vector<std::pair<std::string, Model>> realtimeModels(const Arguments& arguments) {
    if (!arguments.model.empty())
        return {{arguments.model, readModel(arguments)}};
    std::vector<std::pair<std::string, Model>> all;
    Arguments one = arguments;
    for (const char* name : {"ball", "vase", "sail", "flange"}) {
        one.model = name;
        all.emplace_back(name, readModel(one));
    }
    return all;
}

/// After one run to warm up.
template <class Job>
double leastMilliseconds(int runs, const Job& job) {
    job();
    double least = HUGE_VAL;
    for (int run = 0; run < runs; ++run)
        least = std::min(least, 1e3 * secondsOf(job));
    return least;
}

} // namespace

Findings measureRealtime(const Arguments& arguments) {
    constexpr std::size_t hiddenCopies = 100'000;
    const auto models = realtimeModels(arguments);
    return viewer::onDevice([&] {
        const viewer::Context context(arguments.tessellator.device);
        Findings found{{{"passed", true}, {"device", context.info.name}, {"cases", Json::array()}},
                       fmt::format("{}, at 1920 x 1080 and {} pixels\n"
                                   "Times in ms. cpu is a Tessellator: at its default tolerance, "
                                   "then at that of the frame.\n"
                                   "setModel       cpu     frame       cpu  triangles       cpu  "
                                   "+100,000 hidden  model\n",
                                   titleOf(context.info), framePixels)};
        RealtimeTessellator tessellator(context.handles(), {.framesInFlight = 1,
                                                            .budgetBytes = frameBudget,
                                                            .seams = arguments.mesh.seams,
                                                            .keepGoing = arguments.mesh.keepGoing});
        Tessellator cpu({Backend::Cpu, "", arguments.tessellator.threads});
        for (const auto& entry : models) {
            const Model& model = entry.second;
            const viewer::Camera camera = viewer::cameraOn(model);
            const auto frameTime = [&] {
                return leastMilliseconds(5, [&] {
                    viewer::runFrame(context, tessellator, viewer::viewOf(camera, framePixels));
                });
            };
            MeshOptions options{.seams = arguments.mesh.seams,
                                .keepGoing = arguments.mesh.keepGoing};
            Mesh mesh;
            const auto meshTime = [&] {
                return leastMilliseconds(1, [&] { cpu.tessellate(model, options, mesh); });
            };
            std::vector<Mat4> copies{Mat4(1)};
            tessellator.setInstances(copies);
            const double setting = leastMilliseconds(1, [&] { tessellator.setModel(model); }),
                         meshing = meshTime(), frame = frameTime();
            const std::uint32_t triangles = tessellator.status(0).triangles;
            options.tolerance = framePixels * camera.pixelSize();
            const double remeshing = meshTime();

            std::size_t bodies = 0;
            for (const Node& node : model.nodes)
                bodies += node.bodies.size();
            const Vec3 behindTheEye = 4.0 * (camera.eye() - model.bounds().centre());
            copies.resize(1 + hiddenCopies /
                                  std::max({bodies, model.bodies.size(), std::size_t{1}}),
                          glm::translate(Mat4(1), behindTheEye));
            std::optional<double> crowded;
            try {
                tessellator.setInstances(copies);
                crowded = frameTime();
            } catch (const Error& error) {
                if (error.kind() != ErrorKind::Limit)
                    throw;
                say(error.what());
            }
            found.json["cases"].push_back({{"model", entry.first},
                                           {"set_model_ms", setting},
                                           {"tessellate_ms", meshing},
                                           {"frame_ms", frame},
                                           {"remesh_ms", remeshing},
                                           {"triangles", triangles},
                                           {"offline_triangles", mesh.triangles.size()},
                                           {"frame_with_hidden_ms", orNull(crowded)}});
            found.text +=
                fmt::format("{:8.1f} {:9.1f} {:9.2f} {:9.2f} {:10} {:9} {:>16}  {}\n", setting,
                            meshing, frame, remeshing, triangles, mesh.triangles.size(),
                            crowded ? fmt::format("{:.2f}", *crowded) : "refused", entry.first);
        }
        return found;
    });
}

} // namespace pqtess::cli
