#pragma once

// What the viewer works out on the host to draw beside the mesh.

#include <pqtess/vulkan.hpp>

namespace pqtess::viewer {

/// The positions of all control points but those at infinity. For a cage they are its vertices.
std::vector<Vec3> controlPoints(const Model& model);

/// The control nets as strokes: pairs of indices for the legs, then each point twice for its dot.
struct NetStrokes {
    std::vector<Vertex> vertices;
    std::vector<std::uint32_t> indices;
    std::uint32_t firstDot = 0;
};

NetStrokes strokesOf(const Model& model, const Vec3& origin);

/// The distance of each vertex from the CPU's point at its parameters, as a share of the diagonal.
/// `sealed` is the model as it is tessellated. Vertices of curves get 0.
std::vector<float> errorsOf(const Model& sealed, const Vec3& origin,
                            std::span<const Vertex> vertices,
                            std::span<const VertexParameters> parameters);

} // namespace pqtess::viewer
