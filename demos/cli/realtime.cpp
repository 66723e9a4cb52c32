// `validate --realtime` and `bench --realtime`: the passes that a renderer uses, read back or
// timed.

#include "common.hpp"
#include "viewer/frame_check.hpp"

#include <glm/ext/matrix_transform.hpp>

#include <chrono>

namespace pqtess::cli {
namespace {

constexpr double framePixels = 0.5;
constexpr double closeUp = 30;
constexpr std::uint64_t frameBudget = 256 << 20;
constexpr double mostBackward = 5e-4; ///< As a share of the triangles.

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

RealtimeOptions realtimeOptions(const Arguments& arguments, bool parameters) {
    return {.framesInFlight = 1,
            .budgetBytes = frameBudget,
            .parameters = parameters,
            .seams = arguments.mesh.seams,
            .keepGoing = arguments.mesh.keepGoing,
            .exactParameters = false};
}

/// After one run to warm up.
template <class Job>
double leastMilliseconds(int runs, const Job& job) {
    job();
    double least = HUGE_VAL;
    for (int run = 0; run < runs; ++run) {
        const auto start = std::chrono::steady_clock::now();
        job();
        least = std::min(least, std::chrono::duration<double, std::milli>(
                                    std::chrono::steady_clock::now() - start)
                                    .count());
    }
    return least;
}

Findings headedFor(const viewer::Context& context, std::string_view columns) {
    return {{{"passed", true}, {"device", context.info.name}, {"cases", Json::array()}},
            fmt::format("{}{}, at 1920 x 1080 and {} pixels\n{}\n", context.info.name,
                        context.info.type == DeviceType::Software ? ", a software driver" : "",
                        framePixels, columns)};
}

/// Moves the camera towards a vertex, so that the close-up has something in it.
View closeUpOf(viewer::Camera camera, const Vec3& point) {
    camera.zoomAt(closeUp, glm::dvec2(camera.project(point)), camera.project(point).z);
    return viewer::viewOf(camera, framePixels);
}

} // namespace

Findings checkRealtime(const Arguments& arguments) {
    const auto models = realtimeModels(arguments);
    return viewer::onDevice([&] {
        const viewer::Context context(arguments.tessellator.device);
        Findings found =
            headedFor(context, "view      triangles  positions  cracks  backward  pixels  model");
        RealtimeTessellator tessellator(context.handles(), realtimeOptions(arguments, true));
        for (const auto& [name, model] : models) {
            tessellator.setModel(model);
            for (const Diagnostic& note : tessellator.diagnostics())
                if (note.severity == Severity::Flaw)
                    say(note.message);
            const viewer::FrameChecker checker(model, arguments.mesh.seams);
            const viewer::Camera camera = viewer::cameraOn(model);
            View view = viewer::viewOf(camera, framePixels);
            for (const bool whole : {true, false}) {
                const viewer::FrameMesh frame = viewer::meshOfFrame(context, tessellator, view);
                const viewer::FrameCheck check = checker.check(frame, tessellator, view);
                const std::uint64_t cracks = whole && checker.isClosed() ? check.openSides : 0;
                const bool passed = !frame.vertices.empty() && check.wrongVertices == 0 &&
                                    check.positionError <= arguments.limits.position &&
                                    cracks == 0 && check.pixels <= framePixels &&
                                    frame.status.dropped == 0 &&
                                    static_cast<double>(check.backwardTriangles) <=
                                        mostBackward * static_cast<double>(frame.triangles.size());
                found.json["cases"].push_back({{"model", name},
                                               {"view", whole ? "whole" : "close-up"},
                                               {"passed", passed},
                                               {"triangles", frame.triangles.size()},
                                               {"wrong_vertices", check.wrongVertices},
                                               {"position_error", check.positionError},
                                               {"cracks", cracks},
                                               {"backward_triangles", check.backwardTriangles},
                                               {"pixels", check.pixels},
                                               {"detail", frame.status.detail},
                                               {"dropped", frame.status.dropped}});
                found.json["passed"] = found.json["passed"].get<bool>() && passed;
                found.text += fmt::format("{:8} {:10} {:10.2g} {:7} {:9} {:7.2f}  {}{}\n",
                                          whole ? "whole" : "close-up", frame.triangles.size(),
                                          check.positionError, cracks, check.backwardTriangles,
                                          check.pixels, name, passed ? "" : "  FAILED");
                if (frame.vertices.empty())
                    break;
                const auto depthOf = [&](const Vertex& vertex) {
                    return camera.project(tessellator.origin() + Vec3(vertex.position)).z;
                };
                view = closeUpOf(camera,
                                 tessellator.origin() +
                                     Vec3(std::ranges::min(frame.vertices, {}, depthOf).position));
            }
        }
        found.text += found.json["passed"].get<bool>() ? "passed\n" : "FAILED\n";
        return found;
    });
}

Findings measureRealtime(const Arguments& arguments) {
    constexpr std::size_t hiddenCopies = 100'000;
    const auto models = realtimeModels(arguments);
    return viewer::onDevice([&] {
        const viewer::Context context(arguments.tessellator.device);
        Findings found = headedFor(
            context,
            "Times in ms. cpu is a Tessellator: at its default tolerance, then at that of the "
            "frame.\n"
            "setModel       cpu     frame       cpu  triangles       cpu  +100,000 hidden  model");
        RealtimeTessellator tessellator(context.handles(), realtimeOptions(arguments, false));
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
            found.json["cases"].push_back(
                {{"model", entry.first},
                 {"set_model_ms", setting},
                 {"tessellate_ms", meshing},
                 {"frame_ms", frame},
                 {"remesh_ms", remeshing},
                 {"triangles", triangles},
                 {"offline_triangles", mesh.triangles.size()},
                 {"frame_with_hidden_ms", crowded ? Json(*crowded) : Json()}});
            found.text +=
                fmt::format("{:8.1f} {:9.1f} {:9.2f} {:9.2f} {:10} {:9} {:>16}  {}\n", setting,
                            meshing, frame, remeshing, triangles, mesh.triangles.size(),
                            crowded ? fmt::format("{:.2f}", *crowded) : "refused", entry.first);
        }
        return found;
    });
}

} // namespace pqtess::cli
