#version 450
// Fills a buffer with wide stores and no loads.

layout(local_size_x = 64) in;
layout(binding = 0) writeonly buffer Output { uvec4 vectors[]; };
layout(push_constant) uniform Constants {
    uint stores; // Of an invocation.
    uint lanes;  // The invocations that store side by side.
};

void main() {
    const uint count = stores, stride = lanes, lane = gl_GlobalInvocationID.x % stride;
    const uint first = (gl_GlobalInvocationID.x - lane) * count + lane;
    // The values differ, so that a device that compresses its memory gains nothing.
    const uvec4 value = first * uvec4(0x9E3779B1u, 0x85EBCA77u, 0xC2B2AE3Du, 0x27D4EB2Fu);
    for (uint k = 0u; k < count; ++k)
        vectors[first + k * stride] = value + k;
}
