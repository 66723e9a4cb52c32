#include "bench.hpp"
#include "support/files.hpp"
#include "support/pixel_error.hpp"

#include <fmt/format.h>
#include <glm/geometric.hpp>

namespace pqtess::bench {
namespace {

/// The frame that was timed has no parameters, so its vertices are matched by a twin that has.
void checkByTwin(const viewer::Context& context, const Model& model, const View& view,
                 const FrameMesh& timed, const Model* before = nullptr) {
    RealtimeTessellator twin(context.handles(), {.framesInFlight = 1,
                                                 .budgetBytes = 400 << 20,
                                                 .parameters = true,
                                                 .exactParameters = false});
    twin.setModel(before ? *before : model);
    if (before)
        twin.updateModel(model);
    const FrameMesh mesh = test::meshOfFrame(context, twin, view);
    const auto sumOf = [](const FrameMesh& of) {
        Vec3 sum(0);
        for (const Triangle& triangle : of.triangles)
            sum += Vec3(of.vertices.at(triangle[0]).position + of.vertices.at(triangle[1]).normal);
        return sum / static_cast<double>(of.triangles.size());
    };
    require(timed.status.detail == 1 && glm::distance(sumOf(mesh), sumOf(timed)) < 1e-6,
            "the real-time path");
    for (std::size_t k = 0; k < mesh.vertices.size(); k += 101) {
        const auto [u, v, patch] = mesh.parameters[k];
        require(glm::distance(evaluate(model.patches.at(patch), u, v).position,
                              Vec3(mesh.vertices[k].position)) < 1e-3,
                "the real-time path");
    }
}

/// Against the triangles of release 1.0 in the same views.
void sharpness(const viewer::Context& context) {
    heading(
        "Real time within 0.5 pixels at 1920 x 1080: triangles, error read back, time of a frame");
    RealtimeTessellator tessellator(
        context.handles(), {.framesInFlight = 1, .parameters = true, .exactParameters = false});
    const auto draw = [&](const std::string& name, const Model& model, const View& view) {
        tessellator.setModel(model);
        const double seconds = secondsOf(5, [&] { test::runFrame(context, tessellator, view); });
        const FrameMesh mesh = test::meshOfFrame(context, tessellator, view);
        const double error = test::pixelError(mesh, model, view, 200'000);
        require(error > 0 && error <= 0.5 && mesh.status.rateLimited == 0 &&
                    mesh.status.detail == 1,
                fmt::format("the real-time path on {}: {} pixels", name, error));
        return std::pair{fmt::format("{}: {}, {:.2f} pixels, {:.1f} ms", name,
                                     mesh.triangles.size(), error, 1e3 * seconds),
                         static_cast<double>(mesh.triangles.size())};
    };
    for (const auto& [name, eye, target, before] :
         {std::tuple{"teapot", Vec3(0, -9, 4), Vec3(0, 0, 1.5), 58'808},
          {"teacup", {0, -3, 2}, {0, 0, 0}, 31'764},
          {"gumbo", {12, -35, 20}, {12, 7, 10}, 174'732}}) {
        const test::fs::path path = test::corpus / "bpt" / (std::string(name) + ".bpt");
        if (!std::filesystem::exists(path))
            continue;
        const auto [text, triangles] = draw(name, load(path), test::lookingAt(eye, target));
        atMost(text + "; / 1.0's", triangles / before, 0.4);
    }
    const auto [text, triangles] =
        draw("sail", models::make("sail"), test::lookingAt({0, 0, 1}, {0, 1, 0.8}));
    atMost(text + "; / 40,000", triangles / 40'000, 1);
}

/// Its points come from a buffer, and its q changes with each frame.
class AnimatedGround {
public:
    AnimatedGround(const viewer::Context& context, int patches)
        : tessellator_(context.handles(), {.framesInFlight = 1}),
          commands_(context.makeCommands()) {
        const Model model = models::terrain(patches, 3);
        std::vector<glm::vec4> points;
        for (const Patch& patch : model.patches)
            points.insert(points.end(), patch.points().begin(), patch.points().end());
        points_.assign(context, std::as_bytes(std::span(points)));
        tessellator_.setModel(model);
        tessellator_.setPoints(points_.handle());
        view_ = test::viewOf(test::cameraOn(model), 4);
        test::runFrame(context, tessellator_, view_);
        require(tessellator_.status(0).visible == model.patches.size(), "the real-time path");
    }

    /// Frames are recorded and dropped, so that none empties the host's caches in between.
    double hostSeconds() {
        return secondsOf(51, [&] {
            commands_.begin({});
            tessellator_.setShape({1, q_ *= 0.9999}, {});
            tessellator_.record(*commands_, 0, view_);
            commands_.end();
        });
    }

private:
    viewer::Buffer points_;
    RealtimeTessellator tessellator_;
    vk::raii::CommandBuffer commands_;
    View view_;
    double q_ = 1;
};

void animation(const viewer::Context& context) {
    heading("Animation in real time");
    RealtimeTessellator tessellator(context.handles(), {.framesInFlight = 1});
    const Model first = models::make("waves"), waves = models::make("waves", 1);
    const View view = test::viewOf(test::cameraOn(waves), 0.5);
    tessellator.setModel(first);
    const double update = secondsOf(9, [&] { tessellator.updateModel(waves); });
    const double frame = secondsOf(9, [&] { test::runFrame(context, tessellator, view); });
    checkByTwin(context, waves, view, test::meshOfFrame(context, tessellator, view), &first);
    atMost(fmt::format("updateModel on waves, {:.2f} ms / a frame, {:.1f} ms", 1e3 * update,
                       1e3 * frame),
           update / frame, 0.1);

    AnimatedGround few(context, 1'000), many(context, 100'000);
    std::vector<double> seconds, ratios;
    for (int turn = 0; turn < 41;
         ++turn) { // In turns, so that both see the same load on the machine.
        seconds.push_back(many.hostSeconds());
        ratios.push_back(seconds.back() / few.hostSeconds());
    }
    atMost(
        fmt::format("host time at 100,000 patches, {:.0f} us / at 1,000", 1e6 * medianOf(seconds)),
        medianOf(ratios), 1.2);
}

void frameTimes(const viewer::Context& context) {
    heading("Frames of rolling ground within 0.1 pixels at 1920 x 1080");
    RealtimeTessellator tessellator(context.handles(),
                                    {.framesInFlight = 1, .budgetBytes = 300 << 20});
    constexpr double pixels = 0.1;
    for (const int patches : {1'000, 10'000, 100'000}) {
        const Model model = models::terrain(patches, 3);
        tessellator.setModel(model);
        const View view = test::viewOf(test::cameraOn(model), pixels);
        FrameBuffers buffers{};
        const double move =
            secondsOf(7, [&] { buffers = test::runFrame(context, tessellator, view); });
        const FrameMesh mesh = test::readFrame(context, buffers, tessellator.status(0));
        checkByTwin(context, model, view, mesh);
        double q = 1;
        const double change = secondsOf(3, [&] {
            tessellator.setShape({1, q *= 0.99}, {});
            test::runFrame(context, tessellator, view);
        });
        fmt::print(
            "  {:6} patches, {:7} vertices: a camera move {:.1f} ms, a change of q {:.1f} ms\n",
            patches, mesh.vertices.size(), 1e3 * move, 1e3 * change);
    }
}

void motion(const viewer::Context& context) {
    heading("Moving 100,000 copies from the host, against copying their matrices");
    constexpr int side = 316;
    std::vector<Mat4> places, copy;
    Model yard = models::make("flange");
    yard.nodes.clear();
    for (int row = 0; row < side; ++row) {
        for (int column = 0; column < side; ++column) {
            places.push_back(glm::translate(Mat4(1), 200.0 * Vec3(column, row, 0)));
            yard.nodes.push_back({.transform = places.back(), .bodies = {0}});
        }
    }
    RealtimeTessellator tessellator(context.handles(), {.framesInFlight = 1});
    const vk::raii::CommandBuffer commands = context.makeCommands();
    const auto compare = [&](const char* name, const auto& move) {
        // With the recording, which converts the matrices.
        const auto moveAndRecord = [&] {
            commands.begin({});
            move();
            tessellator.record(*commands, 0, test::lookingAt({0, 0, -1}, {1, 0, -2}));
            commands.end();
        };
        moveAndRecord();
        moveAndRecord();
        const double seconds = secondsOf(9, moveAndRecord),
                     copying = secondsOf(9, [&] { copy = places; });
        require(copy == places, "the copy");
        atMost(fmt::format("{}, {:.2f} ms / {:.2f} ms", name, 1e3 * seconds, 1e3 * copying),
               seconds / copying, 5);
    };
    tessellator.setModel(yard);
    compare("moveNodes", [&] { tessellator.moveNodes(0, places); });
    tessellator.setModel(models::make("flange"));
    compare("setInstances", [&] { tessellator.setInstances(places); });
}

} // namespace

void realtime() {
    const viewer::Context context("");
    sharpness(context);
    animation(context);
    motion(context);
    frameTimes(context);
}

} // namespace pqtess::bench
