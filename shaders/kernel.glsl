// What the kernels that make the mesh have in common.

#include "buffers.glsl"

layout(push_constant) uniform Constants { Launch launch; };

// Finds this invocation's job and its lane within it. False past the end of the list.
bool findJob(out uint job, out uint lane) {
    const uint place = invocation() / launch.lanes;
    lane = invocation() - place * launch.lanes;
    job = lists[launch.list].first + place;
    return place < lists[launch.list].count;
}

uint tickAt(uint index) {
    return ticks[index + launch.tickOffset];
}

float parameterOf(uint tick) {
    return float(tick) * (1.0 / float(wholeTicks));
}

void storeVertex(uint vertex, vec3 position, vec3 normal) {
    const uint word = 3u * (vertex - launch.firstVertex);
    vertexWords[word] = position.xy;
    vertexWords[word + 1u] = vec2(position.z, normal.x);
    vertexWords[word + 2u] = normal.yz;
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
