// Rates a whole bicubic from its control points, for a fraction of the work of sampling it.
//
// The differences of the points bound the derivatives. On a patch that turns little, one frame then
// serves for all of it: what lies along that frame only slides, but for the share by which the true
// frame can differ. That overrates a patch a little, which costs little where it needs only a few
// segments. Most patches of a large model are like that.

// Only in a scene of bicubics without cells. A cell's sides are too often curved within it.
layout(constant_id = 2) const bool glances = false;

const float mostGlancedRate = 3.0;
const float mostGlancedChange = 0.5; // Of the frame. Beyond it, too much sliding would count.

// What a glance finds, whatever the view. It is all placed.
struct Glance {
    bool applies;
    vec3 centre; // Of a ball around the net.
    float radius;
    vec3 bends;   // For uu, uv and vv.
    vec2 extents; // Bounds on the speeds.
    float change;
};

Glance glanceAt(mat3x4 placement, FrameItem item) {
    vec3 points[16];
    float radius = 0.0, unevenWeights = 0.0, sum = 0.0;
    const mat3 linear = mat3(placement) * (1.0 / held[0].w);
    [[unroll]] for (uint k = 0u; k < 16u; ++k) {
        points[k] = held[k].xyz * linear;
        unevenWeights += abs(held[k].w - held[0].w);
        radius = max(radius, dot(points[k], points[k]));
        sum += dot(points[k], points[k]);
    }

    // Scaled before they are multiplied, so that the size of the model does not matter.
    const vec3 chordU = points[12] - points[0] + points[15] - points[3], chordV = points[3] - points[0] + points[15] - points[12];
    const float scale = inversesqrt(max(radius, 1e-30));
    const vec3 u = 0.5 * scale * chordU, v = 0.5 * scale * chordV, crossed = cross(u, v);
    const float area = max(length(crossed), 1e-20);
    const vec3 alongU = u / max(length(u), 1e-20), alongV = v / max(length(v), 1e-20), normal = crossed / area;

    // For uu, uv and vv, squared. What is across a line of the patch is sure to count, as on its border.
    vec3 whole = vec3(0.0), sure = vec3(0.0);
    [[unroll]] for (uint k = 0u; k < 9u; ++k) {
        const uint line = k % 4u, step = k / 4u % 2u, cell = k / 3u * 4u + k % 3u;
        const vec3 uu = 6.0 * scale * (points[4u * step + line] - 2.0 * points[4u * step + line + 4u] + points[4u * step + line + 8u]);
        const vec3 vv = 6.0 * scale * (points[4u * line + step] - 2.0 * points[4u * line + step + 1u] + points[4u * line + step + 2u]);
        const vec3 uv = 9.0 * scale * (points[cell] - points[cell + 1u] - points[cell + 4u] + points[cell + 5u]);
        const vec3 squares = vec3(dot(uu, uu), dot(uv, uv), dot(vv, vv)), parts = vec3(dot(uu, alongU), dot(uv, normal), dot(vv, alongV));
        whole = max(whole, squares);
        sure = max(sure, vec3(squares.x - parts.x * parts.x, parts.y * parts.y, squares.z - parts.z * parts.z));
    }
    whole = sqrt(whole);
    // A tangent is within half of its two derivatives of its mean.
    const vec2 speeds = vec2(length(u), length(v)), drift = 0.5 * (whole.xy + whole.yz);
    const float change = length(drift * speeds.yx) / area;
    const vec3 bends = min(sqrt(sure) + (countsSliding ? 1.0 : max(change, leastSliding)) * whole, whole);

    const vec3 centre = vec4(net.origin, 1.0) * placement;
    // Tested by its bits, since a compiler may assume that numbers are finite.
    const bool isFinite = (floatBitsToUint(sum + unevenWeights + dot(centre, centre)) & 0x7F800000u) != 0x7F800000u;
    return Glance(isFinite && sum > 1e-30 && item.kind == itemIsPatch && unevenWeights <= 32.0 * floatSpacing * held[0].w,
                  centre, sqrt(radius), bends / scale, (speeds + 2.0 * drift) / scale, change);
}

// In the view in hand. Zero if the patch has to be sampled: if it may be partly out of view, or needs more.
vec2 ratesAtAGlance(Glance glance) {
    const vec4 centre = vec4(glance.centre, 1.0);
    const float w = dot(clipRow(3u), centre), slope = length(clipRow(3u).xyz), leastW = w - slope * glance.radius;
    const vec2 place = vec2(dot(clipRow(0u), centre), dot(clipRow(1u), centre)) / w;
    const vec2 reach = glance.radius * (vec2(length(clipRow(0u).xyz), length(clipRow(1u).xyz)) + abs(place) * slope) / leastW;
    const vec4 demand = vec4(glance.bends, -leastW);
    const Survey survey = Survey(true, false, vec4[4](demand, demand, demand, demand), glance.extents, 0.0,
                                 unitsPerWIn(vec4(reach - place, reach + place)), floatSpacing * (length(glance.centre) + glance.radius), vec2(0.0));
    const vec2 rates = ratesFor(survey, demand, vec2(1.0));
    const float most = glance.change <= mostGlancedChange ? mostGlancedRate : 1.0;
    const bool isWhollyInView = !anyNegative(planesAt(centre) - planeSlopes() * glance.radius);
    return glance.applies && isWhollyInView && !isBelowRounding(survey, demand) && max(rates.x, rates.y) <= most ? rates : vec2(0.0);
}
