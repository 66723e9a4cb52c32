#version 450
// The classical net of each item, with its sides moved onto their rims. A change of basis is a
// matrix for each direction, which the host makes once for all nets of a degree.

#include "deforming.glsl"

uint index;
Mould mould;
uvec2 degrees;

vec4 givenAt(uint i, uint j) {
    return givenPoint(mould.firstPoint + i * (mould.given[1] + 1u) + j);
}

// A point that is not finite spoils only those that it has a share in.
vec4 shareOf(vec4 point, float share) {
    return share != 0.0 ? share * point : vec4(0.0);
}

// The matrices are lower triangular.
vec4 classicalPoint(uint i, uint j, vec3 origin) {
    vec4 sum = vec4(0.0);
    for (uint k = 0u; k <= min(i, mould.given[0]); ++k) {
        vec4 line = vec4(0.0);
        for (uint l = 0u; l <= min(j, mould.given[1]); ++l)
            line += shareOf(relativeTo(givenAt(k, l), origin), matrices[mould.matrices[1] + j * (mould.given[1] + 1u) + l]);
        sum += shareOf(line, matrices[mould.matrices[0] + i * (mould.given[0] + 1u) + k]);
    }
    return sum;
}

// All that meet in a corner get the same bits.
vec3 cornerAt(uint corner) {
    const uint link = moulds[index].rims[corner / 2u];
    return curves[rims[link >> 1u].curve + ((link ^ corner) & 1u)].xyz;
}

// Point `k` of a side, which is `own` before it is moved. Corners and poles keep their weights.
vec4 pointOnRim(uint side, uint k, vec4 own, vec3 origin) {
    const uint link = moulds[index].rims[side];
    const uint curve = rims[link >> 1u].curve, degree = rims[link >> 1u].degree;
    const uint last = degrees[side / 2u], row = (link & 1u) != 0u ? last - k : k;
    if (k == 0u || k == last)
        return own.w * vec4(cornerAt(2u * side + min(k, 1u)) - origin, 1.0);
    vec4 sum = vec4(0.0);
    for (uint l = 0u; l <= min(row, degree); ++l)
        sum += matrices[moulds[index].rimMatrices[side] + row * (degree + 1u) + l] * curves[curve + netHeader + l];

    const uvec2 to = uvec2(mould.given[0] * (side == 2u ? 0u : 1u), mould.given[1] * (side == 0u ? 0u : 1u));
    const uvec2 from = runsAlongU(side) ? uvec2(0u, to.y) : uvec2(to.x, 0u);
    const float ownWeights = givenAt(from.x, from.y).w + givenAt(to.x, to.y).w;
    const float rimWeights = curves[curve + netHeader].w + curves[curve + netHeader + degree].w;
    return relativeTo(sum, origin - curves[curve].xyz) * (degree == 0u ? own.w / sum.w : ownWeights / rimWeights);
}

// As tangentScale() on the host: they bring both tangents to a length of about 1.
vec2 tangentScales(vec3 origin) {
    vec2 reach = vec2(0.0);
    float heaviest = 0.0;
    for (uint i = 0u; i <= mould.given[0]; ++i) {
        for (uint j = 0u; j <= mould.given[1]; ++j) {
            const vec4 point = relativeTo(givenAt(i, j), origin);
            const vec3 u = abs(point.xyz - relativeTo(givenAt(0u, j), origin).xyz);
            const vec3 v = abs(point.xyz - relativeTo(givenAt(i, 0u), origin).xyz);
            reach = max(reach, vec2(max(u.x, max(u.y, u.z)), max(v.x, max(v.y, v.z))));
            heaviest = max(heaviest, abs(point.w));
        }
    }
    return heaviest / max(reach, 1e-30);
}

void main() {
    const uint lane = invocation() % deform.lanes;
    if (invocation() / deform.lanes >= deform.count)
        return;
    index = deform.first + invocation() / deform.lanes;
    mould = moulds[index];
    const FrameItem item = itemAt(deform.prototype, mould.item);
    const bool isCurve = has(item.flags, itemIsCurve);
    const uint bothDegrees = uint(floatsAt(item.net).w);
    degrees = uvec2(bothDegrees >> 5u, bothDegrees & 31u);
    const vec3 shift = vec3(deform.shift[0], deform.shift[1], deform.shift[2]);
    vec3 origin = 0.5 * (project(givenAt(0u, 0u)) + project(givenAt(mould.given[0], mould.given[1])));
    // Neighbours take their seams from its sound sides, even if it is left out itself.
    origin = isFinite(origin.x + origin.y + origin.z) ? origin : vec3(0.0);
    if (lane == 0u) {
        storeInScene(item.net, vec4(origin + shift, float(bothDegrees)));
        storeInScene(item.net + 1u, vec4(tangentScales(origin), 0.0, 0.0));
        [[unroll]] for (uint corner = 0u; corner < 4u; ++corner)
            if (corner < 2u || !isCurve)
                storeInScene(deform.prototype + cornerOf(item, corner), vec4(cornerAt(corner) + shift, 0.0));
    }
    for (uint k = lane; k < (degrees.x + 1u) * (degrees.y + 1u); k += deform.lanes) {
        const uint i = k / (degrees.y + 1u), j = k % (degrees.y + 1u);
        const uint side = j == 0u ? 0u : j == degrees.y ? 1u : i == 0u ? 2u : i == degrees.x ? 3u : none;
        vec4 point = classicalPoint(i, j, origin);
        if (side != none && !isCurve)
            point = pointOnRim(side, runsAlongU(side) ? i : j, point, origin);
        storeInScene(item.net + netHeader + k, point);
    }
}
