// What the kernels that evaluate a patch of a plan have in common.

#include "normal.glsl"

struct PatchHeader {
    vec3 origin;
    uvec2 degrees;
    vec2 fades;
    vec2 tangentScales;
};

PatchHeader loadHeader(uint net) {
    const vec4 first = nets[net];
    const vec4 second = nets[net + 1u];
    return PatchHeader(first.xyz, uvec2(uint(first.w) >> 5u, uint(first.w) & 31u), second.xy, second.zw);
}

uint placeOf(uint column, uint row) {
    return row << 16u | column;
}

// Asks repair.comp to look at a vertex.
void requestRepair(uint job, uint place) {
    const uint entry = atomicAdd(lists[repairList].count, 1u);
    atomicMax(lists[repairList].groupsX, min(entry / groupSize + 1u, 65535u));
    repairs[lists[repairList].first + entry] = Repair(job, place);
}
