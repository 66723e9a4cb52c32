// What the passes that lay out a real-time frame have in common. They run in this order:
//
//     rate -> (count -> budget) x attempts -> emit -> the kernels that make the mesh

#include "buffers.glsl"
#include "include/realtime.h"

layout(push_constant) uniform Constants { FrameConstants frame; };

layout(binding = 0) readonly buffer Items { Item items[]; };
layout(binding = 3) buffer Tallies { Tally tallies[]; };
layout(binding = 3) buffer Placements { Placement placements[]; };
// The highest rate of each seam's visible sides, as the bits of a float.
layout(binding = 3) buffer SeamRates { uint seamRates[]; };

#define TALLY tallies[frame.tally]

// Rounding up to three significant bits lets neighbours agree more often, which saves stitching.
uint segmentsFor(float rate) {
    const uint segments = max(uint(ceil(rate * TALLY.detail)), 1u);
    const uint step = frame.segments > 0u ? 1u : 1u << uint(max(findMSB(segments) - 2, 0));
    return (segments + step - 1u) & ~(step - 1u);
}

Layout layoutOf(Item item, vec2 rates) {
    Layout mesh;
    mesh.u = Samples(0u, segmentsFor(rates.x));
    mesh.v = Samples(0u, segmentsFor(rates.y));
    EACH_SIDE(side) {
        const uint seam = item.seams[side] == none ? 0u : item.seams[side];
        mesh.stitches[side] = Samples(0u, segmentsFor(uintBitsToFloat(seamRates[frame.seamRates + seam])));
    }
    mesh.kinds = mesh.flags = mesh.firstVertex = mesh.firstTriangle = 0u;
    return frameLayout(item, mesh);
}

// Finds this invocation's item. False past the last, and for one that is out of view.
bool findVisible(out uint index, out vec2 rates) {
    index = min(invocation(), frame.items - 1u);
    rates = vec2(placements[frame.placements + index].rates[0], placements[frame.placements + index].rates[1]);
    return invocation() < frame.items && rates.x >= 0.0;
}
