#version 450
// Limit normals, for the few vertices where the tangents vanish or are parallel. Keeping them out
// of grid.comp keeps its inner loop free of branches.

#include "kernel.glsl"

#include "patch.glsl"

// The basis in its product form needs no array, so that one small kernel fits all degrees:
//     B(k) = t^k [n choose k] (1 - t)(1 - r t)...(1 - r^(n-k-1) t)
// A walk makes all but t^k, for k from n down to 0, and Horner's rule supplies that.
struct Walk {
    vec2 product; // The binomial times the factors so far, and its derivative.
    float power;  // r^(n-k)
    float lower;  // [n-k+1]
};

float ratioInteger(uint n, float ratio) {
    // By doubling, as [a + b] = [a] + r^a [b].
    float sum = 0.0, block = 1.0, power = ratio;
    [[unroll]] for (uint bit = 0u; bit < 5u; ++bit, block += power * block, power *= power)
        sum = (n >> bit & 1u) != 0u ? block + power * sum : sum;
    return sum;
}

void advance(inout Walk walk, uint k, float t, float ratio) {
    const float factor = 1.0 - walk.power * t;
    walk.product = (walk.product * factor - vec2(0.0, walk.product.x * walk.power)) * (ratioInteger(k, ratio) / walk.lower);
    walk.power *= ratio;
    walk.lower += walk.power;
}

Frame frameAt(uint net, PatchHeader header, vec2 t) {
    const Walk start = Walk(vec2(1.0, 0.0), 1.0, 1.0);
    const vec2 ratios = 1.0 - header.fades;
    vec4 value = vec4(0.0), du = vec4(0.0), dv = vec4(0.0);
    Walk u = start;
    for (uint i = header.degrees.x; i != none; advance(u, i--, t.x, ratios.x)) {
        vec4 line = vec4(0.0), lineDv = vec4(0.0);
        Walk v = start;
        for (uint j = header.degrees.y; j != none; advance(v, j--, t.y, ratios.y)) {
            const vec4 point = nets[net + netHeader + i * (header.degrees.y + 1u) + j];
            lineDv = lineDv * t.y + line + v.product.y * point;
            line = line * t.y + v.product.x * point;
        }
        du = du * t.x + value + u.product.y * line;
        dv = dv * t.x + u.product.x * lineDv;
        value = value * t.x + u.product.x * line;
    }
    return frameOf(value, du, dv, header.tangentScales, true);
}

// Normals one and two steps towards the centre, extrapolated back.
vec3 limitNormal(uint net, vec2 t) {
    const PatchHeader header = loadHeader(net);
    const vec2 inwards = mix(vec2(-1.0), vec2(1.0), lessThan(t, vec2(0.5)));
    vec3 fallback = vec3(0.0, 0.0, 1.0);
    float strongest = 1e-30;
    for (float step = firstLimitStep; step <= lastLimitStep; step *= 4.0) {
        const Frame near = frameAt(net, header, t + step * inwards);
        const Frame far = frameAt(net, header, t + 2.0 * step * inwards);
        if (hasNormal(near) && hasNormal(far))
            return normalize(2.0 * normalize(near.crossed) - normalize(far.crossed));
        const float area = dot(near.crossed, near.crossed);
        if (area > strongest * near.tangents + 1e-30) {
            strongest = area / near.tangents;
            fallback = normalize(near.crossed);
        }
    }
    return fallback;
}

void main() {
    const JobList list = lists[repairList];
    for (uint k = invocation(); k < list.count; k += list.groupsX * groupSize) {
        const Repair repair = repairs[list.first + k];
        const GridJob job = loadGridJob(repair.job);
        const uint column = repair.place & 0xFFFFu;
        const uint row = repair.place >> 16u;
        const uint vertex = job.firstVertex + row * job.rowStride + column;
        const uint word = 3u * (vertex - launch.firstVertex);
        if (vertexWords[word + 1u].y == 0.0 && vertexWords[word + 2u] == vec2(0.0)) {
            const vec2 t = vec2(parameterOf(tickAt(job.ticksU, column)), parameterOf(tickAt(job.ticksV, row)));
            storeNormal(vertex, limitNormal(job.net, t));
        }
    }
}
