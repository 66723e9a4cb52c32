// pqtess inside a renderer: the program owns the device, the queue and the command buffers, keeps
// two frames in flight, and has pqtess record each frame's tessellation.

#define VULKAN_HPP_NO_CONSTRUCTORS
#include <vulkan/vulkan_raii.hpp>

#include <pqtess/device.hpp>
#include <pqtess/vulkan.hpp>

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>

#include <iostream>

namespace {

constexpr std::uint32_t framesInFlight = 2;

/// Stands in for the renderer that you already have.
struct Renderer {
    Renderer() {
        const vk::ApplicationInfo application{.apiVersion = VK_API_VERSION_1_1};
        instance = loader.createInstance({.pApplicationInfo = &application});
        physical = instance.enumeratePhysicalDevices().at(
            static_cast<std::size_t>(pqtess::findDevice().index));
        std::uint32_t family = 0;
        while (!(physical.getQueueFamilyProperties().at(family).queueFlags &
                 vk::QueueFlagBits::eCompute))
            ++family;
        const float priority = 1;
        const vk::DeviceQueueCreateInfo queues{
            .queueFamilyIndex = family, .queueCount = 1, .pQueuePriorities = &priority};
        device = physical.createDevice({.queueCreateInfoCount = 1, .pQueueCreateInfos = &queues});
        queue = device.getQueue(family, 0);
        pool =
            device.createCommandPool({.flags = vk::CommandPoolCreateFlagBits::eResetCommandBuffer,
                                      .queueFamilyIndex = family});
        commands = device.allocateCommandBuffers(
            {.commandPool = *pool, .commandBufferCount = framesInFlight});
        for (std::uint32_t frame = 0; frame < framesInFlight; ++frame)
            fences.push_back(device.createFence({.flags = vk::FenceCreateFlagBits::eSignaled}));
    }

    vk::raii::Context loader;
    vk::raii::Instance instance = nullptr;
    vk::raii::PhysicalDevice physical = nullptr;
    vk::raii::Device device = nullptr;
    vk::raii::Queue queue = nullptr;
    vk::raii::CommandPool pool = nullptr;
    std::vector<vk::raii::CommandBuffer> commands;
    std::vector<vk::raii::Fence> fences;
};

pqtess::Model makeDome() {
    std::vector<pqtess::Vec4> points;
    for (const double x : {-1, 0, 1})
        for (const double y : {-1, 0, 1})
            points.emplace_back(x, y, x == 0 && y == 0 ? 2 : 0, 1);
    return {.patches = {pqtess::Patch(2, 2, points)}, .curves = {}};
}

pqtess::View viewFrom(double distance) {
    const pqtess::Mat4 projection = glm::perspectiveRH_ZO(0.8, 16.0 / 9, 0.1, 100.0);
    const pqtess::Mat4 camera =
        glm::lookAt(pqtess::Vec3(0, -distance, distance), pqtess::Vec3(0), pqtess::Vec3(0, 0, 1));
    return {.viewProjection = projection * camera,
            .width = 1920,
            .height = 1080,
            .pixelTolerance = 0.5};
}

void run(const Renderer& renderer) {
    pqtess::RealtimeTessellator tessellator(
        {*renderer.instance, *renderer.physical, *renderer.device},
        {.framesInFlight = framesInFlight});
    pqtess::Model model = makeDome();
    tessellator.setModel(model);

    for (std::uint32_t number = 0; number < 8; ++number) {
        const std::uint32_t frame = number % framesInFlight;
        static_cast<void>(
            renderer.device.waitForFences(*renderer.fences[frame], VK_TRUE, UINT64_MAX));
        renderer.device.resetFences(*renderer.fences[frame]);
        if (number >= framesInFlight)
            std::cout << "frame " << number - framesInFlight << ": "
                      << tessellator.status(frame).triangles << " triangles\n";
        if (number == 4) { // Points and (p,q) may change on any frame.
            model.setShape({.p = 0.8, .q = 0.7});
            tessellator.updateModel(model);
        }

        const vk::raii::CommandBuffer& commands = renderer.commands[frame];
        commands.begin({});
        const pqtess::FrameBuffers mesh =
            tessellator.record(*commands, frame, viewFrom(40.0 / (number + 1)));
        // From here on these can be drawn. Inside your render pass that is:
        //     vkCmdBindVertexBuffers(mesh.vertices), with pqtess::Vertex as the layout
        //     vkCmdBindIndexBuffer(mesh.indices, VK_INDEX_TYPE_UINT32)
        //     vkCmdDrawIndexedIndirect(mesh.draws, mesh.triangleDraw, 1, 0)
        static_cast<void>(mesh);
        commands.end();
        renderer.queue.submit(
            vk::SubmitInfo{.commandBufferCount = 1, .pCommandBuffers = &*commands},
            *renderer.fences[frame]);
    }
    renderer.device.waitIdle(); // Before the tessellator goes. The device stays yours.
}

} // namespace

int main() try { run(Renderer()); } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
