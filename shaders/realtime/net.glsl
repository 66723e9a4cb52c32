// Points of a classical net, line by line, with their first and second derivatives. Whatever of
// those a caller does not read, the compiler leaves out. The point itself is `precise`, since two
// leaves each compute the vertices between them.

// A bicubic is reduced to a cubic once for each line, which stays in registers. A net of any other
// degree is summed anew for each point.
layout(constant_id = 0) const bool bicubic = false;

struct Net {
    uint first;
    uvec2 degrees;
    vec3 origin;
};

Net netAt(uint address) {
    const vec4 header = floatsAt(address);
    return Net(address + netHeader, bicubic ? uvec2(3u) : uvec2(uint(header.w) >> 5u, uint(header.w) & 31u), header.xyz);
}

// Homogeneous. Here u runs along the line, and v across it.
struct Jet {
    vec4 point, u, v, uu, uv, vv;
};

// The basis, and its first and second derivatives.
mat3x4 cubicBasis(float t) {
    precise float s = 1.0 - t;
    precise vec4 values = vec4(s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t);
    return mat3x4(values, 3.0 * vec4(-s * s, s * (s - 2.0 * t), t * (2.0 * s - t), t * t), 6.0 * vec4(s, t - 2.0 * s, s - 2.0 * t, t));
}

vec4 combine(mat4 points, vec4 basis) {
    precise vec4 sum = fma(points[3], basis.wwww, fma(points[2], basis.zzzz, fma(points[1], basis.yyyy, points[0] * basis.x)));
    return sum;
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
mat3x4 curveJet(uint first, uint stride, uint degree, float t) {
    mat3x4 sum = mat3x4(0.0);
    vec3 factor = vec3(1.0, 0.0, 0.0);
    uint block = 0u;
    do {
        [[unroll]] for (uint offset = 0u; offset < 4u; ++offset) {
            if (block + offset <= degree) {
                sum = hornerStep(sum, floatsAt(first + (block + offset) * stride), factor, t);
                factor = nextFactor(factor, block + offset, degree, t);
            }
        }
        block += 4u;
    } while (block <= degree);
    return sum;
}

// The curve on which one parameter is constant.
struct Line {
    Net net;
    bool alongU;
    float across;
    mat4 points, slopes, bends; // Of a bicubic: its control points, and their derivatives across it.
};

// On the border, only a second derivative across it would need over half of the net.
Line lineAt(Net net, bool alongU, float across, bool needsBends) {
    Line line = Line(net, alongU, across, mat4(0.0), mat4(0.0), mat4(0.0));
    if (!bicubic)
        return line;
    const uvec2 strides = alongU ? uvec2(4u, 1u) : uvec2(1u, 4u);
    const mat3x4 basis = cubicBasis(across);
    bool isHigh = across == 1.0, isLast = !needsBends && (across == 0.0 || isHigh);
    [[dont_unroll]] while (true) {
        const uint first = net.first + (isHigh ? 2u * strides.y : 0u);
        const mat3x2 weights = isHigh ? mat3x2(basis[0].zw, basis[1].zw, basis[2].zw) : mat3x2(basis);
        [[unroll]] for (uint k = 0u; k < 4u; ++k) GUARDED {
            const mat2x4 pair = mat2x4(floatsAt(first + k * strides.x), floatsAt(first + k * strides.x + strides.y));
            precise vec4 point = fma(pair[1], weights[0].yyyy, fma(pair[0], weights[0].xxxx, line.points[k]));
            line.points[k] = point;
            line.slopes[k] += pair * weights[1];
            line.bends[k] += pair * weights[2];
        }
        if (isLast)
            break;
        isHigh = !isHigh;
        isLast = true;
    }
    return line;
}

Jet jetOn(Line line, float along) {
    if (bicubic) {
        const mat3x4 basis = cubicBasis(along);
        return Jet(combine(line.points, basis[0]), line.points * basis[1], line.slopes * basis[0], line.points * basis[2],
                   line.slopes * basis[1], line.bends * basis[0]);
    }
    const Net net = line.net;
    const vec2 t = line.alongU ? vec2(along, line.across) : vec2(line.across, along);
    mat3x4 value = mat3x4(0.0), dv = value, dvv = value;
    vec3 factor = vec3(1.0, 0.0, 0.0);
    for (uint i = 0u; i <= net.degrees.x; ++i) {
        const mat3x4 column = curveJet(net.first + i * (net.degrees.y + 1u), 1u, net.degrees.y, t.y);
        value = hornerStep(value, column[0], factor, t.x);
        dv = hornerStep(dv, column[1], factor, t.x);
        dvv = hornerStep(dvv, column[2], factor, t.x);
        factor = nextFactor(factor, i, net.degrees.x, t.x);
    }
    return line.alongU ? Jet(value[0], value[1], dv[0], value[2], dv[1], dvv[0]) : Jet(value[0], dv[0], value[1], dvv[0], dv[1], value[2]);
}
