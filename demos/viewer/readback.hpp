#pragma once

// Runs a frame of the real-time path and reads it back, to check or to measure it.

#include "camera.hpp"
#include "context.hpp"

namespace pqtess::viewer {

struct FrameMesh {
    FrameStatus status;
    std::vector<Vertex> vertices;
    std::vector<Triangle> triangles;
    std::vector<Line> lines;
    std::vector<VertexParameters> parameters;
};

/// Reads back what the indirect draws would draw.
inline FrameMesh readFrame(const Context& context, const FrameBuffers& buffers,
                           const FrameStatus& status) {
    const auto words = context.download<std::uint32_t>(buffers.draws, buffers.lineDraw / 4 + 5);
    const std::uint32_t corners = words.at(buffers.triangleDraw / 4);
    const std::uint32_t ends = words.at(buffers.lineDraw / 4);
    const std::uint32_t firstEnd = words.at(buffers.lineDraw / 4 + 2);
    FrameMesh mesh{status,
                   context.download<Vertex>(buffers.vertices, status.vertices),
                   context.download<Triangle>(buffers.indices, corners / 3),
                   {},
                   context.download<VertexParameters>(buffers.parameters,
                                                      buffers.parameters ? status.vertices : 0)};
    const auto indices = context.download<std::uint32_t>(buffers.indices, firstEnd + ends);
    for (std::size_t k = firstEnd; k < indices.size(); k += 2)
        mesh.lines.push_back({indices[k], indices[k + 1]});
    return mesh;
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
