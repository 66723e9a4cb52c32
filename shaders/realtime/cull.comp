#version 450
// Tests the box of each instance against the views, before any of its items is read. One that may be
// seen claims a root for each item, and the vertices of its coarsest mesh. If either has run out it
// is dropped whole, so what is drawn has no holes.

#include "frame.glsl"

#include "frustum.glsl"

bool boxIsInView(vec3 centre, vec3 reach) {
    const vec3 x = clipRow(0u).xyz, y = clipRow(1u).xyz, z = clipRow(2u).xyz, w = clipRow(3u).xyz;
    reach += view.margin + 8.0 * floatSpacing * (length(centre) + length(reach));
    const mat2x3 rise = mat2x3(reach * mat3(abs(w + x), abs(w + y), abs(z)), reach * mat3(abs(w - x), abs(w - y), abs(w - z)));
    return !anyNegative(planesAt(vec4(centre, 1.0)) + rise);
}

void main() {
    if (invocation() >= frame.instances)
        return;
    const uint instance = frame.firstInstance + invocation();
    const float[3] c = instances[instance].centre, r = instances[instance].reach;
    bool inView = r[0] < 0.0;
    for (uint k = 0u; k < frame.views && !inView; ++k) {
        view = tally.views[k];
        inView = boxIsInView(vec3(c[0], c[1], c[2]), vec3(r[0], r[1], r[2]));
    }
    if (!inView)
        return;

    const uint vertices = instances[instance].leastVertices;
    const uint blocks = divideUp(instances[instance].items, 1u << frame.blockBits), roots = blocks << frame.blockBits;
    const bool fits = atomicAdd(tally.claimedVertices, vertices) + vertices <= frame.mostClaimedVertices;
    const uint first = fits ? atomicAdd(tally.claimedRoots, roots) : 0u;
    if (!fits || first + roots > frame.mostRoots) {
        atomicAdd(tally.dropped, 1u);
        return;
    }
    for (uint k = 0u; k < blocks; ++k)
        owners[frame.firstOwner + (first >> frame.blockBits) + k] = RootOwner(instance, first);
    const uint groups = groupsForRoots(first + roots);
    atomicMax(tally.divisions.count, first + roots);
    atomicMax(tally.divisions.groupsX, min(groups, 65535u));
    atomicMax(tally.divisions.groupsY, divideUp(groups, 65535u));
}
