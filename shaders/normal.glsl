// Tangents and normals, by the same rules as engine/src/geometry/normal.hpp.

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

struct Frame {
    vec3 position;
    vec3 crossed;   // The cross product of the scaled tangents,
    float tangents; // and the sum of their squares.
};

Frame frameOf(vec4 value, vec4 du, vec4 dv, vec2 scales, bool rational) {
    if (rational) {
        const float inverse = 1.0 / value.w;
        value.xyz *= inverse;
        du.xyz -= value.xyz * du.w;
        dv.xyz -= value.xyz * dv.w;
        scales *= inverse;
    }
    const vec3 a = du.xyz * scales.x;
    const vec3 b = dv.xyz * scales.y;
    return Frame(value.xyz, cross(a, b), dot(a, a) + dot(b, b));
}

// Positive where the cross product can be trusted.
float marginOf(Frame frame) {
    return dot(frame.crossed, frame.crossed) - (weakestNormal * weakestNormal * frame.tangents + 1e-30);
}

bool hasNormal(Frame frame) {
    return marginOf(frame) > 0.0;
}

// Zero where the limit is needed instead.
vec3 normalOf(Frame frame) {
    return frame.crossed * (hasNormal(frame) ? inversesqrt(dot(frame.crossed, frame.crossed)) : 0.0);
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
