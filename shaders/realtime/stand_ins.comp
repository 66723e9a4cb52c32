#version 450
// Copies the stand-ins that were claimed into the frame. A job has some of the vertices of one, and
// the same share of its triangles and lines.

#include "frame.glsl"

#include "mesh.glsl"

void main() {
    uint index, lane, lanes;
    if (!findJob(standInJobs, index, lane, lanes))
        return;
    const uvec4 job = work[frame.firstStandInJob + 2u * index], triangles = work[frame.firstStandInJob + 2u * index + 1u];
    const FrameCopy copy = copyAt(job.x);
    const StandInHeader standIn = standInAt(job.y);
    const uint firstSource = job.z, firstVertex = job.w, opaque = triangles.x, part = triangles.w;
    const uint first = copy.prototype + standIn.first, firstIndices = first + 2u * standIn.vertices;
    const bool mirrors = has(copy.flags, copyMirrors);
    const Pose pose = poseOf(copy.placement, mirrors);

    // The room that is left over gets the last vertex again.
    for (uint k = part * standInShare + lane; k < min((part + 1u) * standInShare, standIn.claimed); k += lanes) {
        const uint address = first + 2u * min(k, standIn.vertices - 1u);
        const uvec4 head = wordsAt(address);
        if (writesParameters)
            storeParameters(firstVertex + k, vec2(0.0), firstSource + head.w);
        else
            storeVertex(firstVertex + k, pose, uintBitsToFloat(head.xyz), floatsAt(address + 1u).xyz);
    }
    if (writesParameters)
        return;
    const uint parts = divideUp(standIn.claimed, standInShare), firstClear = firstClearTriangle() + triangles.z - opaque;
    const uvec2 share = quotient(uvec2(part, part + 1u) * standIn.triangles, parts);
    for (uint k = share.x + lane; k < share.y; k += lanes)
        storeTriangle((k < opaque ? triangles.y : firstClear) + k, firstVertex + wordsAt(firstIndices + k).xyz, mirrors);
    const uvec2 lines = quotient(uvec2(part, part + 1u) * standIn.lines, parts);
    for (uint k = lines.x + lane; k < lines.y; k += lanes)
        storeLine(firstVertex + wordsAt(firstIndices + standIn.triangles + k).xy);
}
