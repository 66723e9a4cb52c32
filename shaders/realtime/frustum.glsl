// The view in hand, and the planes that bound it.

const float floatSpacing = 1.0 / 8388608.0;

ViewConstants view;

vec4 clipRow(uint k) {
    return vec4(view.rows[4u * k], view.rows[4u * k + 1u], view.rows[4u * k + 2u], view.rows[4u * k + 3u]);
}

// The six planes of the frustum, in two threes, at a homogeneous point. All are positive inside.
mat2x3 planesAt(vec4 point) {
    const vec4 clip = point * mat4(clipRow(0u), clipRow(1u), clipRow(2u), clipRow(3u));
    return mat2x3(vec3(clip.ww + clip.xy, clip.z), clip.www - clip.xyz);
}

// How far each of them can change over a distance of 1.
mat2x3 planeSlopes() {
    const vec3 x = clipRow(0u).xyz, y = clipRow(1u).xyz, z = clipRow(2u).xyz, w = clipRow(3u).xyz;
    return mat2x3(length(w + x), length(w + y), length(z), length(w - x), length(w - y), length(w - z));
}

mat2x3 higher(mat2x3 a, mat2x3 b) {
    return mat2x3(max(a[0], b[0]), max(a[1], b[1]));
}

bool anyNegative(mat2x3 planes) {
    return any(lessThan(min(planes[0], planes[1]), vec3(0.0)));
}

// The most pixels that a point moves when it moves by 1 in space, at w = 1 and this place in view.
float pixelsPerUnit(vec2 place) {
    const vec3 a = (clipRow(0u).xyz - place.x * clipRow(3u).xyz) * view.halfViewport[0];
    const vec3 b = (clipRow(1u).xyz - place.y * clipRow(3u).xyz) * view.halfViewport[1];
    const float scale = max(length(a), length(b));
    const vec3 gram = vec3(dot(a, a), dot(b, b), dot(a, b)) / (scale * scale);
    return scale * sqrt(0.5 * (gram.x + gram.y) + length(vec2(0.5 * (gram.x - gram.y), gram.z)));
}

bool boxIsInView(vec3 centre, vec3 reach) {
    const vec3 x = clipRow(0u).xyz, y = clipRow(1u).xyz, z = clipRow(2u).xyz, w = clipRow(3u).xyz;
    reach += view.margin + 8.0 * floatSpacing * (length(centre) + length(reach));
    const mat2x3 rise = mat2x3(reach * mat3(abs(w + x), abs(w + y), abs(z)), reach * mat3(abs(w - x), abs(w - y), abs(w - z)));
    return !anyNegative(planesAt(vec4(centre, 1.0)) + rise);
}
