// What the passes of a frame have in common. They run in this order:
//
//     cull -> weigh, admit -> claim -> divide -> count -> emit -> interior -> vertices
//                                 `-----------------------> coarse
//
// Short loops test at their end. A software driver runs the rest of a loop's body, with no lane
// active, after the test that ends it, so one that tests at its start costs a turn more.

#include "buffers.glsl"
#include "records.glsl"

layout(push_constant) uniform Constants { FrameConstants pushed; };
FrameConstants frame = pushed; // Read once: inside a loop, lavapipe would gather each field every time.

// As a / b, for b up to 2^16 and a quotient below 2^31. Few devices divide whole numbers in hardware.
// A float's guess leaves a small remainder, whose quotient the half keeps clear of rounding.
uvec4 quotient(uvec4 a, uint b) {
    const float inverse = 1.0 / float(b);
    const uvec4 guess = uvec4(ivec4(vec4(a) * inverse));
    return guess + uvec4(ivec4(floor((vec4(ivec4(a - guess * b)) + 0.5) * inverse)));
}

uvec2 quotient(uvec2 a, uint b) {
    return quotient(a.xyxy, b).xy;
}

uint quotient(uint a, uint b) {
    return quotient(uvec4(a), b).x;
}

uint groupsFor(uint invocations) {
    return min(divideUp(invocations, groupSize), 65535u);
}

// The workgroups of divide.comp. A model of few patches has deep trees, so its roots are spread thin.
uint groupsForRoots(uint roots) {
    return divideUp(roots, clamp(roots / frame.fewestGroups, 1u, frame.mostRootsOfGroup));
}

// One item of one instance.
struct Root {
    FrameInstance instance;
    uint item;  // `none` for the roots that only fill up an instance's last block.
};

Root rootAt(uint root) {
    const uvec2 words = owners[frame.firstOwner + (root >> frame.blockBits)];
    const RootOwner owner = RootOwner(words.x, words.y);
    const FrameInstance instance = instanceAt(owner.instance);
    return Root(instance, root - owner.firstRoot < instance.items ? instance.firstItem + root - owner.firstRoot : none);
}

uvec2 halvingsOf(uint state) {
    return uvec2(state >> childBits, state >> childBits + 2u) & 3u;
}

uint firstChildOf(uint state) {
    return frame.firstNode + (state & (1u << childBits) - 1u);
}

// The segments of a leaf along u (0) or v (1), at each of four details. 0 if it is out of view.
uvec4 segmentsOf(uint state, uint axis, uvec4 details) {
    const uint rate = state >> 9u * axis & 511u;
    return max((rate * details + fullDetail - 1u) / fullDetail, uvec4(state >> 18u + 2u * axis & 3u));
}
