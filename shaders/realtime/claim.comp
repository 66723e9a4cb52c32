#version 450
// An instance in view claims a root for each item, and the vertices of its coarsest mesh. If either
// has run out it is dropped whole, so what is drawn has no holes. A body that is small in every view
// takes a coarse mesh instead of roots, and gets its place in the frame at once.

#include "frame.glsl"

#include "frustum.glsl"

// The distance in space that keeps the pixel tolerance of every view that sees the box.
float toleranceIn(vec3 centre, vec3 reach) {
    float least = 3e38;
    for (uint k = 0u; k < frame.views; ++k) {
        view = tally.views[k];
        if (!boxIsInView(centre, reach))
            continue;
        const float w = dot(clipRow(3u), vec4(centre, 1.0)) - dot(abs(clipRow(3u).xyz), reach);
        const float pixels = max(max(pixelsPerUnit(vec2(-1.0)), pixelsPerUnit(vec2(1.0))),
                                 max(pixelsPerUnit(vec2(1.0, -1.0)), pixelsPerUnit(vec2(-1.0, 1.0))));
        const float tolerance = view.pixelTolerance * w / pixels;
        // No edge of a coarse mesh is longer than the box.
        least = min(least, 2.0 * length(reach) * view.edgesPerTolerance > tolerance ? 0.0 : tolerance);
    }
    return least - 4.0 * floatSpacing * (length(centre) + length(reach));
}

// The coarsest that keeps this tolerance once it is placed, or `none`.
uint coarseMeshFor(uint instance, float tolerance) {
    const mat3 linear = mat3(instanceAt(instance).placement), gram = transpose(linear) * linear;
    const vec3 sums = abs(gram[0]) + abs(gram[1]) + abs(gram[2]);
    const float stretch = sqrt(max(sums.x, max(sums.y, sums.z)));
    uint mesh = instances[instance].coarseMeshes;
    if (coarseMeshes[mesh].error * stretch > tolerance && coarseMeshes[mesh].isLast == 0u)
        ++mesh;
    return coarseMeshes[mesh].error * stretch <= tolerance ? mesh : none;
}

// It needs no room for detail, so it may claim the budget to its end.
void claimCoarse(uint instance, uint mesh) {
    const uint vertices = coarseMeshes[mesh].claimed, triangles = coarseMeshes[mesh].triangles;
    if (atomicAdd(tally.claimedVertices, vertices) + vertices > frame.mostVertices) {
        atomicAdd(tally.dropped, 1u);
        return;
    }
    [[unroll]] for (uint k = 0u; k < 4u; ++k) {
        atomicAdd(tally.candidateVertices[k], vertices);
        atomicAdd(tally.candidateTriangles[k], triangles);
    }
    atomicAdd(tally.visible, instances[instance].items);
    const uint place = atomicAdd(tally.copies.count, 1u);
    copies[tally.copies.first + place] =
        CoarseCopy(instance, mesh, atomicAdd(tally.vertices, vertices), atomicAdd(tally.triangleDraw.indexCount, 3u * triangles));
    atomicMax(tally.copies.groupsX, groupsFor((place + 1u) * frame.lanes));
}

void claim(uint instance) {
    const float[3] c = instances[instance].centre, r = instances[instance].reach;
    if (instances[instance].coarseMeshes != none && frame.segments == 0u) {
        const uint mesh = coarseMeshFor(instance, toleranceIn(vec3(c[0], c[1], c[2]), vec3(r[0], r[1], r[2])));
        if (mesh != none) {
            claimCoarse(instance, mesh);
            return;
        }
    }
    const uint vertices = instances[instance].leastVertices;
    const uint blocks = divideUp(instances[instance].items, 1u << frame.blockBits), roots = blocks << frame.blockBits;
    const bool fits = atomicAdd(tally.claimedVertices, vertices) + vertices <= frame.mostClaimedVertices;
    const uint first = fits ? atomicAdd(tally.claimedRoots, roots) : 0u;
    if (!fits || first + roots > frame.mostRoots) {
        atomicAdd(tally.dropped, 1u);
        return;
    }
    for (uint k = 0u; k < blocks; ++k)
        owners[frame.firstOwner + (first >> frame.blockBits) + k] = uvec2(instance, first);
    const uint groups = groupsForRoots(first + roots);
    atomicMax(tally.divisions.count, first + roots);
    atomicMax(tally.divisions.groupsX, min(groups, 65535u));
    atomicMax(tally.divisions.groupsY, divideUp(groups, 65535u));
}

void main() {
    for (uint k = invocation(), count = tally.shown.count; k < count; k += gl_NumWorkGroups.x * groupSize)
        claim(shown[tally.shown.first + k]);
}
