#version 450
// Finds the copies whose boxes may be in a view, and how large they look, before any of their items
// is read. A workgroup takes a cluster. In a large scene, a run before that lists the clusters that
// are worth one.

#include "frame.glsl"

#include "demand.glsl"
#include "frustum.glsl"

layout(constant_id = 0) const bool ofClusters = false;
layout(constant_id = 1) const bool allFit = false; // Then each may claim its share at once.

// Over all views that see it: the distance in space that keeps the tolerance, and the fewest times
// that the box's radius goes into a pixel. Returns whether any does.
bool look(Box box, out vec2 least) {
    bool inView = box.reach.x < 0.0;
    least = vec2(inView ? 0.0 : 3e38);
    uint k = 0u;
    if (box.reach.y >= 0.0) do GUARDED {
        const View view = viewAt(k);
        const Appearance seen = appearanceOf(view, box, mat3x4(1.0));
        const float tolerance = view.pixelTolerance * seen.pixel, radius = length(box.reach);
        // No edge of a stand-in is longer than the box.
        const bool hasLongEdges = 2.0 * radius * view.edgesPerTolerance > tolerance;
        if (seen.inView)
            least = min(least, vec2(hasLongEdges ? 0.0 : tolerance - 4.0 * seen.rounding, seen.pixel / radius));
        inView = inView || seen.inView;
    } while (++k < frame.views);
    return inView;
}

void cullCluster(uint cluster) {
    const ModelEntry model = modelOf(cluster, frame.firstModel, frame.models);
    const uint address = model.firstBox + 2u * (cluster - model.firstCluster);
    vec2 least;
    if (!look(Box(floatsAt(address).xyz, floatsAt(address + 1u).xyz), least))
        return;
    const uint place = atomicAdd(tally.nearView.count, 1u);
    work[frame.firstNear + place].x = cluster;
    COVER(tally.nearView, (place + 1u) * groupSize)
}

// For the first round of admit.comp. A bin gets the change from the one before it, which is mostly none.
void weighDoublings(FrameCopy copy, float tolerance) {
    uint last = 0u;
    for (uint doublings = 0u; doublings <= mostDoublings; ++doublings) {
        const uint weight = weightOf(copy, tolerance, doublings);
        if (weight != last)
            atomicAdd(tally.bins[doublings], weight - last);
        last = weight;
    }
}

void cullCopy(uint cluster, uint lane) {
    const ModelEntry model = modelOf(cluster, frame.firstModel, frame.models);
    const uint index = (cluster - model.firstCluster) * groupSize + lane, address = model.firstCopy + index * (copyWords / 4u);
    if (index >= model.copies)
        return;
    const FrameCopy copy = copyAt(address);
    vec2 least;
    if (!look(copy.box, least))
        return;
    // Eight classes an octave, from a radius of 2^16 pixels down to 2^-16.
    const uint smallness = least.y > 0.0 ? uint(clamp(128.0 + 8.0 * log2(least.y), 0.0, 254.0)) : 0u;
    const Demand demand = Demand(address, model.firstSource + copy.firstSource, frame.segments == 0u ? least.x / stretchOf(copy.placement) : 0.0,
                                 smallness << 24u | cluster * groupSize + lane);
    if (allFit) {
        claim(demand, copy, 0u);
        return;
    }
    const uint place = atomicAdd(tally.shown.count, 1u);
    work[frame.firstShown + place] = uvec4(demand.copy, demand.firstSource, floatBitsToUint(demand.tolerance), demand.rank);
    COVER(tally.shown, place + 1u)
    weighDoublings(copy, demand.tolerance);
}

void main() {
    if (ofClusters) {
        if (invocation() < frame.clusters)
            cullCluster(invocation());
    } else if (workgroup() < (frame.listsClusters != 0u ? tally.nearView.count : frame.clusters)) {
        cullCopy(frame.listsClusters != 0u ? work[frame.firstNear + workgroup()].x : workgroup(), gl_LocalInvocationID.x);
    }
}
