#version 450
// The triangles inside each leaf: two for the cell that starts at a vertex.

#include "frame.glsl"

#include "mesh.glsl"

void main() {
    const uint jobs = tally.spans.count * frame.lanes;
    for (uint job = invocation(); job < jobs; job += gl_NumWorkGroups.x * groupSize) {
        const VertexSpan span = spans[tally.spans.first + job / frame.lanes];
        const Inside inside = insideOf(span.node);
        const uint columns = inside.counts.x, firstTriangle = nodes[span.node].firstTriangle;
        const uvec2 share = shareOf(span, columns * (max(inside.counts.y, 1u) - 1u));
        const bool mirrors = instances[instanceOf(nodes[span.node].root)].mirrors != 0u;
        for (uint k = share.x + job % frame.lanes; k < share.y; k += frame.lanes) {
            const uvec2 place = placeOf(inside, k);
            const uint a = inside.first + k, triangle = firstTriangle + 2u * (k - place.y);
            if (place.x + 1u < columns) {
                storeTriangle(triangle, a, a + 1u, a + columns + 1u, mirrors);
                storeTriangle(triangle + 1u, a, a + columns + 1u, a + columns, mirrors);
            }
        }
    }
}
