#version 450
// Culls each patch and curve against the frustum, and finds the rates that its distance calls for.

#include "frame.glsl"

vec4 rowOf(uint k) {
    return vec4(frame.rows[4u * k], frame.rows[4u * k + 1u], frame.rows[4u * k + 2u], frame.rows[4u * k + 3u]);
}

float highestOver(vec4 plane, vec3 centre, vec3 halfSize) {
    return dot(plane.xyz, centre) + plane.w + dot(abs(plane.xyz), halfSize);
}

void main() {
    const uint index = invocation();
    if (index == 0u) {
        TALLY.detail = 1.0;
        TALLY.recount = jobList(0u, frame.items, 1u);
    }
    if (index >= frame.items)
        return;
    const Item item = items[index];
    const vec3 centre = vec3(item.centre[0], item.centre[1], item.centre[2]);
    const vec3 halfSize = vec3(item.halfSize[0], item.halfSize[1], item.halfSize[2]);
    const vec4 x = rowOf(0u), y = rowOf(1u), z = rowOf(2u), w = rowOf(3u);
    const vec4 planes[6] = {w + x, w - x, w + y, w - y, z, w - z};
    bool visible = item.plainSegments[0] >= 0.0;
    [[unroll]] for (uint k = 0u; k < 6u; ++k)
        visible = visible && highestOver(planes[k], centre, halfSize) >= 0.0;

    // Nothing nearer than the near plane is seen, even of a patch that crosses it.
    const float nearest = max(-highestOver(-w, centre, halfSize), frame.nearestW);
    const vec2 wanted = frame.segments > 0u ? vec2(frame.segments)
                                            : vec2(item.plainSegments[0], item.plainSegments[1]) *
                                                  inversesqrt(max(frame.toleranceAtUnitW * nearest, 1e-37));
    const vec2 rates = visible ? min(wanted, float(mostRate)) : vec2(-1.0);
    placements[frame.placements + index].rates = float[2](rates.x, rates.y);
    if (!visible)
        return;
    atomicAdd(TALLY.visible, 1u);
    if (rates != wanted)
        atomicAdd(TALLY.atMostRate, 1u);
    EACH_SIDE(side)
        if (item.seams[side] != none)
            atomicMax(seamRates[frame.seamRates + item.seams[side]], floatBitsToUint(runsAlongU(side) ? rates.x : rates.y));
}
