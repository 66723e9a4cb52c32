// What a rectangle of a patch is like, from a few samples, whatever the view.
//
// A triangle inside a cell of hu by hv is within (|Suu| hu^2 + 2 |Suv| hu hv + |Svv| hv^2) / 8 of
// the points with its parameters. Most of that only slides along the surface. So a derivative counts
// by its part along the normal, and by as much of the rest as may turn into such a part before the
// next sample. On the patch's border nothing lies beyond, so there only sliding along it is free.

#include "net.glsl"

layout(constant_id = 1) const bool countsSliding = false;

const uint samplesAcross = 5u;
const float halfSpacing = 0.5 / float(samplesAcross - 1u);
const float leastSliding = 0.04;  // The share that counts even on a plane, so that rows do not cross.
const float cellSliding = 0.004;  // The same on a cell.
const float bulgeSafety = 2.0;    // A cubic is at most 1.7 times the largest of its samples.

struct Survey {
    Box box;      // Its reach is negative if the patch is not finite.
    vec3 bends;   // The largest for uu, uv and vv.
    vec2 extents; // The largest speeds.
    vec2 savings; // The share of its grid that halving each direction would save.
};

// In an Item.
Survey surveyAt(uint item) {
    const vec4 a = floatsAt(item + 3u), b = floatsAt(item + 4u);
    const uvec4 c = wordsAt(item + 5u);
    return Survey(Box(a.xyz, b.xyz), uintBitsToFloat(c.xyz), vec2(a.w, b.w), unpackUnorm2x16(c.w));
}

// How often a direction is halved before samples are trusted: until each part has about the wiggles
// of a cubic.
uvec2 firstHalvings(Net net) {
    return uvec2(findMSB(net.degrees)) - 1u;
}

// In the parameters of the rectangle.
struct Sample {
    vec3 position, u, v, uu, uv, vv;
};

Sample sampleOf(Jet jet, vec2 size) {
    const float inverse = 1.0 / jet.point.w;
    const vec3 p = jet.point.xyz * inverse;
    const vec3 u = (jet.u.xyz - p * jet.u.w) * inverse;
    const vec3 v = (jet.v.xyz - p * jet.v.w) * inverse;
    const vec3 uu = (jet.uu.xyz - p * jet.uu.w - 2.0 * u * jet.u.w) * inverse;
    const vec3 uv = (jet.uv.xyz - p * jet.uv.w - u * jet.v.w - v * jet.u.w) * inverse;
    const vec3 vv = (jet.vv.xyz - p * jet.vv.w - 2.0 * v * jet.v.w) * inverse;
    return Sample(p, u * size.x, v * size.y, uu * (size.x * size.x), uv * (size.x * size.y), vv * (size.y * size.y));
}

// `change` is that of the frame on the way to the next sample, relative to the frame.
float doubtFrom(float change) {
    return min(leastSliding + change * change, 1.0);
}

float bendOfCurve(vec3 first, vec3 second) {
    const float speed = max(length(first), 1e-30);
    return mix(length(cross(first / speed, second)), length(second), doubtFrom(halfSpacing * length(second) / speed));
}

// `sides` has a bit for each side of the patch that the sample lies on.
vec3 bendsAt(Sample s, uint sides, uint flags) {
    const vec3 whole = vec3(length(s.uu), length(s.uv), length(s.vv));
    const vec3 ofLines = vec3(bendOfCurve(s.u, s.uu), 0.0, bendOfCurve(s.v, s.vv));
    // Where parameters are asked for, sliding shows: it moves the texture.
    if (countsSliding && !has(flags, itemIsCurve | itemIsCell))
        return whole;
    // In a plane, and across a pole, the surface is not twisted, only its parameters.
    if (has(flags, itemIsCurve | itemIsFlat | sides * itemHasPole))
        return has(flags, itemIsCurve) ? vec3(ofLines.x, 0.0, 0.0) : ofLines;

    // Scaled before they are multiplied, so that the size of the model does not matter.
    const float scale = 1.0 / max(length(s.u) + length(s.v), 1e-30);
    const vec3 u = s.u * scale, v = s.v * scale, crossed = cross(u, v);
    const float area = max(length(crossed), 1e-20);
    const float change = halfSpacing * scale / area *
                         length(vec2(length(cross(s.uu, v) + cross(u, s.uv)), length(cross(s.uv, v) + cross(u, s.vv))));
    // A cell turns little and its rows are even by construction, so there sliding stays sliding.
    const float doubt = has(flags, itemIsCell) ? cellSliding : area > 1e-10 ? doubtFrom(change) : 1.0;
    return max(mix(abs(crossed / area * mat3(s.uu, s.uv, s.vv)), whole, doubt), ofLines * vec3(has(sides, 3u), 0.0, has(sides, 12u)));
}

// In proportion to the cells of the best even grid for these bends.
float cellsFor(vec3 bends) {
    return sqrt(bends.x) * sqrt(bends.z) + bends.y;
}

Survey surveyOf(Net net, uint flags, uvec2 from, uvec2 size) {
    const uint last = samplesAcross - 1u;
    const vec2 start = vec2(from) / float(wholeMarks), extent = vec2(size) / float(wholeMarks);
    mat3 halves = mat3(0.0); // The bends of the lower and upper half along u, and of the upper along v.
    float lowerCells = 0.0;  // Of the lower half along v.
    vec3 low = vec3(3e38), high = -low, bulge = vec3(0.0);
    vec2 extents = vec2(0.0);
    float sum = 0.0;
    uint j = 0u;
    [[dont_unroll]] do {
        const float v = start.y + extent.y * float(j) / float(last);
        const Line line = lineAt(net, true, v, true);
        uint i = 0u;
        [[dont_unroll]] do {
            const float u = start.x + extent.x * float(i) / float(last);
            const Sample s = sampleOf(jetOn(line, u), extent);
            const vec3 bends = bendsAt(s, (v == 0.0 ? 1u : v == 1.0 ? 2u : 0u) | (u == 0.0 ? 4u : u == 1.0 ? 8u : 0u), flags);
            const vec3 inHalf = vec3(2u * i <= last, 2u * i >= last, 2u * j >= last);
            [[unroll]] for (uint part = 0u; part < 3u; ++part)
                halves[part] = max(halves[part], bends * inHalf[part]);
            low = min(low, s.position);
            high = max(high, s.position);
            bulge = max(bulge, abs(s.uu) + abs(s.vv));
            extents = max(extents, vec2(length(s.u), length(s.v)));
            sum += dot(s.position, s.position) + dot(s.uu, s.uu);
        } while (++i <= last);
        lowerCells = 2u * j == last ? cellsFor(max(halves[0], halves[1])) : lowerCells;
    } while (++j <= last);

    // The surface is within h^2 (|Suu| + |Svv|) / 8 of the samples' bilinear cells.
    const vec3 reach = 0.5 * (high - low) + bulgeSafety * bulge * halfSpacing * halfSpacing / 2.0;
    const vec3 bends = max(halves[0], halves[1]);
    const vec2 halved = vec2(cellsFor(halves[0]) + cellsFor(halves[1]), lowerCells + cellsFor(halves[2]));
    return Survey(Box(net.origin + 0.5 * (low + high), isFinite(sum) ? reach : vec3(-1.0)), bends, extents,
                  1.0 - (halved + 1e-30) / (2.0 * cellsFor(bends) + 1e-30));
}
