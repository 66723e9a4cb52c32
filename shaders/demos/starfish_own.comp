#version 450
// Where patches meet, each has a vertex with its own normal and texture coordinates, and displacing
// them by those would open a crack. But their positions are the same, bit for bit. So the first of
// them to reach a hash table of positions becomes their owner, and all move as that one does.

#include "starfish.h"

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Vertices { uint vertexWords[]; }; // Six for each pqtess::Vertex.
layout(binding = 1) readonly buffer Indices { uint indices[]; };
layout(binding = 2) readonly buffer Draws { uint drawWords[]; };
layout(binding = 3) buffer Owners { uint table[ownerSlots]; uint owners[]; };
layout(push_constant) uniform Constants { uint drawWord; };

const uint vacant = 0xFFFFFFFFu;

// A negative zero counts as a positive one.
uvec3 bitsOf(uint vertex) {
    const uvec3 bits = uvec3(vertexWords[6u * vertex], vertexWords[6u * vertex + 1u], vertexWords[6u * vertex + 2u]);
    return mix(bits, uvec3(0u), equal(bits, uvec3(0x80000000u)));
}

void main() {
    if (gl_GlobalInvocationID.x >= drawWords[drawWord])
        return;
    const uint vertex = indices[gl_GlobalInvocationID.x];
    const uvec3 bits = bitsOf(vertex), mixed = bits * uvec3(0x9E3779B1u, 0x85EBCA77u, 0xC2B2AE3Du);
    // No break: lavapipe 22 loses what a lane has loaded once it leaves a loop that way.
    uint owner = vacant;
    for (uint slot = (mixed.x ^ mixed.y ^ mixed.z) >> 12u; owner == vacant; ++slot) {
        const uint before = atomicCompSwap(table[slot % ownerSlots], vacant, vertex);
        const uint holder = before == vacant ? vertex : before;
        owner = bitsOf(holder) == bits ? holder : vacant;
    }
    owners[vertex] = owner;
}
