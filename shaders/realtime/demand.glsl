// What an instance in view is drawn as, once weigh.comp has found its Demand.

// The coarsest stand-in that keeps the tolerance after so many doublings, or `none` for its items.
uint coarseMeshFor(uint instance, float tolerance, uint doublings) {
    const float allowed = ldexp(tolerance, int(doublings));
    uint mesh = instances[instance].coarseMeshes;
    if (mesh == none || !(allowed > 0.0))
        return none;
    while (coarseMeshes[mesh].error > allowed && coarseMeshes[mesh].isLast == 0u)
        ++mesh;
    return coarseMeshes[mesh].error <= allowed ? mesh : none;
}

Demand demandAt(uint place) {
    const uvec2 words = demands[frame.firstDemand + place];
    return Demand(uintBitsToFloat(words.x), words.y);
}
