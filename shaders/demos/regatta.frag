#version 450

#include "regatta.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 barycentric;
layout(location = 3) flat in uint instance;
layout(location = 0) out vec4 colour;

vec3 hue(float turns) {
    return 0.5 + 0.45 * cos(6.2832 * (turns + vec3(0.0, 0.33, 0.67)));
}

// Ripples are too small for the mesh, and only tilt its normals.
vec3 rippled(vec3 n, float distance) {
    vec2 slope = vec2(0.0);
    float number = 1.3;
    for (int ripple = 0; ripple < 6; ++ripple, number *= 1.55) {
        const vec2 direction = vec2(cos(2.4 * float(ripple)), sin(2.4 * float(ripple)));
        const float phase = number * dot(direction, position.xy) - 1.5 * sqrt(number) * regatta.seconds;
        slope += direction * cos(phase + 1.5 * sin(0.31 * number * dot(direction.yx, position.xy) + position.z)) * exp(-0.004 * number * distance);
    }
    return normalize(n + vec3(0.035 * slope, 0.0));
}

void main() {
    const float distance = length(position - regatta.eye);
    const vec3 ray = (position - regatta.eye) / distance;
    const bool isSea = regatta.modelPatches == 0u;
    const vec3 front = normalize(gl_FrontFacing || isSea ? normal : -normal), n = isSea ? rippled(front, distance) : front;
    const vec3 glaze = hue(0.618 * float(instance));
    const vec3 body = isSea ? mix(vec3(0.003, 0.02, 0.045), vec3(0.01, 0.12, 0.13), smoothstep(-1.0, 2.0, position.z))
                            : glaze * glaze * (vec3(1.5, 1.15, 0.8) * max(dot(n, sun), 0.0) + vec3(0.3, 0.35, 0.45) * (0.7 + 0.5 * n.z));
    const float fresnel = 0.03 + 0.9 * pow(clamp(1.0 + dot(ray, n), 0.0, 1.0), 5.0);
    const vec3 reflected = reflect(ray, n);
    const vec3 light = mix(body, skyTowards(vec3(reflected.xy, abs(reflected.z))), fresnel);
    colour = displayed(mix(skyTowards(vec3(ray.xy, 0.0)), light, exp(-distance / 2500.0)));

    // The level of detail: the colour goes round once as a triangle's width in space doubles 8 times.
    const vec3 pixels = barycentric / max(fwidth(barycentric), 1e-6);
    const float area = length(cross(dFdx(position), dFdy(position))) / max(abs(cross(dFdx(barycentric), dFdy(barycentric)).x), 1e-12);
    if (regatta.showsDetail != 0u)
        colour.rgb = hue(log2(area + 1e-12) / 16.0) * (0.7 + 0.3 * n.z) * mix(0.25, 1.0, smoothstep(0.0, 0.8, min(pixels.x, min(pixels.y, pixels.z))));
}
