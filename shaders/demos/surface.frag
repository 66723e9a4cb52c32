#version 450

#include "scene.glsl"

layout(location = 0) in vec3 toEye;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 detail;
layout(location = 3) flat in uint paint;
layout(location = 4) in float beyond;
layout(location = 0) out vec4 colour;

// Glazed ceramic under lights that follow the camera. Returns display values.
vec3 light(vec3 albedo, vec3 n, vec3 v) {
    const vec3 right = normalize(cross(scene.up, v));
    const vec3 key = normalize(0.55 * v + 0.75 * scene.up - 0.6 * right);
    const vec3 fill = normalize(0.25 * v - 0.2 * scene.up + right);
    const float grazing = pow(clamp(1.0 - dot(n, v), 0.0, 1.0), 4.0);
    const float highlight = max(dot(n, normalize(key + v)), 0.0);
    vec3 sum = albedo * mix(vec3(0.05, 0.045, 0.05), vec3(0.16, 0.19, 0.24), 0.5 + 0.5 * dot(n, scene.up));
    sum += albedo * (vec3(1.15, 1.05, 0.92) * max(dot(n, key), 0.0) + vec3(0.14, 0.2, 0.3) * max(dot(n, fill), 0.0));
    sum += 0.5 * pow(highlight, 160.0) + 0.05 * pow(highlight, 16.0) + grazing * vec3(0.1, 0.14, 0.2);
    return pow(sum / (1.0 + 0.25 * sum), vec3(1.0 / 2.2));
}

// The panel draws the same scale.
vec3 errorColour(float share) {
    const float x = 2.0 * clamp(share, 0.0, 1.0);
    return mix(mix(vec3(0.13, 0.1, 0.42), vec3(0.13, 0.62, 0.56), min(x, 1.0)), vec3(0.99, 0.9, 0.2), max(x - 1.0, 0.0));
}

// Gaussian and mean curvature, from how the normal and the position change from pixel to pixel.
vec2 curvatures(vec3 position, vec3 n) {
    const vec3 px = dFdx(position), py = dFdy(position), nx = dFdx(n), ny = dFdy(n);
    const float area = dot(cross(px, py), n);
    return area == 0.0 ? vec2(0.0) : vec2(dot(cross(nx, ny), n), dot(cross(nx, py) + cross(px, ny), n) / 2.0) / area;
}

// From blue at -1 through white to red at 1. The panel draws the same scale.
vec3 curvatureColour(float x) {
    return mix(vec3(0.92), x < 0.0 ? vec3(0.13, 0.33, 0.8) : vec3(0.8, 0.13, 0.13), min(abs(x), 1.0));
}

void main() {
    const vec3 v = normalize(toEye);
    const vec3 n = normalize(gl_FrontFacing ? normal : -normal);
    const vec3 glaze = (paint & paintIsOwn) != 0u ? 0.02 + 0.78 * pow(unpackUnorm4x8(paint).rgb, vec3(2.2))
                       : gl_FrontFacing || scene.colour == capLayer ? vec3(0.78, 0.42, 0.22) : vec3(0.75, 0.62, 0.52);
    vec3 rgb = light(scene.shading == patches ? detail : glaze, n, v);
    if (scene.shading == wireframe) {
        const vec3 pixels = detail / max(fwidth(detail), 1e-6);
        rgb *= mix(0.3, 1.0, smoothstep(0.0, 0.9, min(pixels.x, min(pixels.y, pixels.z))));
    } else if (scene.shading == normals) {
        rgb = 0.5 + 0.5 * normalize(normal);
    } else if (scene.shading == zebra) {
        const float wave = sin(14.0 * asin(clamp(dot(reflect(-v, n), scene.up), -1.0, 1.0)));
        rgb = light(vec3(mix(0.02, 0.9, clamp(0.5 + wave / max(fwidth(wave), 1e-6), 0.0, 1.0))), n, v);
    } else if (scene.shading == errors) {
        rgb = errorColour(detail.x) * (0.75 + 0.25 * abs(dot(n, v)));
    } else if (scene.shading >= gaussian) {
        const vec2 k = curvatures(detail, normalize(normal));
        rgb = curvatureColour(scene.shading == mean ? k.y : sign(k.x) * sqrt(abs(k.x))) * (0.75 + 0.25 * abs(dot(n, v)));
    }
    // The back of a solid that is seen through a section is painted as the cut, and hatched.
    if (scene.colour == capLayer)
        rgb = pow(glaze, vec3(1.0 / 2.2)) * mix(0.55, 0.95, smoothstep(0.4, 1.4, abs(mod(gl_FragCoord.x + gl_FragCoord.y, 10.0) - 5.0)));
    if (beyond > 0.0)
        discard;
    colour = vec4(scene.colour == backLayer ? vec3(1.0, 0.0, 1.0) : rgb, scene.colour == clearLayer ? unpackUnorm4x8(paint).a : 1.0);
}
