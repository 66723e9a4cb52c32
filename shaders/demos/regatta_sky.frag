#version 450

#include "regatta.glsl"

layout(location = 0) in vec2 place;
layout(location = 0) out vec4 colour;

void main() {
    colour = displayed(skyTowards(normalize((regatta.viewProjection * vec4(place, 1.0, 1.0)).xyz)));
}
