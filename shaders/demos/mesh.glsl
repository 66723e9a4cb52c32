// The vertex shaders fetch for themselves, so that one can follow indices without an indexed draw.

#include "scene.glsl"

layout(binding = 0) readonly buffer Vertices { float vertexWords[]; };
layout(binding = 1) readonly buffer Indices { uint indices[]; };
layout(binding = 2) readonly buffer Parameters { uint parameterWords[]; };
layout(binding = 3) readonly buffer Extras { uint extras[]; };

vec3 vectorAt(uint word) {
    return vec3(vertexWords[word], vertexWords[word + 1u], vertexWords[word + 2u]);
}

uint paintOf(uint vertex) {
    const uint source = scene.hasColours != 0u ? parameterWords[3u * vertex + 2u] : ~0u;
    return source != ~0u ? extras[firstErrorWord + source] : 0u;
}

float beyondSection(vec3 position) {
    return scene.cutAxis < 3u ? (position[scene.cutAxis] - scene.cutAt) * (scene.eye[scene.cutAxis] < scene.cutAt ? -1.0 : 1.0) : -1.0;
}
