#include <pqtess/vulkan.hpp>

namespace pqtess {

FrameMesh readFrame(const FrameBuffers& buffers, const FrameStatus& status,
                    const Download& download) {
    const auto read = [&]<class T>(std::vector<T>& into, VkBuffer from, VkDeviceSize offset,
                                   size_t count) {
        into.resize(count);
        if (count > 0)
            download(from, offset, std::as_writable_bytes(std::span(into)));
    };
    std::vector<VkDrawIndexedIndirectCommand> triangles, lines;
    read(triangles, buffers.draws, buffers.triangleDraw, 1);
    read(lines, buffers.draws, buffers.lineDraw, 1);
    FrameMesh mesh{status, {}, {}, {}, {}};
    read(mesh.vertices, buffers.vertices, 0, status.vertices);
    read(mesh.parameters, buffers.parameters, 0, buffers.parameters ? status.vertices : 0);
    read(mesh.triangles, buffers.indices, sizeof(std::uint32_t) * triangles[0].firstIndex,
         triangles[0].indexCount / 3);
    read(mesh.lines, buffers.indices, sizeof(std::uint32_t) * lines[0].firstIndex,
         lines[0].indexCount / 2);
    return mesh;
}

} // namespace pqtess
