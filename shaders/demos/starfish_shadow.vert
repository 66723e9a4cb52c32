#version 450

#include "starfish.h"

layout(binding = 0) readonly buffer Displaced { DisplacedVertex displaced[]; };
layout(push_constant) uniform Constants { mat4 viewProjection, light; };

void main() {
    gl_Position = light * vec4(displaced[gl_VertexIndex].position, 1.0);
}
