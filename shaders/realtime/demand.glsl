// What a copy in view asks for, and how it gets that.
//
// It claims a root for each item, and the vertices of its coarsest mesh. One that is small in every
// view takes a stand-in instead, and gets its place in the frame at once. All of that is known to fit.

struct Demand {
    uint copy, firstSource;
    float tolerance; // In its own coordinates; not positive if no stand-in will do.
    uint rank;       // How small it looks, in a byte, and then its number. The lowest are admitted.
};

Demand demandAt(uint place) {
    const uvec4 words = work[frame.firstShown + place];
    return Demand(words.x, words.y, uintBitsToFloat(words.z), words.w);
}

// The coarsest stand-in that keeps the tolerance after so many doublings, or `none` for its items.
uint standInFor(FrameCopy copy, float tolerance, uint doublings) {
    const float allowed = ldexp(tolerance, int(doublings));
    uint address = copy.prototype + copy.standIns;
    bool goesOn = copy.standIns != none && allowed > 0.0, suits = false;
    while (goesOn) {
        const StandInHeader standIn = standInAt(address);
        suits = standIn.error <= allowed;
        goesOn = !suits && standIn.isLast == 0u;
        address += goesOn ? standInWords / 4u : 0u;
    }
    return suits ? address : none;
}

uint rootsFor(uint items) {
    return (items - 1u >> frame.blockBits) + 1u << frame.blockBits;
}

// Copies fit, with their roots and a quarter of the budget left for detail, if their weights add up
// to no more than the vertices of a frame. One that fits at all fits alone.
uint weightOf(FrameCopy copy, float tolerance, uint doublings) {
    const uint standIn = standInFor(copy, tolerance, doublings), least = copy.leastVertices;
    return standIn != none ? standInAt(standIn).claimed
                           : min(max(least + least / 3u, verticesOfRoot * rootsFor(copy.items)), max(frame.mostVertices, least));
}

void claimStandIn(Demand demand, FrameCopy copy, uint address) {
    const StandInHeader standIn = standInAt(address);
    const uint opaque = has(copy.flags, copyIsOpaque) ? standIn.triangles : has(copy.flags, copyIsClear) ? 0u : standIn.opaque;
    const uint jobs = divideUp(standIn.claimed, standInShare), first = atomicAdd(tally.fills[standInJobs].count, jobs);
    const uvec4 job = uvec4(demand.copy, address, demand.firstSource, atomicAdd(tally.ofStandIns[sumOfVertices], standIn.claimed));
    const uvec3 triangles = uvec3(opaque, atomicAdd(tally.ofStandIns[sumOfOpaque], opaque), atomicAdd(tally.ofStandIns[sumOfClear], standIn.triangles - opaque));
    atomicAdd(tally.claimedVertices, standIn.claimed);
    atomicAdd(tally.visible, copy.items);
    uint k = 0u;
    do GUARDED {
        work[frame.firstStandInJob + 2u * (first + k)] = job;
        work[frame.firstStandInJob + 2u * (first + k) + 1u] = uvec4(triangles, k);
    } while (++k < jobs);
}

void claimItems(Demand demand, FrameCopy copy) {
    const uint roots = rootsFor(copy.items), first = atomicAdd(tally.nodes[0].count, roots);
    atomicAdd(tally.claimedVertices, copy.leastVertices);
    COVER(tally.nodes[0], first + roots)
    COVER(tally.layouts[0], first + roots)
    uint block = first >> frame.blockBits;
    do GUARDED
        work[frame.firstOwner + block] = uvec4(demand.copy, copy.prototype, demand.firstSource, first);
    while (++block < first + roots >> frame.blockBits);
}

void claim(Demand demand, FrameCopy copy, uint doublings) {
    const uint standIn = standInFor(copy, demand.tolerance, doublings);
    if (standIn != none)
        claimStandIn(demand, copy, standIn);
    else
        claimItems(demand, copy);
}
