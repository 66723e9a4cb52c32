#version 450
// Draws the displaced mesh. Instance 1 is the ground.

#include "starfish.h"

layout(binding = 0) readonly buffer Displaced { DisplacedVertex displaced[]; };
layout(push_constant) uniform Constants { mat4 viewProjection, light; };

layout(location = 0) out vec3 position;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec2 uv;

void main() {
    DisplacedVertex vertex = displaced[gl_VertexIndex];
    if (gl_InstanceIndex == 1)
        vertex = DisplacedVertex(vec3(40.0 * vec2(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1), 0.0), -1.0, vec3(0.0, 0.0, 1.0), -1.0);
    position = vertex.position;
    normal = vertex.normal;
    uv = vec2(vertex.u, vertex.v);
    gl_Position = viewProjection * vec4(position, 1.0);
}
