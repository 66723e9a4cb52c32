#version 450
// Lists the instances whose boxes may be in a view, before any of their items is read. It runs twice:
// for the clusters, and then for the members of those that are left. It does no more than that, since
// a software driver runs every branch for the hidden ones too.

#include "frame.glsl"

#include "frustum.glsl"

layout(constant_id = 0) const bool ofMembers = false;

bool mayBeInView(float[3] centre, float[3] reach) {
    bool inView = reach[0] < 0.0;
    for (uint k = 0u; k < frame.views && !inView && reach[1] >= 0.0; ++k) {
        view = tally.views[k];
        inView = boxIsInView(vec3(centre[0], centre[1], centre[2]), vec3(reach[0], reach[1], reach[2]));
    }
    return inView;
}

void cullCluster(uint cluster) {
    if (!mayBeInView(clusters[cluster].centre, clusters[cluster].reach))
        return;
    const uint place = atomicAdd(tally.nearView.count, 1u);
    shown[tally.nearView.first + place] = cluster;
    atomicMax(tally.nearView.groupsX, groupsFor((place + 1u) * groupSize));
}

void cullInstance(uint instance) {
    if (!mayBeInView(instances[instance].centre, instances[instance].reach))
        return;
    const uint place = atomicAdd(tally.shown.count, 1u);
    shown[tally.shown.first + place] = instance;
    if (place % groupSize == 0u)
        atomicMax(tally.shown.groupsX, groupsFor(place + 1u));
}

void main() {
    if (!ofMembers) {
        if (invocation() < frame.clusters)
            cullCluster(frame.firstCluster + invocation());
        return;
    }
    for (uint k = gl_WorkGroupID.x, count = tally.nearView.count; k < count; k += gl_NumWorkGroups.x) {
        const uint member = clusters[shown[tally.nearView.first + k]].members[gl_LocalInvocationID.x];
        if (member != none)
            cullInstance(frame.firstInstance + member);
    }
}
