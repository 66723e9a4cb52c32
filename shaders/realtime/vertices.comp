#version 450
// Positions and normals. A vertex on a rim takes its position from that curve, so all the sides
// there get the same bits. The buffer of parameters is bound in the place of the indices.

#include "frame.glsl"

#include "../normal.glsl"
#include "mesh.glsl"
#include "net.glsl"

layout(constant_id = 1) const bool hasParameters = false;

// Of the span in hand.
bool isCurve;
vec2 tangentScales;
mat4x3 placement;
mat3 normalPlacement;
uint source;
vec3 cellNormal; // Zero for a patch.
bool isFlat;
mat4x2 uvs;

vec3 pointOnCurve(uint curve, uint tick) {
    const vec4 end = nets[curve + (tick == wholeTicks ? 1u : 0u)];
    if (tick % wholeTicks == 0u)
        return end.xyz;
    const vec4 point = curveJet(curve + netHeader, uint(end.w), float(tick) / float(wholeTicks))[0];
    precise vec3 position = end.xyz + point.xyz / point.w;
    return position;
}

// Where the tangents give no normal, it is extrapolated from two steps towards the centre.
void evaluate(vec2 t, out vec3 position, out vec3 normal) {
    const vec2 inwards = mix(vec2(-1.0), vec2(1.0), lessThan(t, vec2(0.5)));
    position = vec3(0.0);
    normal = vec3(0.0, 0.0, 1.0);
    vec3 nearer = vec3(0.0);
    for (float step = 0.0; step <= 2.0 * lastLimitStep && !isCurve; step = max(2.0 * step, firstLimitStep)) {
        const Jet jet = jetAt(t + step * inwards);
        const Frame tangents = frameOf(jet.point, jet.u, jet.v, tangentScales, true);
        precise vec3 here = net.origin + jet.point.xyz / jet.point.w;
        position = step == 0.0 ? here : position;
        if (isFlat)
            break;
        if (hasNormal(tangents) && (step == 0.0 || nearer != vec3(0.0))) {
            normal = step == 0.0 ? normalOf(tangents) : 2.0 * nearer - normalOf(tangents);
            break;
        }
        nearer = normalOf(tangents);
    }
    // Where the sides of a cell meet in a straight line, its tangents can give either direction.
    normal = isFlat ? cellNormal : dot(normal, cellNormal) < 0.0 ? -normal : normal;
}

void storeVertex(uint vertex, vec2 t, vec3 position, vec3 normal) {
    storePlaced(vertex, placement, position, isCurve ? vec3(0.0) : normalize(normal * normalPlacement));
    if (hasParameters) {
        if (uvs != mat4x2(0, 0, 1, 0, 0, 1, 1, 1))
            t = mix(mix(uvs[0], uvs[1], t.x), mix(uvs[2], uvs[3], t.x), t.y);
        storeParameters(vertex, t, source);
    }
}

void takeRoot(Root root) {
    const FrameItem item = itemAt(root.item);
    loadNet(item);
    isCurve = item.kind == itemIsCurve;
    uvs = item.uvs;
    cellNormal = item.normal;
    isFlat = (item.flags & itemIsFlat) != 0u && cellNormal != vec3(0.0);
    tangentScales = nets[net.first - 1u].xy;
    placement = transpose(root.instance.placement);
    normalPlacement = root.instance.normalPlacement;
    source = isCurve ? none : root.instance.firstSource + item.source;
}

void main() {
    uint job = invocation();
    const uint jobs = tally.spans.count * frame.lanes;
    if (job >= jobs)
        return;
    do {
        const VertexSpan span = spanAt(job / frame.lanes);
        const TreeNode node = nodeAt(span.node);
        const Inside inside = insideOf(node);
        const uint lane = job % frame.lanes, firstOnSide = inside.first + inside.counts.x * inside.counts.y;
        takeRoot(rootAt(node.root));
        vec3 position, normal;

        const vec2 start = vec2(inside.from) / float(wholeMarks);
        const vec2 cell = vec2(inside.to - inside.from) / float(wholeMarks) / vec2(inside.counts + 1u);
        const uvec2 within = shareOf(span, firstOnSide - inside.first);
        for (uint k = within.x + lane; k < within.y; k += frame.lanes) {
            const vec2 t = start + cell * vec2(placeOf(inside, k) + 1u);
            evaluate(t, position, normal);
            storeVertex(inside.first + k, t, position, normal);
        }

        const uvec2 onSides = firstOnSide + shareOf(span, node.counted);
        [[dont_unroll]] for (uint vertex = onSides.x + lane; vertex < onSides.y; vertex += frame.lanes) {
            const Recipe recipe = loadRecipe(vertex);
            const vec2 t = vec2(recipe.ticks) / float(wholeTicks);
            evaluate(t, position, normal);
            storeVertex(vertex, t, recipe.curve == none ? position : pointOnCurve(recipe.curve, recipe.curveTick), normal);
        }
        job += gl_NumWorkGroups.x * groupSize;
    } while (job < jobs);
}
