// Tangents and normals, by the same rules as engine/src/geometry/normal.hpp.

struct Frame {
    vec3 position;
    vec3 crossed;   // The cross product of the scaled tangents,
    float tangents; // and the sum of their squares.
};

Frame frameOf(vec4 value, vec4 du, vec4 dv, vec2 scales, bool rational) {
    if (rational) {
        const float inverse = 1.0 / value.w;
        value.xyz *= inverse;
        du.xyz -= value.xyz * du.w;
        dv.xyz -= value.xyz * dv.w;
        scales *= inverse;
    }
    const vec3 a = du.xyz * scales.x;
    const vec3 b = dv.xyz * scales.y;
    return Frame(value.xyz, cross(a, b), dot(a, a) + dot(b, b));
}

// Positive where the cross product can be trusted.
float marginOf(Frame frame) {
    return dot(frame.crossed, frame.crossed) - (weakestNormal * weakestNormal * frame.tangents + 1e-30);
}

bool hasNormal(Frame frame) {
    return marginOf(frame) > 0.0;
}

// Zero where the limit is needed instead.
vec3 normalOf(Frame frame) {
    return frame.crossed * (hasNormal(frame) ? inversesqrt(dot(frame.crossed, frame.crossed)) : 0.0);
}
