#version 450
// Places the copies of the models that have moved, a cluster to a workgroup. Each goes through the
// move of its node, those of the nodes above that, and last its instance's transform.

#define WRITES_SCENE
#include "scene.glsl"

layout(push_constant) uniform Constants { TableConstants table; };
layout(binding = 1) readonly buffer Instances { vec4 instances[]; };
layout(binding = 2) readonly buffer Moves { vec4 moves[]; };

const float far = 1e18;       // Beyond it, the lengths that are taken of a box would overflow.
const float boxSlack = 4e-6;  // Of a cluster's distance. It covers the slack that each member gets.

shared vec3 lows[groupSize], highs[groupSize];

mat4 shiftBy(vec3 way) {
    return mat4(mat4x3(vec3(1.0, 0.0, 0.0), vec3(0.0, 1.0, 0.0), vec3(0.0, 0.0, 1.0), way));
}

mat4 matrixOf(mat3x4 rows) {
    return mat4(transpose(rows));
}

// The host's matrices are made for points that are relative to the pivot. The program's are not.
mat3x4 placementOf(ModelEntry model, uint instance, uint node, mat3x4 atRest) {
    const vec3 pivot = vec3(model.pivot[0], model.pivot[1], model.pivot[2]);
    const bool foreignMoves = has(model.flags, movesAreForeign), foreignInstances = has(model.flags, instancesAreForeign);
    mat4 all = shiftBy(foreignMoves ? pivot : vec3(0.0)) * matrixOf(atRest);
    for (; node != none && model.moves != none; node = wordAt(model.parents + node / 4u, node % 4u)) {
        const uint k = model.moves + 4u * node;
        all = (foreignMoves ? mat4(mat4x3(moves[k].xyz, moves[k + 1u].xyz, moves[k + 2u].xyz, moves[k + 3u].xyz))
                            : matrixOf(rowsAt(model.moves + 3u * node))) * all;
    }
    const uint k = model.instances + 4u * instance;
    const mat4 outer = foreignInstances ? mat4(mat4x3(instances[k].xyz, instances[k + 1u].xyz, instances[k + 2u].xyz, instances[k + 3u].xyz))
                                        : matrixOf(rowsAt(model.instances + 3u * instance));
    return mat3x4(transpose(outer * shiftBy((float(foreignInstances) - float(foreignMoves)) * pivot) * all));
}

// Returns its box.
Box place(ModelEntry model, uint index) {
    const uint instance = index / model.placings, placing = model.firstPlacing + index % model.placings * (placingWords / 4u);
    const FrameCopy own = copyAt(placing);
    const mat3x4 placement = placementOf(model, instance, wordsAt(placing + copyWords / 4u).x, own.placement);
    const float volume = dot(cofactorsOf(placement)[0], normalize(placement[0].xyz));
    Box box = placed(own.box, placement);
    if (own.box.reach.x < 0.0)
        box.reach = vec3(-1.0);
    if (!isFinite(volume + box.centre.x + box.centre.y + box.centre.z) || volume == 0.0)
        box.reach = vec3(0.0, -1.0, 0.0);

    const uint address = model.firstCopy + index * (copyWords / 4u);
    storeInScene(address, uvec4(floatBitsToUint(box.centre), own.prototype));
    storeInScene(address + 1u, uvec4(floatBitsToUint(box.reach), instance * model.sources + own.firstSource));
    storeInScene(address + 2u, uvec4(own.items, own.leastVertices, own.standIns, own.flags | (volume < 0.0 ? copyMirrors : 0u)));
    [[unroll]] for (uint row = 0u; row < 3u; ++row)
        storeInScene(address + 3u + row, placement[row]);
    return box;
}

void main() {
    const uint lane = gl_LocalInvocationID.x;
    const ModelEntry model = modelOf(workgroup(), table.first, table.entries);
    const uint cluster = workgroup() - model.firstCluster, index = cluster * groupSize + lane;
    const Box box = index < model.copies ? place(model, index) : Box(vec3(0.0), vec3(0.0, -1.0, 0.0));
    const bool isUnknown = box.reach.x < 0.0, isHidden = box.reach.y < 0.0;
    lows[lane] = isUnknown ? vec3(-far) : isHidden ? vec3(far) : box.centre - box.reach;
    highs[lane] = isUnknown ? vec3(far) : isHidden ? vec3(-far) : box.centre + box.reach;
    barrier();
    if (lane != 0u || index >= model.copies)
        return;
    vec3 low = lows[0], high = highs[0];
    for (uint k = 1u; k < min(groupSize, model.copies - index); ++k) {
        low = min(low, lows[k]);
        high = max(high, highs[k]);
    }
    const float size = length(max(-low, high));
    storeInScene(model.firstBox + 2u * cluster, vec4(0.5 * (low + high), 0.0));
    storeInScene(model.firstBox + 2u * cluster + 1u,
                 vec4(low.x > high.x ? vec3(0.0, -1.0, 0.0) : size >= far ? vec3(-1.0) : 0.5 * (high - low) + boxSlack * size, 0.0));
}
