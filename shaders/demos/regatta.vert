#version 450

#include "regatta.glsl"

layout(binding = 0) readonly buffer Vertices { float vertexWords[]; };
layout(binding = 1) readonly buffer Indices { uint indices[]; };
layout(binding = 2) readonly buffer Parameters { uint parameterWords[]; };

layout(location = 0) out vec3 position;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec3 barycentric;
layout(location = 3) flat out uint instance;

void main() {
    // To show its edges, each triangle needs three vertices of its own.
    const uint vertex = regatta.showsDetail != 0u ? indices[gl_VertexIndex] : gl_VertexIndex, word = 6u * vertex;
    position = vec3(vertexWords[word], vertexWords[word + 1u], vertexWords[word + 2u]);
    normal = vec3(vertexWords[word + 3u], vertexWords[word + 4u], vertexWords[word + 5u]);
    barycentric = vec3(equal(ivec3(gl_VertexIndex % 3), ivec3(0, 1, 2)));
    instance = parameterWords[3u * vertex + 2u] / max(regatta.modelPatches, 1u);
    gl_Position = regatta.viewProjection * vec4(position, 1.0);
}
