#version 450
// The classical net of each item, with its sides moved onto their rims. A change of basis is a
// matrix for each direction, which the host makes once for all nets of a degree.
// In the work buffer a net is (origin, 0), (scales of du and dv, 0, 0), then its points.

#include "points.glsl"

vec4 givenAt(Item item, uint i, uint j) {
    return givenPoint(item.firstPoint + i * (item.given[1] + 1u) + j);
}

// The matrices are lower triangular.
vec4 classicalPoint(Item item, uint i, uint j, vec3 origin) {
    vec4 sum = vec4(0.0);
    for (uint k = 0u; k <= min(i, item.given[0]); ++k) {
        vec4 line = vec4(0.0);
        for (uint l = 0u; l <= min(j, item.given[1]); ++l)
            line += matrices[item.matrices[1] + j * (item.given[1] + 1u) + l] * relativeTo(givenAt(item, k, l), origin);
        sum += matrices[item.matrices[0] + i * (item.given[0] + 1u) + k] * line;
    }
    return sum;
}

// Point `k` of a side, which is `own` before it is moved. Corners and poles keep their weights.
vec4 pointOnRim(uint index, Item item, uint side, uint k, vec4 own, vec3 origin) {
    const uint link = items[index].rims[side];
    const uint curve = rims[link >> 1u].curve, degree = rims[link >> 1u].degree;
    const uint last = runsAlongU(side) ? item.degrees[0] : item.degrees[1];
    const uint row = (link & 1u) != 0u ? last - k : k;
    vec4 sum = vec4(0.0);
    for (uint l = 0u; l <= min(row, degree); ++l)
        sum += matrices[items[index].rimMatrices[side] + row * (degree + 1u) + l] * nets[curve + netHeader + l];

    const uvec2 to = uvec2(item.given[0] * (side == 2u ? 0u : 1u), item.given[1] * (side == 0u ? 0u : 1u));
    const uvec2 from = runsAlongU(side) ? uvec2(0u, to.y) : uvec2(to.x, 0u);
    const float ownWeights = givenAt(item, from.x, from.y).w + givenAt(item, to.x, to.y).w;
    const float rimWeights = nets[curve + netHeader].w + nets[curve + netHeader + degree].w;
    const bool keepsWeight = degree == 0u || k == 0u || k == last;
    return relativeTo(sum, origin - nets[curve].xyz) * (keepsWeight ? own.w / sum.w : ownWeights / rimWeights);
}

// As tangentScale() on the host: they bring both tangents to a length of about 1.
vec2 tangentScales(Item item, vec3 origin) {
    vec2 reach = vec2(0.0);
    float heaviest = 0.0;
    for (uint i = 0u; i <= item.given[0]; ++i) {
        for (uint j = 0u; j <= item.given[1]; ++j) {
            const vec4 point = relativeTo(givenAt(item, i, j), origin);
            const vec3 u = abs(point.xyz - relativeTo(givenAt(item, 0u, j), origin).xyz);
            const vec3 v = abs(point.xyz - relativeTo(givenAt(item, i, 0u), origin).xyz);
            reach = max(reach, vec2(max(u.x, max(u.y, u.z)), max(v.x, max(v.y, v.z))));
            heaviest = max(heaviest, abs(point.w));
        }
    }
    return heaviest / max(reach, 1e-30);
}

void main() {
    const uint index = invocation() / seal.lanes, lane = invocation() % seal.lanes;
    if (index >= seal.count)
        return;
    const Item item = items[index];
    const vec3 origin = 0.5 * (project(givenAt(item, 0u, 0u)) + project(givenAt(item, item.given[0], item.given[1])));
    if (lane == 0u) {
        nets[item.net] = vec4(origin, 0.0);
        nets[item.net + 1u] = vec4(tangentScales(item, origin), 0.0, 0.0);
    }
    const uint m = item.degrees[0], n = item.degrees[1];
    for (uint k = lane; k < (m + 1u) * (n + 1u); k += seal.lanes) {
        const uint i = k / (n + 1u), j = k % (n + 1u);
        const uint side = j == 0u ? 0u : j == n ? 1u : i == 0u ? 2u : i == m ? 3u : none;
        vec4 point = classicalPoint(item, i, j, origin);
        if (side != none && seal.movesSides != 0u && item.kind == itemIsPatch)
            point = pointOnRim(index, item, side, runsAlongU(side) ? i : j, point, origin);
        nets[item.net + netHeader + k] = point;
    }
}
