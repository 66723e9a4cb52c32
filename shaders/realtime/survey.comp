#version 450
// Surveys each item that is new or has changed its shape. A frame then rates it in a few operations.

#define WRITES_SCENE
#include "scene.glsl"

#include "survey.glsl"

layout(push_constant) uniform Constants { TableConstants table; };

// Samples may miss the wiggles of a high degree, but the control points hold them.
Box hullOf(Net net) {
    const float far = 1e17; // For weights that are not positive.
    vec3 low = vec3(far), high = -low;
    for (uint k = 0u; k < (net.degrees.x + 1u) * (net.degrees.y + 1u); ++k) {
        const vec4 point = floatsAt(net.first + k);
        low = min(low, point.w > 0.0 ? point.xyz / point.w : vec3(-far));
        high = max(high, point.w > 0.0 ? point.xyz / point.w : vec3(far));
    }
    return Box(net.origin + 0.5 * (low + high), 0.5 * (high - low));
}

void main() {
    if (invocation() >= table.count)
        return;
    const uvec4 range = wordsAt(entryFor(invocation(), table.first, table.entries, 4u));
    const uint address = addressOfItem(range.y, invocation() - range.x);
    const FrameItem item = itemAt(range.y, invocation() - range.x);
    if (has(item.flags, itemIsAbsent) || has(item.flags, itemIsGeneral) == bicubic)
        return;
    const Net net = netAt(item.net);
    Survey survey = surveyOf(net, item.flags, uvec2(0u), uvec2(wholeMarks));
    if (!bicubic && survey.box.reach.x >= 0.0)
        survey.box = hullOf(net);
    storeInScene(address + 3u, vec4(survey.box.centre, survey.extents.x));
    storeInScene(address + 4u, vec4(survey.box.reach, survey.extents.y));
    storeInScene(address + 5u, uvec4(floatBitsToUint(survey.bends), packUnorm2x16(survey.savings)));
}
