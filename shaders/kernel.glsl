// What the kernels that make the mesh have in common.

#include "buffers.glsl"

layout(constant_id = 4) const bool evenSamples = false; // See evenTicksAt().
layout(push_constant) uniform Constants { Launch pushed; };
Launch launch = pushed; // Read once: inside a loop, lavapipe would gather each field every time.

// Finds this invocation's job and its lane within it. False past the end of the list.
bool findJob(out uint job, out uint lane) {
    const uint place = invocation() / launch.lanes;
    lane = invocation() - place * launch.lanes;
    job = lists[launch.list].first + place;
    return place < lists[launch.list].count;
}

// The whole number nearest to k 2^24 / n. The wrapping remainder corrects a float estimate exactly;
// the 8 keeps it positive on a device that divides as badly as Vulkan allows.
uint evenTick(uint k, uint n) {
    const float inverse = 1.0 / float(int(n));
    const int estimate = int(float(int(k)) * (float(wholeTicks) * inverse));
    const int remainder = int(k * wholeTicks + n / 2u + 8u * n - uint(estimate) * n);
    return uint(estimate - 8 + int((float(remainder) + 0.5) * inverse));
}

uint tickAt(uint first, uint k) {
    return evenSamples ? evenTick((first & 0xFFFFu) + k, first >> 16u) : ticks[first + k + launch.tickOffset];
}

float parameterOf(uint tick) {
    return float(int(tick)) * (1.0 / float(wholeTicks));
}

// Two stores, each aligned to its size: an even vertex starts with the wide one, an odd one ends so.
void storeVertex(uint vertex, vec3 position, vec3 normal) {
    const uint word = 3u * (vertex - launch.firstVertex);
    const bool odd = (word & 1u) != 0u;
    vertexQuads[(word + 1u) >> 1u] = odd ? vec4(position.z, normal) : vec4(position, normal.x);
    vertexWords[odd ? word : word + 2u] = odd ? position.xy : normal.yz;
}

void storePosition(uint vertex, vec3 position) {
    const uint word = 3u * (vertex - launch.firstVertex);
    vertexWords[word] = position.xy;
    vertexWords[word + 1u].x = position.z;
}

void storeNormal(uint vertex, vec3 normal) {
    const uint word = 3u * (vertex - launch.firstVertex);
    vertexWords[word + 1u].y = normal.x;
    vertexWords[word + 2u] = normal.yz;
}

void storeTriangle(uint triangle, uint a, uint b, uint c, uint flags) {
    const uint word = 3u * (triangle - launch.firstTriangle);
    const bool reversed = (flags & windingReversed) != 0u;
    indices[word] = a;
    indices[word + 1u] = reversed ? c : b;
    indices[word + 2u] = reversed ? b : c;
}
