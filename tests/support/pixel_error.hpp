#pragma once

#include "frames.hpp"
#include "viewer/pixel_error.hpp"

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>

namespace pqtess::test {

using viewer::distanceToPatch, viewer::inView, viewer::pixelError, viewer::pixelsOf;

/// 1920 x 1080 with a vertical field of 0.8 rad, and z up.
inline View lookingAt(const Vec3& eye, const Vec3& target, double pixels = 0.5) {
    const double distance = glm::distance(eye, target);
    return {glm::perspectiveRH_ZO(0.8, 16.0 / 9, distance / 100, distance * 1e5) *
                glm::lookAt(eye, target, Vec3(0, 0, 1)),
            1920, 1080, pixels};
}

} // namespace pqtess::test
