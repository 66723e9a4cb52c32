#version 450
// Lists the instances whose boxes may be in a view, before any of their items is read. It does no
// more than that, since a software driver runs every branch for the hidden ones too.

#include "frame.glsl"

#include "frustum.glsl"

void main() {
    if (invocation() >= frame.instances)
        return;
    const uint instance = frame.firstInstance + invocation();
    const float[3] c = instances[instance].centre, r = instances[instance].reach;
    const vec3 centre = vec3(c[0], c[1], c[2]), reach = vec3(r[0], r[1], r[2]);
    bool inView = reach.x < 0.0;
    for (uint k = 0u; k < frame.views && !inView && reach.y >= 0.0; ++k) {
        view = tally.views[k];
        inView = boxIsInView(centre, reach);
    }
    if (!inView)
        return;

    const uint place = atomicAdd(tally.shown.count, 1u);
    shown[tally.shown.first + place] = instance;
    if (place % groupSize == 0u)
        atomicMax(tally.shown.groupsX, groupsFor(place + 1u));
}
