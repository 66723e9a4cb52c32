#pragma once

// Tangents and normals from homogeneous derivatives. shaders/normal.glsl follows the same rules.

#include "geometry/net.hpp"
#include "shaders/include/constants.h"

#include <cmath>

namespace pqtess {

/// A homogeneous point with its partial derivatives.
struct Jet {
    Vec4 value{0};
    Vec4 du{0};
    Vec4 dv{0};
};

/// A point of a surface with its tangents.
struct TangentFrame {
    Vec3 position;
    Vec3 du;
    Vec3 dv;
};

inline TangentFrame project(const Jet& jet) {
    const double inverse = 1 / jet.value.w;
    const Vec3 position = Vec3(jet.value) * inverse;
    return {position, (Vec3(jet.du) - position * jet.du.w) * inverse,
            (Vec3(jet.dv) - position * jet.dv.w) * inverse};
}

/// A net without weights has w = 1 exactly, whatever the recurrence has rounded it to.
inline TangentFrame frameOf(const Jet& jet, bool rational) {
    return rational ? project(jet) : TangentFrame{Vec3(jet.value), Vec3(jet.du), Vec3(jet.dv)};
}

/// One over the reach of a net along u and along v, or 0 where it has none. Tangents times these
/// are of order 1 at any model scale and aspect ratio.
struct TangentScale {
    double u = 0;
    double v = 0;
};

TangentScale tangentScale(const Net& net);

/// |a x b| / sqrt(|a|^2 + |b|^2) for the scaled tangents: how far either may be disturbed before
/// the normal is lost. It is 0 where they are parallel or one vanishes.
inline double normalStrength(const TangentFrame& frame, TangentScale scale) {
    const Vec3 a = frame.du * scale.u;
    const Vec3 b = frame.dv * scale.v;
    const Vec3 cross = glm::cross(a, b);
    const double area = glm::dot(cross, cross);
    return area > 0 ? std::sqrt(area / (glm::dot(a, a) + glm::dot(b, b))) : 0;
}

inline Vec3 crossNormal(const TangentFrame& frame, TangentScale scale) {
    return glm::normalize(glm::cross(frame.du * scale.u, frame.dv * scale.v));
}

/// When the cross product is too weak to trust, and how far inside to look instead.
struct NormalRule {
    double weakest = gpu::weakestNormal;
    double firstStep = gpu::firstLimitStep;
};

/// The limit of the normal at (u,v) from inside the patch: normals one and two steps towards the
/// centre, extrapolated back, with the shortest step at which both can be trusted.
/// frameAt(u, v) returns a TangentFrame.
template <class FrameAt>
Vec3 limitNormal(const FrameAt& frameAt, double u, double v, TangentScale scale,
                 NormalRule rule = {}) {
    const double towardsU = u < 0.5 ? 1 : -1;
    const double towardsV = v < 0.5 ? 1 : -1;
    Vec3 fallback(0, 0, 1);
    double strongest = 0;
    for (double step = rule.firstStep; step <= gpu::lastLimitStep; step *= 4) {
        const TangentFrame near = frameAt(u + towardsU * step, v + towardsV * step);
        const TangentFrame far = frameAt(u + towardsU * 2 * step, v + towardsV * 2 * step);
        const double strength = normalStrength(near, scale);
        if (strength > rule.weakest && normalStrength(far, scale) > rule.weakest)
            return glm::normalize(2.0 * crossNormal(near, scale) - crossNormal(far, scale));
        if (strength > strongest) {
            strongest = strength;
            fallback = crossNormal(near, scale);
        }
    }
    return fallback;
}

/// The unit normal at (u,v), where the surface has `frame`.
template <class FrameAt>
Vec3 unitNormal(const TangentFrame& frame, const FrameAt& frameAt, double u, double v,
                TangentScale scale, NormalRule rule = {}) {
    return normalStrength(frame, scale) > rule.weakest ? crossNormal(frame, scale)
                                                       : limitNormal(frameAt, u, v, scale, rule);
}

/// In radians, and accurate for small angles too.
inline double angleBetween(const Vec3& a, const Vec3& b) {
    return std::atan2(glm::length(glm::cross(a, b)), glm::dot(a, b));
}

} // namespace pqtess
