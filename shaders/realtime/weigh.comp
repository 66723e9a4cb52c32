#version 450
// Decides, with admit.comp, what a frame draws if the instances in view may not fit the budget. The
// order in which atomics land must never decide that, so all goes by histograms of their weights.
//
// Round 0 weighs the frame at each doubling of the tolerance, where more bodies take coarser
// stand-ins, and the first that fits is taken. If none does, rounds 1 to 4 select by radix: each finds
// one byte of the first rank that does not fit. A frame that is sure to fit has round 0 alone.

#include "frame.glsl"

#include "demand.glsl"
#include "frustum.glsl"

// The distance in space that keeps the pixel tolerance of every view that sees the box, and the
// fewest times that the box's radius goes into a pixel.
vec2 appearanceOf(vec3 centre, vec3 reach) {
    vec2 least = vec2(3e38);
    for (uint k = 0u; k < frame.views; ++k) {
        view = tally.views[k];
        if (!boxIsInView(centre, reach))
            continue;
        const float w = dot(clipRow(3u), vec4(centre, 1.0)) - dot(abs(clipRow(3u).xyz), reach);
        const float pixel = w / max(max(pixelsPerUnit(vec2(-1.0)), pixelsPerUnit(vec2(1.0))),
                                    max(pixelsPerUnit(vec2(1.0, -1.0)), pixelsPerUnit(vec2(-1.0, 1.0))));
        const float tolerance = view.pixelTolerance * pixel;
        // No edge of a stand-in is longer than the box.
        least = min(least, vec2(2.0 * length(reach) * view.edgesPerTolerance > tolerance ? 0.0 : tolerance, pixel / length(reach)));
    }
    return vec2(least.x - 4.0 * floatSpacing * (length(centre) + length(reach)), least.y);
}

Demand demandOf(uint instance) {
    const uint index = instance - frame.firstInstance;
    const float[3] c = instances[instance].centre, r = instances[instance].reach;
    if (r[0] < 0.0)
        return Demand(0.0, index);
    const vec2 appearance = appearanceOf(vec3(c[0], c[1], c[2]), vec3(r[0], r[1], r[2]));
    const mat3 linear = mat3(instanceAt(instance).placement), gram = transpose(linear) * linear;
    const vec3 sums = abs(gram[0]) + abs(gram[1]) + abs(gram[2]);
    const float stretch = sqrt(max(sums.x, max(sums.y, sums.z)));
    // Eight classes an octave, from a radius of 2^16 pixels down to 2^-16.
    const uint smallness = appearance.y > 0.0 ? uint(clamp(128.0 + 8.0 * log2(appearance.y), 0.0, 254.0)) : 0u;
    return Demand(frame.segments == 0u ? appearance.x / stretch : 0.0, smallness << 24u | index);
}

uint weightAt(uint instance, float tolerance, uint doublings) {
    const uint mesh = coarseMeshFor(instance, tolerance, doublings);
    return mesh != none ? coarseMeshes[mesh].claimed : weightOfItems(instances[instance].leastVertices, instances[instance].items, frame);
}

// A bin gets the change from the one before it, which is mostly none.
void weighDoublings(uint instance, float tolerance) {
    uint last = 0u;
    for (uint doublings = 0u; doublings <= mostDoublings; ++doublings) {
        const uint weight = weightAt(instance, tolerance, doublings);
        if (weight != last)
            atomicAdd(tally.bins[doublings], weight - last);
        last = weight;
    }
}

layout(constant_id = 0) const bool isFirstRound = true;

void weigh(uint place) {
    const uint instance = shown[tally.shown.first + place];
    if (isFirstRound) {
        const Demand demand = demandOf(instance);
        demands[frame.firstDemand + place] = uvec2(floatBitsToUint(demand.tolerance), demand.rank);
        if (frame.mayNotFit != 0u)
            weighDoublings(instance, demand.tolerance);
        return;
    }
    const Demand demand = demandAt(place);
    const uint bytes = demand.rank >> 32u - 8u * tally.round;
    if (bytes >> 8u == tally.firstRefused)
        atomicAdd(tally.bins[bytes & 255u], weightAt(instance, demand.tolerance, mostDoublings));
}

void main() {
    for (uint k = invocation(), count = tally.shown.count; k < count; k += gl_NumWorkGroups.x * groupSize)
        weigh(k);
}
