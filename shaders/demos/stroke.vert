#version 450
// Lines of any width with round ends, which makes a line of no length a dot. There is an instance
// for each index, and the even ones draw a quad around their pair.

#include "mesh.glsl"

layout(location = 0) noperspective out vec2 offset; // From the start, along and across, in pixels.
layout(location = 1) flat out float span;
layout(location = 2) out float beyond;

void main() {
    const uint index = scene.firstIndex + extras[curveIndexWord] + (gl_InstanceIndex & ~1);
    vec4 a = scene.viewProjection * vec4(vectorAt(6u * indices[index]), 1.0);
    vec4 b = scene.viewProjection * vec4(vectorAt(6u * indices[index + 1u]), 1.0);
    const vec2 beyondNear = vec2(a.w - a.z, b.w - b.z);
    if (min(beyondNear.x, beyondNear.y) < 0.0) {
        const vec4 crossing = mix(a, b, beyondNear.x / (beyondNear.x - beyondNear.y));
        a = beyondNear.x < 0.0 ? crossing : a;
        b = beyondNear.y < 0.0 ? crossing : b;
    }
    const vec2 chord = (b.xy / b.w - a.xy / a.w) * scene.viewport / 2.0;
    span = length(chord);
    const vec2 along = span > 1e-4 ? chord / span : vec2(1.0, 0.0);
    const vec2 corner = (vec2(gl_VertexIndex / 2, gl_VertexIndex % 2) * 2.0 - 1.0) * (scene.scale + 1.0);
    const vec4 end = corner.x < 0.0 ? a : b;
    const uint vertex = indices[index + (corner.x < 0.0 ? 0u : 1u)];
    beyond = paintOf(vertex) == hiddenPaint ? 1.0 : beyondSection(vectorAt(6u * vertex));
    offset = corner + vec2(corner.x < 0.0 ? 0.0 : span, 0.0);
    const vec2 shift = (along * corner.x + vec2(-along.y, along.x) * corner.y) * 2.0 / scene.viewport;
    const bool drawn = gl_InstanceIndex % 2 == 0 && max(beyondNear.x, beyondNear.y) >= 0.0;
    gl_Position = drawn ? vec4(end.xy / end.w + shift, min(end.z / end.w * (1.0 + scene.pull), 1.0), 1.0) : vec4(2.0, 2.0, 0.0, 1.0);
}
