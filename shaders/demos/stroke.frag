#version 450

#include "scene.glsl"

layout(location = 0) noperspective in vec2 offset;
layout(location = 1) flat in float span;
layout(location = 2) in float beyond;
layout(location = 0) out vec4 colour;

void main() {
    if (beyond > 0.0)
        discard;
    const float away = length(offset - vec2(clamp(offset.x, 0.0, span), 0.0));
    colour = unpackUnorm4x8(scene.colour) * vec4(vec3(1.0), clamp(scene.scale + 0.5 - away, 0.0, 1.0));
}
