#include "bench.hpp"
#include "support/frames.hpp"

#include <fmt/core.h>
#include <glm/geometric.hpp>

namespace pqtess::bench {
namespace {

/// The frame that was timed has no parameters, so its vertices are matched by a twin that has.
void checkFrame(const viewer::Context& context, const Model& model, const View& view,
                const test::FrameMesh& timed) {
    RealtimeTessellator twin(context.handles(),
                             {.framesInFlight = 1, .budgetBytes = 400 << 20, .parameters = true});
    twin.setModel(model);
    const test::FrameMesh mesh = test::meshOfFrame(context, twin, view);
    const auto sumOf = [](const test::FrameMesh& of) {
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

} // namespace

void realtime() {
    const viewer::Context context("");
    Tessellator gpu({.backend = Backend::Gpu});
    RealtimeTessellator tessellator(context.handles(),
                                    {.framesInFlight = 1, .budgetBytes = 300 << 20});
    constexpr double pixels = 0.1;
    for (const int patches : {1'000, 10'000, 100'000}) {
        Model model = models::terrain(patches, 3);
        tessellator.setModel(model);
        const View view = test::viewOf(test::cameraOn(model), pixels);
        FrameBuffers buffers{};
        const double move =
            secondsOf(7, [&] { buffers = test::runFrame(context, tessellator, view); });
        const test::FrameMesh mesh = test::readFrame(context, buffers, tessellator.status(0));
        checkFrame(context, model, view, mesh);
        const auto vertices = static_cast<double>(mesh.vertices.size());

        const auto side = static_cast<int>(std::lround(std::sqrt(vertices / patches)));
        const Measurement even =
            gpu.measure(model, {.segments = Segments{side - 1}}, {.runs = 7, .indices = true});
        require(even.check.passed, "pqtess");
        double q = 1;
        double update = 0;
        const double change = secondsOf(3, [&] {
            model.setShape({1, q *= 0.99});
            update = secondsOnce([&] { tessellator.updateModel(model); });
            test::runFrame(context, tessellator, view);
        });
        heading(fmt::format("Real time, {} patches within {} pixels at 1920 x 1080: {} vertices",
                            patches, pixels, mesh.vertices.size()));
        fmt::print("  a camera move takes {:.1f} ms, and a change of q {:.1f} ms, {:.1f} of them "
                   "on the host\n",
                   1e3 * move, 1e3 * change, 1e3 * update);
        atLeast(fmt::format("its vertex rate / that of {} even segments with indices", side - 1),
                vertices / move / (static_cast<double>(even.check.vertices) / even.seconds), 0.5);
    }
}

} // namespace pqtess::bench
