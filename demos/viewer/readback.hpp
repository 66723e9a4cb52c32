#pragma once

// Runs a frame of the real-time path and reads it back, to check or to measure it.

#include "camera.hpp"
#include "context.hpp"

namespace pqtess::viewer {

inline FrameMesh readFrame(const Context& context, const FrameBuffers& buffers,
                           const FrameStatus& status) {
    return readFrame(
        buffers, status, [&](VkBuffer from, VkDeviceSize offset, std::span<std::byte> bytes) {
            context.readBack(bytes, [&](const vk::raii::CommandBuffer& commands, vk::Buffer to) {
                commands.copyBuffer(vk::Buffer(from), to, vk::BufferCopy{offset, 0, bytes.size()});
            });
        });
}

inline FrameBuffers runFrame(const Context& context, RealtimeTessellator& tessellator,
                             const View& view) {
    FrameBuffers buffers{};
    context.runNow([&](const vk::raii::CommandBuffer& commands) {
        buffers = tessellator.record(*commands, 0, view);
    });
    return buffers;
}

inline FrameMesh meshOfFrame(const Context& context, RealtimeTessellator& tessellator,
                             const View& view) {
    const FrameBuffers buffers = runFrame(context, tessellator, view);
    return readFrame(context, buffers, tessellator.status(0));
}

inline Camera cameraOn(const Model& model, double yaw = 30, double pitch = 20) {
    Camera camera;
    camera.orbit = {yaw, pitch};
    camera.size = {1920, 1080};
    camera.fit(model);
    return camera;
}

inline View viewOf(const Camera& camera, double pixels) {
    return {camera.viewProjection(), 1920, 1080, pixels};
}

} // namespace pqtess::viewer
