#version 450
// Decides, with admit.comp, what a frame draws if the copies in view may not fit the budget. The
// order in which atomics land must never decide that, so all goes by histograms of their weights.
//
// cull.comp has weighed the frame at each doubling of the tolerance, where more bodies take coarser
// stand-ins, and the first that fits is taken. If none does, four rounds of this select by radix:
// each finds one byte of the first rank that does not fit.

#include "frame.glsl"

#include "demand.glsl"

void main() {
    if (invocation() >= tally.shown.count)
        return;
    const Demand demand = demandAt(invocation());
    const uint bytes = demand.rank >> 32u - 8u * tally.round;
    if (bytes >> 8u == tally.firstRefused)
        atomicAdd(tally.bins[bytes & 255u], weightOf(copyAt(demand.copy), demand.tolerance, mostDoublings));
}
