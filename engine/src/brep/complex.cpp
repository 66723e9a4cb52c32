#include "brep/complex.hpp"

#include "brep/joining.hpp"
#include "brep/sealing.hpp"
#include "brep/smooth/smoother.hpp"
#include "geometry/assembly.hpp"
#include "support/invariant.hpp"

#include <fmt/format.h>

namespace pqtess {

std::string FaceSource::label() const {
    return entity != 0 ? fmt::format("face #{}", entity)
                       : fmt::format("{} {}", isPatch ? "patch" : "face", index);
}

void Complex::listUses() {
    for (Edge& edge : edges) {
        edge.uses.clear();
        edge.uses.reserve(2);
    }
    for (std::uint32_t k = 0; k < faces.size(); ++k) {
        for (std::vector<Use>& loop : faces[k].loops) {
            for (Use& use : loop) {
                use.face = k;
                edges[use.edge].uses.push_back(use);
            }
        }
    }
}

void Complex::verify() const {
    for (std::uint32_t k = 0; k < faces.size(); ++k) {
        PQTESS_ASSERT(faces[k].hasSurface() || faces[k].loops.empty());
        for (const std::vector<Use>& loop : faces[k].loops) {
            for (size_t at = 0; at < loop.size(); ++at) {
                const Use &use = loop[at], &next = loop[(at + 1) % loop.size()];
                const Edge& edge = edges[use.edge];
                PQTESS_ASSERT(use.face == k && std::ranges::count(edge.uses, k, &Use::face) > 0);
                PQTESS_ASSERT(!edge.isPole && !edge.path.spans.empty());
                PQTESS_ASSERT(edge.corners[use.reversed ? 0 : 1] ==
                              edges[next.edge].corners[next.reversed ? 1 : 0]);
            }
        }
    }
}

Complex makeComplex(const Model& model, const SeamOptions& options,
                    std::optional<double> tolerance) {
    checkStructure(model);
    const BodyFrames frames = framesOf(model);
    if (options.mode == SeamMode::Smooth && isShaped(model))
        return makeSmoothComplex(model, options, frames, tolerance);
    return seal(join(model, options, frames, tolerance), model, options.mode);
}

} // namespace pqtess
