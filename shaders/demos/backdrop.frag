#version 450

layout(location = 0) in vec2 place;
layout(location = 0) out vec4 colour;

void main() {
    colour = vec4(mix(vec3(0.2, 0.23, 0.28), vec3(0.08, 0.09, 0.12), smoothstep(0.0, 1.7, length(place + vec2(0.0, 0.25)))), 1.0);
}
