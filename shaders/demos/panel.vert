#version 450

layout(push_constant) uniform Constants { vec2 size; };

// As ImDrawVert.
struct PanelVertex {
    float x, y, u, v;
    uint colour;
};
layout(binding = 0) readonly buffer Vertices { PanelVertex vertices[]; };

layout(location = 0) out vec2 uv;
layout(location = 1) out vec4 tint;

void main() {
    const PanelVertex vertex = vertices[gl_VertexIndex];
    uv = vec2(vertex.u, vertex.v);
    tint = unpackUnorm4x8(vertex.colour);
    gl_Position = vec4(vec2(vertex.x, vertex.y) / size * 2.0 - 1.0, 0.0, 1.0);
}
