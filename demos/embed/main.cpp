// pqtess inside a renderer: the program owns the device, the queue and the command buffers, and has
// pqtess record each frame's tessellation. The last frame is saved as embed.ppm.

#include "renderer.hpp"

#include <pqtess/io.hpp>
#include <pqtess/vulkan.hpp>

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>

#include <iostream>

namespace {

pqtess::Model makeDome() {
    std::vector<pqtess::Vec4> points;
    for (const double x : {-1, 0, 1})
        for (const double y : {-1, 0, 1})
            points.emplace_back(x, y, x == 0 && y == 0 ? 3 : 0, 1);
    return {.patches = {pqtess::Patch(2, 2, points)}, .curves = {}};
}

pqtess::View viewFrom(double distance) {
    pqtess::Mat4 projection = glm::perspectiveRH_ZO(0.8, 16.0 / 9, 0.1, 100.0);
    projection[1][1] *= -1; // Vulkan's y points down.
    const pqtess::Mat4 camera =
        glm::lookAt(pqtess::Vec3(0, -distance, distance), pqtess::Vec3(0), pqtess::Vec3(0, 0, 1));
    return {.viewProjection = projection * camera,
            .width = Renderer::size.width,
            .height = Renderer::size.height,
            .pixelTolerance = 0.5};
}

void run(const Renderer& renderer) {
    pqtess::RealtimeTessellator tessellator(
        {*renderer.instance, *renderer.physical, *renderer.device},
        {.framesInFlight = Renderer::framesInFlight});
    tessellator.setModel(makeDome());

    for (std::uint32_t number = 0; number < 8; ++number) {
        const std::uint32_t frame = number % Renderer::framesInFlight;
        const vk::raii::CommandBuffer& commands = renderer.beginFrame(frame);
        if (number >= Renderer::framesInFlight)
            std::cout << "frame " << number - Renderer::framesInFlight << ": "
                      << tessellator.status(frame).triangles << " triangles\n";

        tessellator.setShape({.p = 1, .q = 1 - 0.05 * number}, {}); // It may change on any frame.
        const pqtess::View view = viewFrom(18.0 / (number + 1));
        const pqtess::FrameBuffers mesh = tessellator.record(*commands, frame, view);

        renderer.beginPass(commands, glm::translate(view.viewProjection, tessellator.origin()));
        commands.bindVertexBuffers(0, vk::Buffer(mesh.vertices), vk::DeviceSize{0});
        commands.bindIndexBuffer(mesh.indices, 0, vk::IndexType::eUint32);
        commands.drawIndexedIndirect(mesh.draws, mesh.triangleDraw, 1, 0);
        renderer.endFrame(frame);
    }
    renderer.device.waitIdle(); // Before the tessellator goes. The device stays yours.
    pqtess::saveBytes(renderer.picture(), "embed.ppm");
}

} // namespace

int main() try { run(Renderer()); } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
