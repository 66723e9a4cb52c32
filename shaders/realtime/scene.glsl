// The scene's memory, and the records of realtime.h in it. The compiler drops the reading of any
// vector that the caller takes nothing from.

#extension GL_EXT_control_flow_attributes : require

#include "../include/realtime.h"

layout(local_size_x = groupSize) in;

// Nearly every scene has one window. Only constants may choose among them, without an optional feature.
layout(constant_id = 3) const uint moreWindows = 0u;
const uint windows = moreWindows + 1u;
#define EACH_WINDOW(DO) DO(0u) DO(1u) DO(2u) DO(3u) DO(4u) DO(5u) DO(6u) DO(7u)
#define IN_WINDOW(k) if (k < windows && address >> windowBits == k)
#define THROUGH_WINDOW(k) scene[k % windows].vectors[address - (k << windowBits)]

#ifdef WRITES_SCENE
layout(binding = 0) buffer Scene { uvec4 vectors[]; } scene[windows];

void storeInScene(uint address, uvec4 vector) {
    if (windows == 1u) {
        scene[0].vectors[address] = vector;
        return;
    }
#define STORE(k) IN_WINDOW(k) THROUGH_WINDOW(k) = vector;
    EACH_WINDOW(STORE)
}

void storeInScene(uint address, vec4 vector) {
    storeInScene(address, floatBitsToUint(vector));
}
#else
layout(binding = 0) readonly buffer Scene { uvec4 vectors[]; } scene[windows];
#endif

uvec4 wordsAt(uint address) {
    if (windows == 1u)
        return scene[0].vectors[address];
    uvec4 vector = uvec4(0u);
#define LOAD(k) IN_WINDOW(k) vector = THROUGH_WINDOW(k);
    EACH_WINDOW(LOAD)
    return vector;
}

uint wordAt(uint address, uint word) {
    return windows == 1u ? scene[0].vectors[address][word] : wordsAt(address)[word];
}

vec4 floatsAt(uint address) {
    return uintBitsToFloat(wordsAt(address));
}

// In lavapipe 22 and SwiftShader, what a lane has made in its last turn of a loop that tests at its end
// is overwritten if another lane goes on. What comes out of a branch is safe, and this one is always
// taken. GPU-assisted validation needs it too, since it cannot instrument a loop of a single block.
#define GUARDED if (gl_NumWorkGroups.z != 0u)

uint workgroup() {
    return gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x;
}

uint invocation() {
    return workgroup() * groupSize + gl_LocalInvocationID.x;
}

uint packPair(uvec2 pair) {
    return pair.x | pair.y << 16u;
}

uvec2 unpackPair(uint word) {
    return uvec2(word & 0xFFFFu, word >> 16u);
}

bool has(uint flags, uint flag) {
    return (flags & flag) != 0u;
}

// By its bits, since a compiler may assume that numbers are finite.
bool isFinite(float number) {
    return (floatBitsToUint(number) & 0x7F800000u) != 0x7F800000u;
}

// The address of the last entry of a table whose first word is at most `key`.
uint entryFor(uint key, uint first, uint entries, uint words) {
    uint low = 0u;
    for (uint step = 1u << findMSB(2u * entries - 1u) >> 1u; step > 0u; step >>= 1u)
        if (low + step < entries && wordsAt(first + (low + step) * (words / 4u)).x <= key)
            low += step;
    return first + low * (words / 4u);
}

ModelEntry modelOf(uint cluster, uint first, uint entries) {
    const uint address = entryFor(cluster, first, entries, modelEntryWords);
    const uvec4 a = wordsAt(address), b = wordsAt(address + 1u), c = wordsAt(address + 2u);
    const vec4 d = floatsAt(address + 3u);
    return ModelEntry(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w, c.x, c.y, c.z, c.w, float[4](d.x, d.y, d.z, d.w));
}

struct FrameItem {
    uint flags, net, source; // The net's address is whole.
    uvec2 fewest, safest; // Segments at no detail, and at full detail.
    uint address;
};

uint addressOfItem(uint prototype, uint item) {
    return prototype + item * (itemWords / 4u);
}

FrameItem itemAt(uint prototype, uint item) {
    const uint address = addressOfItem(prototype, item);
    const uvec4 head = wordsAt(address);
    return FrameItem(head.x, prototype + head.y, head.z, unpackPair(head.w) & 255u, unpackPair(head.w) >> 8u, address);
}

uint linkOf(FrameItem item, uint side) {
    return wordAt(item.address + 1u, side);
}

uint cornerOf(FrameItem item, uint corner) {
    return wordAt(item.address + 2u, corner);
}

struct Box {
    vec3 centre, reach;
};

// A map is kept as its rows, so it multiplies from the right: vec4(point, 1) * placement.
Box placed(Box box, mat3x4 placement) {
    return Box(vec4(box.centre, 1.0) * placement, box.reach * mat3(abs(placement[0].xyz), abs(placement[1].xyz), abs(placement[2].xyz)));
}

// The most that it lengthens anything, or a little more if it shears.
float stretchOf(mat3x4 placement) {
    const float size = length(placement[0].xyz) + length(placement[1].xyz) + length(placement[2].xyz);
    const mat3 linear = mat3(placement) / size, gram = linear * transpose(linear);
    const vec3 sums = abs(gram[0]) + abs(gram[1]) + abs(gram[2]);
    return size * sqrt(max(sums.x, max(sums.y, sums.z)));
}

// The inverse transpose, times a factor with the sign of the determinant. It is scaled first, so
// that it neither overflows nor vanishes with the size.
mat3 cofactorsOf(mat3x4 placement) {
    const mat3 shape = mat3(placement) / (length(placement[0].xyz) + length(placement[1].xyz) + length(placement[2].xyz));
    return mat3(cross(shape[1], shape[2]), cross(shape[2], shape[0]), cross(shape[0], shape[1]));
}

struct FrameCopy {
    Box box;
    uint prototype, firstSource, items, leastVertices, standIns, flags;
    mat3x4 placement;
};

mat3x4 rowsAt(uint address) {
    return mat3x4(floatsAt(address), floatsAt(address + 1u), floatsAt(address + 2u));
}

FrameCopy copyAt(uint address) {
    const uvec4 a = wordsAt(address), b = wordsAt(address + 1u), c = wordsAt(address + 2u);
    return FrameCopy(Box(uintBitsToFloat(a.xyz), uintBitsToFloat(b.xyz)), a.w, b.w, c.x, c.y, c.z, c.w, rowsAt(address + 3u));
}

StandInHeader standInAt(uint address) {
    const uvec4 a = wordsAt(address), b = wordsAt(address + 1u);
    return StandInHeader(uintBitsToFloat(a.x), a.y, a.z, a.w, b.x, b.y, b.z, b.w);
}
