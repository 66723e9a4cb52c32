#version 450
// Reads the histogram of one round, as weigh.comp describes, and prepares the next. It is one invocation.

#include "frame.glsl"

void chooseDoublings() {
    uint doublings = 0u, weight = tally.bins[0];
    while (weight > frame.mostVertices && doublings < mostDoublings)
        weight += tally.bins[++doublings];
    tally.doublings = doublings;
    if (weight <= frame.mostVertices)
        return;
    tally.weighing = tally.shown;
    tally.firstRefused = 0u;
    tally.room = frame.mostVertices;
}

void chooseByte() {
    uint next = 0u, room = tally.room;
    while (next < 255u && tally.bins[next] <= room)
        room -= tally.bins[next++];
    tally.room = room;
    tally.firstRefused = tally.firstRefused << 8u | next;
}

void main() {
    if (invocation() != 0u || (tally.round > 0u && tally.weighing.groupsX == 0u))
        return;
    if (tally.round++ == 0u)
        chooseDoublings();
    else
        chooseByte();
    for (uint k = 0u; k < 256u; ++k)
        tally.bins[k] = 0u;
}
