#version 450
// The triangles inside each leaf: two for the cell that starts at a vertex.

#include "frame.glsl"

#include "mesh.glsl"

void main() {
    const uint jobs = tally.spans.count * frame.lanes;
    for (uint job = invocation(); job < jobs; job += gl_NumWorkGroups.x * groupSize) {
        const VertexSpan span = spanAt(job / frame.lanes);
        const TreeNode node = nodeAt(span.node);
        const Inside inside = insideOf(node);
        const uint columns = inside.counts.x;
        const uvec2 share = shareOf(span, columns * (max(inside.counts.y, 1u) - 1u));
        const bool mirrors = rootAt(node.root).instance.mirrors;
        for (uint k = share.x + job % frame.lanes; k < share.y; k += frame.lanes) {
            const uvec2 place = placeOf(inside, k);
            const uint a = inside.first + k, triangle = node.firstTriangle + 2u * (k - place.y);
            if (place.x + 1u < columns) {
                storeTriangle(triangle, a, a + 1u, a + columns + 1u, mirrors);
                storeTriangle(triangle + 1u, a, a + columns + 1u, a + columns, mirrors);
            }
        }
    }
}
