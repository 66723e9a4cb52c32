#version 450
// Counts the frame exactly at four details at once, so that emit.comp can take the first that fits
// the budget without a second try.

#include "frame.glsl"

#include "border.glsl"

void takePiece(SeamUse use, Reach piece, uvec4 before) {}

// Full detail; a guess at what just fits; and two to fall back on.
uvec4 candidateDetails() {
    // A leaf has about (d u + 3/2) (d v + 3/2) vertices at the detail d, which is solved for.
    const float a = 16.0 * float(tally.cells) + 1.0, b = 0.75 * float(tally.rates);
    const float room = max(0.9 * float(frame.mostVertices - tally.vertices) - 2.25 * float(tally.leaves.count), 0.0);
    const float guess = min(room / (b + sqrt(b * b + a * room)), 0.9);
    return uvec4(vec4(1.0, guess, 0.6 * guess, 0.0) * float(fullDetail));
}

void main() {
    if (invocation() >= tally.leaves.count)
        return;
    const uvec4 details = candidateDetails();
    const Leaf leaf = leafOf(nodeAt(leaves[tally.leaves.first + invocation()]));
    const Sides sides = sidesOf(leaf, details);
    [[unroll]] for (uint k = 0u; k < 4u; ++k) {
        const Sizes sizes = sizesOf(leaf, details[k], segmentsAt(sides, k));
        if (invocation() == 0u)
            tally.details[k] = details[k];
        if (atomicAdd(tally.candidateVertices[k], sizes.vertices) > ~sizes.vertices)
            atomicOr(tally.overflows, 1u << k);
        atomicAdd(tally.candidateTriangles[k], sizes.triangles);
    }
}
