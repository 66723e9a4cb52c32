#version 450
// Copies the coarse meshes that claim.comp has chosen into the frame. It runs twice, since the buffer
// of parameters is bound in the place of the indices: first for those, and then for the vertices.

#include "frame.glsl"

#include "mesh.glsl"

layout(constant_id = 0) const bool writesVertices = false;
layout(constant_id = 1) const bool hasParameters = false;

uvec3 wordsAt(uint word) {
    return uvec3(sceneWords[word], sceneWords[word + 1u], sceneWords[word + 2u]);
}

void copyVertices(CoarseCopy copy, CoarseMesh mesh, uint lane) {
    const FrameInstance instance = instanceAt(copy.instance);
    // The room that is left over gets the last vertex again.
    for (uint k = lane; k < mesh.claimed; k += frame.lanes) {
        const uint word = mesh.firstVertexWord + coarseVertexWords * min(k, mesh.vertices - 1u), vertex = copy.firstVertex + k;
        storePlaced(vertex, transpose(instance.placement), uintBitsToFloat(wordsAt(word)), normalize(uintBitsToFloat(wordsAt(word + 3u)) * instance.normalPlacement));
        if (hasParameters)
            storeParameters(vertex, vec2(0.0), instance.firstSource + sceneWords[word + 6u]);
    }
}

void copyIndices(CoarseCopy copy, CoarseMesh mesh, uint lane) {
    const bool mirrors = instanceAt(copy.instance).mirrors;
    for (uint k = lane; k < mesh.triangles; k += frame.lanes) {
        const uvec3 corners = copy.firstVertex + wordsAt(mesh.firstIndexWord + 3u * k);
        storeTriangle(copy.firstIndex / 3u + k, corners.x, corners.y, corners.z, mirrors);
    }
    if (lane != 0u || mesh.lines == 0u)
        return;
    const uint first = tally.triangleDraw.indexCount + atomicAdd(tally.lineDraw.indexCount, 2u * mesh.lines);
    tally.lineDraw.firstIndex = tally.triangleDraw.indexCount;
    for (uint k = 0u; k < 2u * mesh.lines; ++k)
        indices[first + k] = copy.firstVertex + sceneWords[mesh.firstIndexWord + 3u * mesh.triangles + k];
}

void main() {
    const uint jobs = tally.copies.count * frame.lanes;
    for (uint job = invocation(); job < jobs; job += gl_NumWorkGroups.x * groupSize) {
        const CoarseCopy copy = copies[tally.copies.first + job / frame.lanes];
        if (writesVertices)
            copyVertices(copy, coarseMeshes[copy.mesh], job % frame.lanes);
        else
            copyIndices(copy, coarseMeshes[copy.mesh], job % frame.lanes);
    }
}
