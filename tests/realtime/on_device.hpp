#pragma once

#include "support/measures.hpp"
#include "support/pixel_error.hpp"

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

} // namespace pqtess::test
