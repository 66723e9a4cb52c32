#version 450
// Gives the copies that admit.comp has let in their share of the frame. Any other is dropped whole,
// so what is drawn has no holes.

#include "frame.glsl"

#include "demand.glsl"

void main() {
    if (invocation() >= tally.shown.count)
        return;
    const Demand demand = demandAt(invocation());
    if (demand.rank >= tally.firstRefused)
        atomicAdd(tally.dropped, 1u);
    else
        claim(demand, copyAt(demand.copy), tally.doublings);
}
