#version 450
// Moves each vertex along its owner's normal, by the texture at its owner's coordinates.

#include "starfish.h"

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Vertices { float vertexWords[]; };
layout(binding = 1) readonly buffer Parameters { float parameterWords[]; }; // Three for each pqtess::VertexParameters.
layout(binding = 2) readonly buffer Owners { uint table[ownerSlots]; uint owners[]; };
layout(binding = 3) writeonly buffer Displaced { DisplacedVertex displaced[]; };
layout(binding = 4) uniform sampler2D warts;

vec3 vectorAt(uint word) {
    return vec3(vertexWords[word], vertexWords[word + 1u], vertexWords[word + 2u]);
}

vec2 uvOf(uint vertex) {
    return vec2(parameterWords[3u * vertex], parameterWords[3u * vertex + 1u]);
}

void main() {
    const uint vertex = gl_GlobalInvocationID.x, owner = owners[vertex];
    if (owner == 0xFFFFFFFFu)
        return;
    const float height = wartHeight * textureLod(warts, uvOf(owner), 0.0).r;
    displaced[vertex] = DisplacedVertex(vectorAt(6u * owner) + height * vectorAt(6u * owner + 3u), uvOf(vertex).x,
                                        vectorAt(6u * vertex + 3u), uvOf(vertex).y);
}
