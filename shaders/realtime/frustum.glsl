// How a box looks in one view.

const float floatSpacing = 1.0 / 8388608.0;

struct View {
    mat4 rows;
    vec2 halfViewport;
    float pixelTolerance, nearestW, margin, edgesPerTolerance;
};

View viewAt(uint index) {
    vec4 v[6];
    [[unroll]] for (uint k = 0u; k < 6u; ++k)
        v[k] = uintBitsToFloat(work[index * (viewWords / 4u) + k]);
    return View(mat4(v[0], v[1], v[2], v[3]), v[4].xy, v[4].z, v[4].w, v[5].x, v[5].y);
}

// The most pixels that a point moves when it moves by 1 in space, at w = 1 and this place in view.
float pixelsPerUnit(View view, vec2 place) {
    const vec3 a = (view.rows[0].xyz - place.x * view.rows[3].xyz) * view.halfViewport.x;
    const vec3 b = (view.rows[1].xyz - place.y * view.rows[3].xyz) * view.halfViewport.y;
    const vec3 sizes = max(abs(a), abs(b));
    const float scale = max(sizes.x, max(sizes.y, sizes.z)), inverse = 1.0 / scale;
    const vec3 gram = vec3(dot(a * inverse, a * inverse), dot(b * inverse, b * inverse), dot(a * inverse, b * inverse));
    return scale * sqrt(0.5 * (gram.x + gram.y) + length(vec2(0.5 * (gram.x - gram.y), gram.z)));
}

struct Appearance {
    bool inView, partlyOut;
    float pixel;     // The least length that one covers in the part that is seen.
    float deepening; // The greatest w over the least.
    float rounding;  // Of a position in float32.
};

// The box is placed as it stands, and not by a box around it, which would reach nearer.
Appearance appearanceOf(View view, Box box, mat3x4 placement) {
    const Box around = placed(box, placement);
    const float rounding = floatSpacing * (max(length(around.centre), length(box.centre * mat3(placement))) + length(around.reach));
    const float slack = view.margin + 8.0 * rounding;
    const vec4 clip = vec4(around.centre, 1.0) * view.rows;
    // What the box's reach adds to x, y, z and w.
    const mat4x3 own = mat3(placement) * mat4x3(view.rows);
    const vec4 rise = box.reach * mat4x3(abs(own[0]), abs(own[1]), abs(own[2]), abs(own[3]));
    const vec4 slopes = vec3(slack) * mat4x3(abs(view.rows[0].xyz), abs(view.rows[1].xyz), abs(view.rows[2].xyz), abs(view.rows[3].xyz));

    // The six planes of the frustum, in two threes. All are positive inside.
    const vec3 lows = vec3(clip.ww + clip.xy, clip.z), highs = clip.www - clip.xyz;
    const vec3 lowRises = box.reach * mat3(abs(own[3] + own[0]), abs(own[3] + own[1]), abs(own[2]));
    const vec3 highRises = box.reach * mat3(abs(own[3] - own[0]), abs(own[3] - own[1]), abs(own[3] - own[2]));
    const bool inView = all(greaterThanEqual(min(lows + lowRises, highs + highRises) + slopes.xyz + slopes.w, vec3(0.0)));
    const bool partlyOut = any(lessThan(min(lows - lowRises, highs - highRises), vec3(0.0)));

    const float leastW = max(clip.w - rise.w, view.nearestW);
    const vec2 place = clip.w - rise.w > view.nearestW ? clip.xy / clip.w : vec2(0.0);
    const vec2 spread = clip.w - rise.w > view.nearestW ? (rise.xy + abs(place) * rise.w) / leastW : vec2(1.0);
    const vec4 seen = clamp(vec4(place - spread, place + spread), -1.0, 1.0);
    const float pixels = max(max(pixelsPerUnit(view, seen.xy), pixelsPerUnit(view, seen.xw)), max(pixelsPerUnit(view, seen.zy), pixelsPerUnit(view, seen.zw)));
    return Appearance(inView, partlyOut, leastW / pixels, (clip.w + rise.w) / leastW, rounding);
}
