#pragma once

#include "support/measures.hpp"
#include "support/pixel_error.hpp"

#include <pqtess/geometry.hpp>
#include <pqtess/seams.hpp>

namespace pqtess::test {

struct OnDevice {
    RealtimeTessellator make(const Model& model, std::uint64_t budget = 32 << 20,
                             std::uint32_t frames = 1, SeamMode seams = SeamMode::Seal) const {
        RealtimeTessellator tessellator(context.handles(), {.framesInFlight = frames,
                                                            .budgetBytes = budget,
                                                            .parameters = true,
                                                            .seams = {seams},
                                                            .exactParameters = false});
        tessellator.setModel(model);
        return tessellator;
    }

    viewer::Context context{""};
};

inline Solid solidOf(const FrameMesh& mesh) {
    return Solid(facetsOf(mesh.vertices, mesh.triangles));
}

/// The farthest vertex from the point with its parameters on the model that the host seals.
inline double farthestVertex(const FrameMesh& mesh, const Model& model,
                             SeamMode mode = SeamMode::Seal) {
    const Model sealed = toClassical(model, {mode});
    double farthest = mesh.vertices.empty() ? HUGE_VAL : 0;
    for (std::size_t k = 0; k < mesh.vertices.size(); k += 3) {
        const auto [u, v, patch] = mesh.parameters[k];
        farthest =
            std::max(farthest, glm::distance(Vec3(mesh.vertices[k].position),
                                             evaluate(sealed.patches.at(patch), u, v).position));
    }
    return farthest;
}

} // namespace pqtess::test
