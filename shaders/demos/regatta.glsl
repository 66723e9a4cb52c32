#include "regatta.h"

layout(push_constant) uniform Constants { RegattaConstants regatta; };

const vec3 sun = normalize(vec3(-0.8, 0.55, 0.2));

vec3 skyTowards(vec3 direction) {
    const float height = clamp(direction.z, 0.0, 1.0), nearSun = clamp(dot(direction, sun), 0.0, 1.0);
    const vec3 haze = mix(vec3(0.62, 0.66, 0.74), vec3(1.25, 0.8, 0.45), nearSun * nearSun);
    return mix(vec3(0.07, 0.2, 0.5), haze, exp(-5.0 * height)) + vec3(1.0, 0.75, 0.45) * (0.5 * pow(nearSun, 60.0) + 30.0 * pow(nearSun, 3000.0));
}

vec4 displayed(vec3 light) {
    return vec4(pow(1.0 - exp(-1.4 * max(light, 0.0)), vec3(1.0 / 2.2)), 1.0);
}
