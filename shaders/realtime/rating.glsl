// Culls a rectangle of a patch, and finds the even grid that it needs, from a few samples.
//
// A triangle inside a cell of hu by hv is within (|Suu| hu^2 + 2 |Suv| hu hv + |Svv| hv^2) / 8 of
// the points with its parameters. Most of that only slides along the surface. So a derivative counts
// by its part along the normal, and by as much of the rest as may turn into such a part before the
// next sample. On the patch's border nothing lies beyond, so there only sliding along it is free.

#include "frustum.glsl"
#include "net.glsl"

layout(constant_id = 1) const bool countsSliding = false;

const float aim = 0.92;          // Of the tolerance. The rest is for peaks between the samples.
const float leastSliding = 0.04; // The share that counts even on a plane, so that rows do not cross.
const float cellSliding = 0.004; // The same on a cell.
const float mostForSwerves = 8.0; // Segments. At a cusp no number would do.
const float bulgeSafety = 2.0;   // A cubic is at most 1.7 times the largest of its samples.

// Whether the hull of the net may be in view. Numbers are tested by their bits, since a compiler
// may assume that they are finite.
bool hullIsInView(mat3x4 placement, out float radius) {
    mat2x3 highest = mat2x3(vec3(-1.0), vec3(-1.0));
    uvec4 exponents = uvec4(floatBitsToUint(net.origin), 0u) & 0x7F800000u;
    radius = 0.0;
    for (uint k = 0u; k < (net.degrees.x + 1u) * (net.degrees.y + 1u); ++k) {
        const vec4 local = nets[net.first + k];
        const vec4 placed = vec4(vec4(local.xyz + net.origin * local.w, local.w) * placement, local.w);
        exponents = max(exponents, floatBitsToUint(local) & 0x7F800000u);
        highest = higher(highest, planesAt(placed) + planeSlopes() * (8.0 * floatSpacing * length(placed.xyz)));
        radius = max(radius, length(vec4(local.xyz, 0.0) * placement) / max(local.w, 1e-6));
    }
    return !anyNegative(highest + planeSlopes() * view.margin) && all(notEqual(exponents, uvec4(0x7F800000u)));
}

// Placed, and in the parameters of the rectangle.
struct Sample {
    vec3 position, u, v, uu, uv, vv;
};

Sample sampleAt(vec2 t, vec2 size, mat3x4 placement) {
    const Jet jet = jetAt(t);
    const float inverse = 1.0 / jet.point.w;
    const vec3 p = jet.point.xyz * inverse;
    const vec3 u = (jet.u.xyz - p * jet.u.w) * inverse;
    const vec3 v = (jet.v.xyz - p * jet.v.w) * inverse;
    const vec3 uu = (jet.uu.xyz - p * jet.uu.w - 2.0 * u * jet.u.w) * inverse;
    const vec3 uv = (jet.uv.xyz - p * jet.uv.w - u * jet.v.w - v * jet.u.w) * inverse;
    const vec3 vv = (jet.vv.xyz - p * jet.vv.w - 2.0 * v * jet.v.w) * inverse;
    const mat3 linear = mat3(placement);
    return Sample(vec4(net.origin + p, 1.0) * placement, u * size.x * linear, v * size.y * linear,
                  uu * (size.x * size.x) * linear, uv * (size.x * size.y) * linear, vv * (size.y * size.y) * linear);
}

const float halfSpacing = 0.5 / float(samplesAcross - 1u);

// What counts of a derivative's length, given its part that is sure to, and the relative change of
// the frame on the way to the next sample.
float counted(float whole, float sure, float change) {
    return mix(sure, whole, min(leastSliding + change * change, 1.0));
}

float bendOfCurve(vec3 first, vec3 second) {
    const float speed = max(length(first), 1e-30);
    return counted(length(second), length(cross(first / speed, second)), halfSpacing * length(second) / speed);
}

// For uu, uv and vv.
vec3 bendsAt(Sample s, bvec2 onBorderAlong, bool isCell) {
    // Scaled before they are multiplied, so that the size of the model does not matter.
    const float scale = 1.0 / max(length(s.u) + length(s.v), 1e-30);
    const vec3 u = s.u * scale, v = s.v * scale, crossed = cross(u, v);
    const float area = max(length(crossed), 1e-20);
    const float change = halfSpacing * scale / area *
                         length(vec2(length(cross(s.uu, v) + cross(u, s.uv)), length(cross(s.uv, v) + cross(u, s.vv))));
    const vec3 normal = crossed / area;
    const float doubt = area > 1e-10 ? change : 1.0;
    const vec3 whole = vec3(length(s.uu), length(s.uv), length(s.vv)), sure = abs(normal * mat3(s.uu, s.uv, s.vv));
    // A cell turns little and its rows are even by construction, so there sliding stays sliding.
    return max(mix(sure, whole, isCell ? cellSliding : min(leastSliding + doubt * doubt, 1.0)),
               vec3(onBorderAlong.x ? bendOfCurve(s.u, s.uu) : 0.0, 0.0, onBorderAlong.y ? bendOfCurve(s.v, s.vv) : 0.0));
}

// For u and v: how far that line curves sideways within the surface, over the width across it.
vec2 swervesAt(Sample s) {
    const float scale = 1.0 / max(length(s.u) + length(s.v), 1e-30);
    const vec3 u = s.u * scale, v = s.v * scale, crossed = cross(u, v);
    return scale * abs(crossed * mat2x3(cross(u, s.uu), cross(v, s.vv))) / max(dot(crossed, crossed), 1e-20);
}

// A demand is the three largest bends over some samples, and the negative of their least w.
struct Survey {
    bool inView;
    bool partlyOut;
    vec4 demands[4]; // Of the lower and upper half along u, then along v.
    vec2 extents;    // In space.
    float bulge;     // How far w may fall between the samples.
    float unitsPerW; // The tolerance at w = 1.
    float rounding;  // Of a position in float32.
    vec2 swerves;    // The largest inside a cell.
};

// A box in view is the negative of its low corner, then the high one.
float unitsPerWIn(vec4 box) {
    box = min(box, 1.0) * vec4(-1.0, -1.0, 1.0, 1.0);
    return aim * view.pixelTolerance /
           max(max(pixelsPerUnit(box.xy), pixelsPerUnit(box.xw)), max(pixelsPerUnit(box.zy), pixelsPerUnit(box.zw)));
}

Survey surveyOf(uvec2 from, uvec2 size, mat3x4 placement, FrameItem item) {
    const uint last = samplesAcross - 1u;
    const bool isCurve = item.kind == itemIsCurve, isFlat = (item.flags & itemIsFlat) != 0u;
    const bool isCell = (item.flags & itemIsCell) != 0u;
    const vec2 start = vec2(from) / float(wholeMarks), extent = vec2(size) / float(wholeMarks);
    const vec4 nothing = vec4(0.0, 0.0, 0.0, -3e38);
    Survey survey = Survey(true, false, vec4[4](nothing, nothing, nothing, nothing), vec2(0.0), 0.0, 0.0, 0.0, vec2(0.0));
    mat2x3 highest = mat2x3(vec3(-3e38), vec3(-3e38));
    vec4 box = vec4(-1.0); // Around them in view.
    float bulge = 0.0;
    for (uint k = 0u; k < samplesAcross * (isCurve ? 1u : samplesAcross); ++k) {
        const uvec2 at = uvec2(k % samplesAcross, k / samplesAcross);
        const Sample s = sampleAt(start + extent * vec2(at) / float(last), extent, placement);
        const uint sides = (at.y == 0u && from.y == 0u ? 1u : 0u) | (at.y == last && from.y + size.y == wholeMarks ? 2u : 0u) |
                           (at.x == 0u && from.x == 0u ? 4u : 0u) | (at.x == last && from.x + size.x == wholeMarks ? 8u : 0u);
        // In a plane, and across a pole, the surface is not twisted, only its parameters.
        vec3 bends = isCurve                                ? vec3(bendOfCurve(s.u, s.uu), 0.0, 0.0)
                     : isFlat || (sides & item.poles) != 0u ? vec3(bendOfCurve(s.u, s.uu), 0.0, bendOfCurve(s.v, s.vv))
                                                            : bendsAt(s, bvec2((sides & 3u) != 0u, (sides & 12u) != 0u), isCell);
        // Where parameters are asked for, sliding shows: it moves the texture.
        if (countsSliding && !isCurve && !isCell)
            bends = vec3(length(s.uu), length(s.uv), length(s.vv));
        if ((item.flags & (itemIsCell | itemIsPoor)) == itemIsCell && all(lessThan(at - 1u, uvec2(last - 1u))))
            survey.swerves = max(survey.swerves, swervesAt(s));
        const vec4 point = vec4(s.position, 1.0);
        const float w = dot(clipRow(3u), point);
        const bvec4 inHalf = bvec4(2u * at.x <= last, 2u * at.x >= last, 2u * at.y <= last, 2u * at.y >= last);
        [[unroll]] for (uint part = 0u; part < 4u; ++part)
            survey.demands[part] = max(survey.demands[part], inHalf[part] ? vec4(bends, -w) : nothing);

        const vec2 place = vec2(dot(clipRow(0u), point), dot(clipRow(1u), point)) / w;
        box = w > view.nearestW ? max(box, vec4(-place, place)) : vec4(1.0);
        highest = higher(highest, planesAt(point));
        survey.partlyOut = survey.partlyOut || anyNegative(planesAt(point));
        survey.extents = max(survey.extents, vec2(length(s.u), length(s.v)));
        survey.rounding = max(survey.rounding, floatSpacing * length(s.position));
        bulge = max(bulge, length(s.uu) + length(s.vv));
    }
    // The surface is within h^2 (|Suu| + |Svv|) / 8 of the samples' bilinear cells.
    bulge = bulgeSafety * bulge * halfSpacing * halfSpacing / 2.0 + 8.0 * survey.rounding;
    survey.inView = !anyNegative(highest + planeSlopes() * (bulge + view.margin));
    survey.bulge = bulge * length(clipRow(3u).xyz);
    survey.unitsPerW = unitsPerWIn(box);
    return survey;
}

// Nothing nearer than the near plane is seen, and nothing finer than float32 can be made.
float toleranceFor(Survey survey, vec4 demand) {
    const float tolerance = survey.unitsPerW * max(-demand.w - survey.bulge, view.nearestW);
    return max(tolerance - survey.rounding, 0.5 * survey.rounding + 1e-36);
}

bool isBelowRounding(Survey survey, vec4 demand) {
    return survey.unitsPerW * max(-demand.w - survey.bulge, view.nearestW) < 1.5 * survey.rounding;
}

// The whole segments along u and v for a demand, over a share of the rectangle. The direction with
// fewer loses most by rounding up, so the other gets that slack.
vec2 ratesFor(Survey survey, vec4 demand, vec2 share) {
    const vec3 load = min(demand.xyz * share.xxy * share.xyy / (8.0 * toleranceFor(survey, demand)), 1e12);
    const bool fewerU = load.x < load.z;
    const float minor = fewerU ? load.x : load.z, major = fewerU ? load.z : load.x;
    const float floor = load.y / 16.0 + 1e-12;
    const float few = max(ceil(sqrt(2.0 * (minor + load.y * sqrt((minor + floor) / (major + floor)))) - 0.25), 1.0);
    const float left = 1.0 - minor / (few * few), twist = load.y / few;
    const float many = max(ceil((twist + sqrt(twist * twist + major * left)) / left), 1.0);
    // A diagonal is at most one side of its cell plus the other, so each gets half of the longest edge.
    const vec2 forEdges = min(2.0 * aim * view.edgesPerTolerance * survey.extents * share / toleranceFor(survey, demand), 1e6);
    const vec2 rates = max(fewerU ? vec2(few, many) : vec2(many, few), ceil(forEdges));
    // In a thin, curved cell, a long triangle would reach past the next row and face backwards.
    const vec2 forSwerves = sqrt(survey.swerves * share * share / share.yx * max(rates.yx, 2.0));
    return max(rates, min(ceil(forSwerves), mostForSwerves));
}
