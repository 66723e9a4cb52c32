#version 450

#include "starfish.h"

layout(binding = 1) uniform sampler2D warts;
layout(binding = 2) uniform sampler2D shadowMap;
layout(push_constant) uniform Constants { mat4 viewProjection, light; };

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 colour;

// The share of nine samples that the light reaches. Depth is reversed.
float lit(vec3 point) {
    const vec3 seen = (light * vec4(point, 1.0)).xyz;
    float sum = 0.0;
    for (int k = 0; k < 9; ++k)
        sum += step(textureLod(shadowMap, 0.5 + 0.5 * seen.xy + 0.001 * vec2(k % 3 - 1, k / 3 - 1), 0.0).r, max(seen.z, 0.0) + 0.002);
    return sum / 9.0;
}

// Tilts the normal by the slope of a height, as the neighbouring pixels show it.
vec3 bumped(vec3 n, float height) {
    const vec3 x = cross(dFdy(position), n), y = cross(n, dFdx(position));
    const float area = dot(dFdx(position), x);
    return normalize(abs(area) * n - sign(area) * (dFdx(height) * x + dFdy(height) * y));
}

void main() {
    const bool isGround = uv.x < -0.5;
    const float wart = isGround ? 0.0 : texture(warts, uv).r;
    const vec3 n = bumped(normalize(normal), wartHeight * wart), toLight = normalize(transpose(light)[2].xyz);
    const vec3 albedo = isGround ? vec3(0.62, 0.55, 0.42) : mix(vec3(0.7, 0.12, 0.04), vec3(0.95, 0.7, 0.4), wart * wart);
    const float direct = max(dot(n, toLight), 0.0) * lit(position + 0.02 * normalize(normal));
    colour = vec4(pow(albedo * (vec3(0.1, 0.13, 0.18) * (1.3 + n.z) + direct), vec3(1.0 / 2.2)), 1.0);
}
