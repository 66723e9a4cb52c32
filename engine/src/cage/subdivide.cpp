#include "cage/cage_checks.hpp"
#include "cage/isolation.hpp"
#include "support/diagnostics.hpp"
#include "support/fail.hpp"

#include <numeric>

namespace pqtess {
namespace {

/// Patches meet to within rounding, and deep ones may be smaller than the usual seam tolerance.
constexpr double exactSeams = 1e-8;

/// Linear over the whole face, which is OpenSubdiv's default.
Vec2 textureAt(const CageFace& face, size_t corner, const Vec2& at) {
    const std::vector<Vec2>& uvs = face.uvs;
    const size_t count = uvs.size();
    const std::array<Vec2, 4> quad =
        count == 4 ? std::array{uvs[0], uvs[1], uvs[2], uvs[3]}
                   : std::array{uvs[corner], 0.5 * (uvs[corner] + uvs[(corner + 1) % count]),
                                std::accumulate(uvs.begin(), uvs.end(), Vec2(0)) /
                                    static_cast<double>(count),
                                0.5 * (uvs[corner] + uvs[(corner + count - 1) % count])};
    return glm::mix(glm::mix(quad[0], quad[1], at.x), glm::mix(quad[3], quad[2], at.x), at.y);
}

Patch finished(const LimitPatch& patch, const CageFace& face, size_t corner) {
    Patch made(3, 3, patch.homogeneous(), {}, {}, face.name);
    const auto at = [&](int u, int v) {
        return textureAt(face, corner, patch.from + patch.size * Vec2(u, v));
    };
    made.setLook({face.colour, face.uvs.empty() ? std::nullopt
                                                : std::optional(std::array{at(0, 0), at(1, 0),
                                                                           at(0, 1), at(1, 1)})});
    return made;
}

} // namespace

Model subdivide(const Cage& cage, std::optional<double> tolerance) {
    checkCage(cage);
    if (tolerance && !(*tolerance > 0 && std::isfinite(*tolerance)))
        fail(ErrorKind::Input, "the tolerance {} must be a positive number", *tolerance);
    const Isolation isolation = isolate(cage, tolerance);
    const std::vector<PtexFace> ptexFaces = ptexFacesOf(cage);
    Model model{.patches = {},
                .curves = {},
                .gap = isolation.gap,
                .seamTolerance = exactSeams,
                .subdivision = std::make_shared<const Subdivision>(Subdivision{cage, tolerance})};
    if (const size_t count = isolation.nonManifoldVertices; count > 0)
        model.diagnostics.push_back(diagnostic(code::nonManifoldCage, count,
                                               "the cage is not manifold at {} of its vertices, "
                                               "which are made sharp as OpenSubdiv does",
                                               count));
    for (const LimitPatch& patch : isolation.patches) {
        const PtexFace source = ptexFaces[static_cast<size_t>(patch.ptex)];
        model.patches.push_back(inItem("face", source.face, [&] {
            return finished(patch, cage.faces[source.face], source.corner);
        }));
    }
    return model;
}

} // namespace pqtess
