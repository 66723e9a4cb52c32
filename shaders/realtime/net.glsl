// A point of a classical net, with its first and second derivatives. Whatever of those a caller
// does not read, the compiler leaves out. The point itself is `precise`, since two leaves of a
// patch each compute the vertices between them.

// If every net is bicubic, it stays in registers from one point to the next.
layout(constant_id = 0) const bool bicubic = false;

struct Net {
    uint first;
    uvec2 degrees;
    vec3 origin;
};

Net net;
vec4 held[16];

void loadNet(FrameItem item) {
    net = Net(item.net + netHeader, bicubic ? uvec2(3u) : item.degrees, nets[item.net].xyz);
    if (bicubic)
        [[unroll]] for (uint k = 0u; k < 16u; ++k)
            held[k] = nets[net.first + k];
}

// Homogeneous.
struct Jet {
    vec4 point, u, v, uu, uv, vv;
};

// The basis, and its first and second derivatives.
mat3x4 cubicBasis(float t) {
    const float s = 1.0 - t;
    precise vec4 values = vec4(s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t);
    return mat3x4(values, 3.0 * vec4(-s * s, s * (s - 2.0 * t), t * (2.0 * s - t), t * t), 6.0 * vec4(s, t - 2.0 * s, s - 2.0 * t, t));
}

vec4 combine(mat4 points, vec4 basis) {
    precise vec4 sum = fma(points[3], basis.wwww, fma(points[2], basis.zzzz, fma(points[1], basis.yyyy, points[0] * basis.x)));
    return sum;
}

Jet bicubicJet(vec2 t) {
    const mat3x4 u = cubicBasis(t.x), v = cubicBasis(t.y);
    mat4 rows[3];
    [[unroll]] for (uint order = 0u; order < 3u; ++order)
        [[unroll]] for (uint i = 0u; i < 4u; ++i)
            rows[order][i] = combine(mat4(held[4u * i], held[4u * i + 1u], held[4u * i + 2u], held[4u * i + 3u]), v[order]);
    return Jet(combine(rows[0], u[0]), rows[0] * u[1], rows[1] * u[0], rows[0] * u[2], rows[1] * u[1], rows[2] * u[0]);
}

// Horner's rule on the Bernstein form needs no array, so one kernel fits all degrees:
//     sum <- (1 - t) sum + C(n,k) t^k P(k)
// Both the sum and the factor carry their two derivatives.
mat3x4 hornerStep(mat3x4 sum, vec4 point, vec3 factor, float t) {
    precise vec4 value = fma(point, factor.xxxx, sum[0] * (1.0 - t));
    return mat3x4(value, sum[1] * (1.0 - t) - sum[0] + factor.y * point, sum[2] * (1.0 - t) - 2.0 * sum[1] + factor.z * point);
}

vec3 nextFactor(vec3 factor, uint k, uint degree, float t) {
    precise vec3 next = (factor * t + vec3(0.0, factor.x, 2.0 * factor.y)) * (float(degree - k) / float(k + 1u));
    return next;
}

// Four points a turn, since lavapipe ends an invocation's loops after 65,535 turns in all.
mat3x4 curveJet(uint first, uint degree, float t) {
    mat3x4 sum = mat3x4(0.0);
    vec3 factor = vec3(1.0, 0.0, 0.0);
    uint block = 0u;
    do {
        [[unroll]] for (uint offset = 0u; offset < 4u; ++offset) {
            if (block + offset <= degree) {
                sum = hornerStep(sum, nets[first + block + offset], factor, t);
                factor = nextFactor(factor, block + offset, degree, t);
            }
        }
        block += 4u;
    } while (block <= degree);
    return sum;
}

Jet jetAt(vec2 t) {
    if (bicubic)
        return bicubicJet(t);
    mat3x4 value = mat3x4(0.0), dv = value, dvv = value;
    vec3 factor = vec3(1.0, 0.0, 0.0);
    for (uint i = 0u; i <= net.degrees.x; ++i) {
        const mat3x4 line = curveJet(net.first + i * (net.degrees.y + 1u), net.degrees.y, t.y);
        value = hornerStep(value, line[0], factor, t.x);
        dv = hornerStep(dv, line[1], factor, t.x);
        dvv = hornerStep(dvv, line[2], factor, t.x);
        factor = nextFactor(factor, i, net.degrees.x, t.x);
    }
    return Jet(value[0], value[1], dv[0], value[2], dv[1], dvv[0]);
}
