#version 450
// One invocation. If the counted frame fits, sets up its dispatches and draws; if not, lowers the
// detail and has it counted again.

#include "frame.glsl"

uint wordsOfJob(uint list) {
    return list == edgeList ? edgeJobWords : list == stripList ? stripJobWords : list == cellList ? cellJobWords : gridJobWords;
}

// How full the fullest buffer would be. Floats cannot overflow, and the margin covers their rounding.
float fullness() {
    float jobWords = 0.0;
    for (uint list = edgeList; list < frame.lists; ++list)
        jobWords += (float(lists[list].count) + 1.0) * float(wordsOfJob(list));
    const float indexWords = 3.0 * float(TALLY.triangles) + 2.0 * float(TALLY.lines);
    const float mesh = max(float(TALLY.vertices), indexWords / float(indicesPerVertex)) / float(frame.mostVertices);
    const float known = 1.0001 * max(mesh, jobWords / float(frame.endWord - frame.jobWords));
    return TALLY.overflowed != 0u ? max(known, 4e9 / float(frame.mostVertices)) : known;
}

void coarsen(float excess) {
    // Sizes go with the square of the detail at first, and ever less as rates near their least.
    const float factor = frame.attempt == 0u ? 0.9 * inversesqrt(excess) : frame.attempt == 1u ? 0.85 / excess : 0.4 / excess;
    TALLY.detail = frame.attempt + 2u == attempts ? 0.0 : TALLY.detail * factor;
    TALLY.vertices = TALLY.triangles = TALLY.lines = TALLY.overflowed = 0u;
    for (uint list = edgeList; list < frame.lists; ++list)
        lists[list].count = 0u;
}

void accept() {
    uint word = frame.jobWords;
    for (uint list = edgeList; list < frame.lists; ++list) {
        const uint first = divideUp(word, wordsOfJob(list));
        lists[list] = jobList(first, lists[list].count, list >= cellList ? frame.lanes : 1u);
        word = (first + lists[list].count) * wordsOfJob(list);
    }
    lists[repairList] = JobList(0u, 1u, 1u, 0u, frame.repairs);
    TALLY.triangleDraw = Draw(3u * TALLY.triangles, 1u, 0u, 0u, 0u);
    TALLY.lineDraw = Draw(2u * TALLY.lines, 1u, 3u * TALLY.triangles, 0u, 0u);
    TALLY.recount.groupsX = 0u;
}

void main() {
    if (invocation() > 0u || TALLY.recount.groupsX == 0u)
        return;
    const float excess = fullness();
    if (excess <= 1.0 || frame.attempt + 1u == attempts)
        accept();
    else
        coarsen(excess);
}
