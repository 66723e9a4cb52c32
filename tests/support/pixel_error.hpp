#pragma once

#include "frames.hpp"
#include "validate/device/pixel_error.hpp"

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>

namespace pqtess::test {

/// The largest error in view of so many triangles of a model of patches.
inline double pixelError(const FrameMesh& mesh, const Model& model, const View& view,
                         std::size_t triangles = 3000, const Vec3& origin = Vec3(0)) {
    double worst = 0;
    for (std::size_t k = 0; k < mesh.triangles.size(); k += 1 + mesh.triangles.size() / triangles) {
        const Patch& patch = model.patches.at(mesh.parameters.at(mesh.triangles[k][0]).patch);
        worst = std::max(
            worst, pixelErrorOf(mesh, mesh.triangles[k], patch, view, origin, worst).value_or(0));
    }
    return worst;
}

/// 1920 x 1080 with a vertical field of 0.8 rad, and z up.
inline View lookingAt(const Vec3& eye, const Vec3& target, double pixels = 0.5) {
    const double distance = glm::distance(eye, target);
    return {glm::perspectiveRH_ZO(0.8, 16.0 / 9, distance / 100, distance * 1e5) *
                glm::lookAt(eye, target, Vec3(0, 0, 1)),
            1920, 1080, pixels};
}

} // namespace pqtess::test
