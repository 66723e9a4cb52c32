#version 450

layout(push_constant) uniform Constants { mat4 viewProjection; };

// pqtess::Vertex.
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 0) out vec3 tint;

void main() {
    gl_Position = viewProjection * vec4(position, 1.0);
    tint = 0.5 + 0.5 * normal;
}
