// The sea of the regatta, and the push constants of its shaders, as C++ and as GLSL.
#ifndef PQTESS_REGATTA_H
#define PQTESS_REGATTA_H

#ifdef __cplusplus
#include <glm/glm.hpp>

#define SEA_FUNCTION inline
namespace pqtess::viewer::sea {
using glm::mat4, glm::uint, glm::vec2, glm::vec3, glm::sin, glm::cos, glm::sinh, glm::cosh,
    glm::sqrt, glm::max, glm::smoothstep;
#else
#define SEA_FUNCTION
#endif

/// The sea is a bicubic B-spline of this many patches a side, which grow towards the horizon.
const uint seaPatches = 72U;
const float seaGrowth = 0.21F; ///< From one patch to the next, far out.
const float seaScale = 9.0F;

/// Trochoidal waves. Those too short for control points this far apart fade out.
SEA_FUNCTION vec3 seaPoint(vec2 rest, float spacing, float seconds) {
    vec3 point = vec3(rest, 0.0F);
    float wavelength = 90.0F;
    for (uint wave = 0U; wave < 9U; ++wave) {
        const float heading = 0.5F + 1.1F * sin(2.4F * float(wave));
        const vec2 direction = vec2(cos(heading), sin(heading));
        const float number = 6.2832F / wavelength;
        const float phase = number * dot(direction, rest) - 0.6F * sqrt(9.8F * number) * seconds +
                            float(wave * wave);
        const float height =
            (0.12F + 0.006F * wavelength) * smoothstep(1.8F * spacing, 3.5F * spacing, wavelength);
        point += height * vec3(-0.6F * direction * sin(phase), cos(phase));
        wavelength *= 0.72F;
    }
    return point;
}

struct RegattaConstants {
    mat4 viewProjection; ///< For the sky, the inverse of that without the eye's place.
    vec3 eye;
    float seconds;
    uint modelPatches; ///< Of one of the crowd; 0 for the sea.
    uint showsDetail;
};

#ifdef __cplusplus
} // namespace pqtess::viewer::sea
#endif

#endif
