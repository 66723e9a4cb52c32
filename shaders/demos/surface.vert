#version 450

#include "mesh.glsl"

layout(location = 0) out vec3 toEye;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec3 detail; // Barycentric coordinates, a colour, an error or the position.
layout(location = 3) flat out uint paint;
layout(location = 4) out float beyond;

vec3 colourOf(uint patchIndex) {
    const float hue = fract(float(patchIndex % 4096u) * 0.618034);
    return 0.42 + 0.33 * cos(6.2832 * (hue + vec3(0.0, 0.33, 0.67)));
}

void main() {
    // A wireframe needs three vertices of its own for each triangle, so it is drawn without indices.
    const uint vertex = scene.shading == wireframe ? indices[gl_VertexIndex] : gl_VertexIndex;
    const vec3 position = vectorAt(6u * vertex);
    gl_Position = scene.viewProjection * vec4(position, 1.0);
    // Not of unit length: that would not be linear, and a fan of long triangles would show as a star.
    toEye = (scene.eye - position) / max(dot(abs(scene.eye), vec3(1.0)), 1e-10);
    normal = vectorAt(6u * vertex + 3u);
    detail = vec3(equal(ivec3(gl_VertexIndex % 3), ivec3(0, 1, 2)));
    paint = paintOf(vertex);
    beyond = paint == hiddenPaint || (scene.colour >= countLayer && (paint & paintIsSolid) == 0u) ? 1.0 : beyondSection(position);
    if (scene.shading >= gaussian)
        detail = (position - scene.eye) * scene.scale;
    if (scene.shading == patches)
        detail = colourOf(parameterWords[3u * vertex + 2u]);
    if (scene.shading == errors)
        detail = vec3(uintBitsToFloat(extras[firstErrorWord + vertex]) * scene.scale);
}
