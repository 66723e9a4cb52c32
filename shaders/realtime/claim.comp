#version 450
// An instance that is admitted claims a root for each item, and the vertices of its coarsest mesh. A
// body that is small in every view takes a stand-in instead, and gets its place in the frame at once.
// All of that is known to fit. Any other instance is dropped whole, so what is drawn has no holes.

#include "frame.glsl"

#include "demand.glsl"

void claimCoarse(uint instance, uint mesh) {
    const uint vertices = coarseMeshes[mesh].claimed, triangles = coarseMeshes[mesh].triangles;
    atomicAdd(tally.claimedVertices, vertices);
    [[unroll]] for (uint k = 0u; k < 4u; ++k) {
        atomicAdd(tally.candidateVertices[k], vertices);
        atomicAdd(tally.candidateTriangles[k], triangles);
    }
    atomicAdd(tally.visible, instances[instance].items);
    const uint place = atomicAdd(tally.copies.count, 1u);
    copies[tally.copies.first + place] =
        CoarseCopy(instance, mesh, atomicAdd(tally.vertices, vertices), atomicAdd(tally.triangleDraw.indexCount, 3u * triangles));
    atomicMax(tally.copies.groupsX, groupsFor((place + 1u) * frame.lanes));
}

void claimItems(uint instance) {
    const uint roots = rootsFor(instances[instance].items, frame), first = atomicAdd(tally.divisions.count, roots);
    atomicAdd(tally.claimedVertices, instances[instance].leastVertices);
    for (uint k = 0u; k < roots >> frame.blockBits; ++k)
        owners[frame.firstOwner + (first >> frame.blockBits) + k] = uvec2(instance, first);
    const uint groups = groupsForRoots(first + roots);
    atomicMax(tally.divisions.groupsX, min(groups, 65535u));
    atomicMax(tally.divisions.groupsY, divideUp(groups, 65535u));
}

void main() {
    for (uint k = invocation(), count = tally.shown.count; k < count; k += gl_NumWorkGroups.x * groupSize) {
        const Demand demand = demandAt(k);
        const uint instance = shown[tally.shown.first + k], mesh = coarseMeshFor(instance, demand.tolerance, tally.doublings);
        if (demand.rank >= tally.firstRefused)
            atomicAdd(tally.dropped, 1u);
        else if (mesh != none)
            claimCoarse(instance, mesh);
        else
            claimItems(instance);
    }
}
